//! An efficiency map: every point is sketched, a few are run in full, and the rest is interpolated.
//!
//! Each round runs the points of which the interpolation is least sure. The map is done when it has
//! foretold a whole round within the accuracy.

use super::desk::{Desk, ManyObserver};
use super::envelope::{Envelope, sketch_all};
use super::errand::{Errand, Reply, drive_of};
use super::surrogate::{Guess, Place, Surrogate, in_allowances};
use crate::job::{MapJob, Places};
use crate::loss::friction::Friction;
use crate::result::many::{Collection, Content, Figures, Map, MapError, State};
use crate::result::summary::significant;
use crate::run::{Output, RunError, Session, check_memory};

/// The full runs of the first round and the most of a later one, the fewest of that, and the most of all.
const FIRST_ROUND: usize = 12;
const LEAST_ROUND: usize = 4;
const MOST_RUNS: usize = 120;
/// About so many serve a usual machine.
const USUAL_RUNS: usize = 24;
/// A point within this share of the accuracy from the envelope is left to a full run.
const AT_THE_EDGE: f64 = 0.3;
/// A run also settles the doubts about the points within this distance.
const REACH: f64 = 0.4;
/// In Hz. A slower field has no period that could be stepped.
const STANDING: f64 = 1e-3;

/// About how many of a map's points will be run in full.
pub fn full_runs(job: &MapJob) -> usize {
    if job.interpolates { job.count().min(USUAL_RUNS) } else { job.count() }
}

/// A map that was stopped is given, and saved, too.
pub fn solve_map(
    session: &Session,
    job: &MapJob,
    places: &Places,
    output: Option<Output>,
    observer: &mut dyn ManyObserver,
) -> Result<Collection, RunError> {
    let (mut machine, ..) = drive_of(session.shelf.job(job.gentlest())?);
    let schedule = machine.schedule()?;
    check_memory(&mut machine, &schedule)?;
    if !schedule.method.is_periodic() {
        return Err(RunError::BadInput(format!(
            "{}: solver.method: a map is of steady states, and \"{}\" runs from rest; remove the key",
            job.sources.name,
            schedule.method.name()
        )));
    }
    let identity = job.sources.identity().into_iter().collect();
    let mut desk = Desk::open(session, output, &places.inputs, identity, observer)?;
    machine.warnings(&schedule).for_each(|warning| desk.warn(warning));
    let accuracy = machine.settings.accuracy.unwrap_or(0.01);
    let friction = &machine.problem.model().expect("an inverter feeds a machine").device.friction;

    let upper = Envelope::find(&mut desk, job, 1.0, accuracy);
    let lower = match job.torque.iter().any(|&torque| torque < 0.0) {
        true => Envelope::find(&mut desk, job, -1.0, accuracy),
        false => Envelope::unknown(job),
    };
    let map = Map {
        rpm: job.rpm.clone(),
        torque: job.torque.clone(),
        max_torque: upper.torque.clone(),
        min_torque: lower.torque.clone(),
        figures: vec![Figures::default(); job.count()],
        marks: vec![Default::default(); job.count()],
        error: MapError::default(),
    };
    let mut work =
        Work { desk, job, accuracy, map, open: Vec::new(), runs: Vec::new(), warned: Vec::new() };
    let doubtful = work.sketch([&upper, &lower], friction);
    work.solve(doubtful);
    work.desk.close(job.sources.clone(), Content::Map(work.map))
}

/// A point's number, and its place if its sketch has met it.
type Candidate = (usize, Option<Place>);

struct Work<'a> {
    desk: Desk<'a>,
    job: &'a MapJob,
    accuracy: f64,
    map: Map,
    /// The points that are within reach, and have not been run.
    open: Vec<(usize, Place)>,
    runs: Vec<(Place, Figures)>,
    /// The warnings of the runs, without their figures.
    warned: Vec<String>,
}

