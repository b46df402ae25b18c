//! A rank is killed at a random instant, again and again.

use super::running::{Running, signal};
use super::{RESULT, TRANSFORMER, answer, resume};
use crate::support::{Finished, SMALL_MACHINE, Scratch, solve};
use std::time::Duration;

/// A linear congruential generator, with Knuth's constants.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }
}

/// Resumes, lets up to two iterations end, and kills a rank somewhere within the next.
fn resume_and_kill(
    scratch: &Scratch,
    (job, settings): (&str, &[&str]),
    iteration: Duration,
    dice: &mut Dice,
) -> Finished {
    let ranks = 1 + dice.below(4);
    let (victim, iterations) = (dice.below(ranks), dice.below(3));
    let delay = iteration * dice.below(1000) as u32 / 1000;
    // Mostly the others die with it, as when a node fails. Else rank 0 gets a second to save in.
    let grace = if dice.below(5) == 0 { "1" } else { "0" };

    let mut command = resume(scratch, Some(ranks), job, settings);
    let mut running = Running::start(command.env("OMPI_MCA_odls_base_sigkill_timeout", grace));
    running.wait_until(|stderr| stderr.contains("resum"));
    let victim = running.ranks().get(victim).copied();
    running.wait_until(|stderr| stderr.matches(" jump ").count() >= iterations);
    std::thread::sleep(delay);
    if let Some(victim) = victim.filter(|_| !running.has_ended()) {
        signal("KILL", victim);
    }
    running.finish()
}

fn survives(kills: usize, seed: u64, job: &str, settings: &[&str]) {
    let unbroken = solve(job, settings);
    let iteration =
        Duration::from_secs_f64(unbroken.figure("/wall_seconds") / unbroken.jumps.len() as f64);
    let (mut scratch, mut dice) = (Scratch::new(), Dice(seed));
    let (mut killed, mut resumed) = (0, 0);
    for _ in 0..10 * kills {
        let run = resume_and_kill(&scratch, (job, settings), iteration, &mut dice);
        resumed += usize::from(run.stderr.contains("resuming from"));
        if scratch.path(RESULT).exists() && answer(&scratch).summary["converged"] == true {
            // It was too quick to be killed, so the next run starts over.
            answer(&scratch).assert_identical(&unbroken);
            scratch = Scratch::new();
            continue;
        }
        assert!(run.expect(128 + 9).stderr.matches("error: ").count() <= 1);
        killed += 1;
        if killed >= kills && resumed >= kills / 3 {
            Running::start(&mut resume(&scratch, Some(3), job, settings)).finish().expect(0);
            return answer(&scratch).assert_identical(&unbroken);
        }
    }
    panic!("only {killed} runs were killed, and {resumed} resumed");
}

#[test]
fn the_transformer_survives_twenty_kills() {
    survives(20, 1, TRANSFORMER, &["solver.method=pp-ic", "solver.fine_step=2.5e-5"]);
}

#[test]
fn the_turning_machine_survives_kills() {
    survives(4, 2, SMALL_MACHINE, &["solver.tolerance=1e-6"]);
}