impl Work<'_> {
    /// Marks what needs no run, and gives the points that only a run can decide.
    fn sketch(&mut self, envelopes: [&Envelope; 2], friction: &Friction) -> Vec<Candidate> {
        let (job, edge) = (self.job, AT_THE_EDGE * self.accuracy);
        let (speeds, torques) = (job.rpm.len(), job.torque.len());
        let (mut points, mut asked) = (Vec::new(), Vec::new());
        // Row by row and to and fro, since below field weakening a torque has one field.
        for (row, k) in (0..torques).flat_map(|row| (0..speeds).map(move |k| (row, k))) {
            let speed = if row % 2 == 0 { k } else { speeds - 1 - k };
            let index = speed * torques + row;
            let [rpm, torque] = job.point(index);
            let envelope = envelopes[usize::from(torque < 0.0)];
            let most = envelope.torque[speed];
            if torque.abs() > (1.0 + edge) * most.abs() {
                let cause = format!("the most torque at this speed is {} N m", significant(most));
                self.map.marks[index] = State::OutOfReach.because(cause);
            } else {
                points.push((index, torque.abs() >= (1.0 - edge) * most.abs()));
                asked.push([rpm, envelope.sketched(speed, torque)]);
            }
        }
        let sketches = sketch_all(&mut self.desk, "held fields", &job.gentlest(), &asked);
        let (mut doubtful, mut met, mut sketched) = (Vec::new(), Vec::new(), Vec::new());
        for ((index, is_at_edge), sketch) in points.into_iter().zip(sketches) {
            match sketch {
                Ok(sketch) if sketch.point.frequency.abs() < STANDING => {
                    let cause = "the stator's field stands still, and so has no period";
                    self.map.marks[index] = State::Idle.because(cause);
                }
                Ok(sketch) if sketch.is_met => {
                    met.push((index, is_at_edge));
                    sketched.push((sketch, job.point(index)));
                }
                Err(mark) if mark.state != State::Failed => self.map.marks[index] = mark,
                _ => doubtful.push((index, None)),
            }
        }
        for ((index, is_at_edge), place) in met.into_iter().zip(Place::all(&sketched, friction)) {
            match is_at_edge {
                true => doubtful.push((index, Some(place))),
                false => self.open.push((index, place)),
            }
        }
        doubtful
    }

    fn solve(&mut self, mut round: Vec<Candidate>) {
        if self.desk.is_stopped() {
            return;
        }
        let is_small = self.open.len() + round.len() <= FIRST_ROUND + LEAST_ROUND;
        if is_small || !self.job.interpolates {
            round.extend(self.open.drain(..).map(|(index, place)| (index, Some(place))));
        }
        let taken: Vec<Place> = round.iter().filter_map(|candidate| candidate.1).collect();
        // An odd run would leave a core idle, since they come in pairs.
        let count = (round.len() + FIRST_ROUND.saturating_sub(taken.len())).next_multiple_of(2);
        let spread = self.spread(count - round.len(), taken);
        round.extend(self.take(&spread));
        self.desk.begin("full runs", USUAL_RUNS.min(round.len() + self.open.len()));
        self.run(&round);

        let (mut is_sure, mut tried) = (false, round.len().min(FIRST_ROUND));
        while !self.open.is_empty() && !self.desk.is_stopped() {
            if self.runs.len() < LEAST_ROUND {
                let spread = self.spread(FIRST_ROUND, Vec::new());
                let round = self.take(&spread);
                self.run(&round);
                continue;
            }
            let known = &self.runs[self.runs.len().saturating_sub(2 * MOST_RUNS)..];
            let surrogate = Surrogate::fit(known, self.accuracy);
            let guesses: Vec<Guess> = self.open.iter().map(|it| surrogate.at(&it.1)).collect();
            if is_sure || tried >= MOST_RUNS {
                return self.fill_in(guesses, is_sure);
            }
            let chosen = self.least_sure(&guesses, (tried / 8 * 2).clamp(LEAST_ROUND, FIRST_ROUND));
            let round = self.take(&chosen);
            self.run(&round);
            tried += round.len();
            let checks = chosen.iter().zip(&round).filter_map(|(&k, &(index, _))| {
                let is_solved = self.map.marks[index].state == State::Solved;
                is_solved.then(|| guesses[k].miss(&self.map.figures[index]))
            });
            let worst = checks.reduce(|a, b| MapError {
                efficiency: a.efficiency.max(b.efficiency),
                loss: a.loss.max(b.loss),
            });
            if let Some(error) = worst {
                (self.map.error, is_sure) = (error, in_allowances(error, self.accuracy) <= 1.0);
                self.desk.observer.notice(&format!(
                    "{} more full runs were foretold within {:.3} points of efficiency and {:.2} % of a loss",
                    round.len(),
                    100.0 * error.efficiency,
                    100.0 * error.loss
                ));
            }
        }
        self.map.error = MapError::default();
    }

    fn fill_in(&mut self, guesses: Vec<Guess>, is_sure: bool) {
        for ((index, _), guess) in self.open.drain(..).zip(guesses) {
            self.map.figures[index] = guess.figures;
            self.map.marks[index] = State::Interpolated.because("");
        }
        if !is_sure {
            self.desk.warn(format!(
                "after {MOST_RUNS} full runs the interpolation still misses solver.accuracy; \
                 map.interpolate = false runs every point"
            ));
        }
    }

    /// Places in `open`, each as far as can be from those before.
    fn spread(&self, count: usize, mut taken: Vec<Place>) -> Vec<usize> {
        let mut chosen = Vec::new();
        for _ in 0..count.min(self.open.len()) {
            let room = |k: usize| {
                taken.iter().map(|it| it.distance(&self.open[k].1)).fold(f64::INFINITY, f64::min)
            };
            let best = self.best(&chosen, room);
            taken.push(self.open[best].1);
            chosen.push(best);
        }
        chosen
    }

    fn least_sure(&self, guesses: &[Guess], count: usize) -> Vec<usize> {
        let mut chosen: Vec<usize> = Vec::new();
        for _ in 0..count.min(self.open.len()) {
            let doubt = |k: usize| {
                let apart = |&other: &usize| self.open[k].1.distance(&self.open[other].1) / REACH;
                let left = chosen.iter().map(apart).map(|apart| 1.0 - (-apart * apart).exp());
                guesses[k].doubt.min(1e6) * left.product::<f64>()
            };
            chosen.push(self.best(&chosen, doubt));
        }
        chosen
    }

    /// The first place in `open` with the highest merit, of those not yet chosen.
    fn best(&self, chosen: &[usize], merit: impl Fn(usize) -> f64) -> usize {
        let rated = (0..self.open.len()).filter(|k| !chosen.contains(k)).map(|k| (k, merit(k)));
        rated.min_by(|a, b| b.1.total_cmp(&a.1)).expect("one is left").0
    }

    fn take(&mut self, chosen: &[usize]) -> Vec<Candidate> {
        let round: Vec<Candidate> =
            chosen.iter().map(|&k| (self.open[k].0, Some(self.open[k].1))).collect();
        self.open.retain(|(index, _)| round.iter().all(|taken| taken.0 != *index));
        round
    }

    fn run(&mut self, round: &[Candidate]) {
        let (job, points): (_, Vec<usize>) = (self.job, round.iter().map(|it| it.0).collect());
        let replies = self.desk.ask(&points, &|index| Errand::Figures(job.at(job.point(index))));
        for (&(index, place), reply) in round.iter().zip(replies) {
            let Reply::Figures(figures, warnings) = reply else {
                self.map.marks[index] = reply.mark();
                continue;
            };
            (self.map.figures[index], self.map.marks[index]) = (figures, State::Solved.because(""));
            self.runs.extend(place.map(|place| (place, figures)));
            for warning in warnings {
                let kind: String = warning.chars().filter(|c| c.is_alphabetic()).collect();
                if !self.warned.contains(&kind) && !self.desk.has_warned(&warning) {
                    let [rpm, torque] = job.point(index);
                    self.desk.warn(format!("first at {rpm} rpm and {torque} N m: {warning}"));
                    self.warned.push(kind);
                }
            }
        }
    }
}
