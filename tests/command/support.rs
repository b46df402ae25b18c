//! Runs the command in a scratch folder, and reads what it writes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_parapulse");
pub const SMALL_MACHINE: &str = "tests/data/small_machine.toml";

/// A file of the project, by its path from the root.
pub fn project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).display().to_string()
}

/// Says so past the test harness's capture.
pub fn skip(reason: &str) {
    let line =
        format!("skipped: {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
}

/// A file of other people's data beside the checkout. Without that folder a test is skipped,
/// except in CI.
pub fn shared(path: &str) -> Option<String> {
    let path = project(&format!("../shared/{path}"));
    if Path::new(&path).exists() {
        return Some(path);
    }
    assert!(
        std::env::var_os("CI").is_none() && !Path::new(&project("../shared/reference")).exists(),
        "{path} is missing"
    );
    skip("there is no ../shared");
    None
}

/// `mpirun`, also as root and with more ranks than cores.
pub fn mpirun(ranks: usize) -> Command {
    let mut command = Command::new("mpirun");
    command
        .args(["--oversubscribe", "--bind-to", "none", "-n", &ranks.to_string()])
        .stdin(Stdio::null());
    command.env("OMPI_ALLOW_RUN_AS_ROOT", "1").env("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1");
    command
}

/// The arguments that run a job with some keys changed.
pub fn run_arguments(job: &str, settings: &[&str], output: &str) -> Vec<String> {
    let job = project(job);
    let settings = settings.iter().flat_map(|setting| ["--set", setting]);
    ["run", &job, "-o", output].into_iter().chain(settings).map(String::from).collect()
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and gives its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name).display().to_string()
    }

    /// The command in this folder: under `mpirun` with so many ranks, or without a launcher.
    pub fn command(&self, ranks: Option<usize>) -> Command {
        let mut command = ranks.map_or_else(|| Command::new(BINARY), mpirun);
        command.args(ranks.map(|_| BINARY)).current_dir(self.0.path());
        // Open MPI's session folders of tests that run at once would collide.
        command.env("OMPI_MCA_orte_tmpdir_base", self.0.path());
        command
    }

    pub fn parapulse(&self, arguments: &[impl AsRef<std::ffi::OsStr>]) -> Finished {
        self.command(None).args(arguments).output().unwrap().into()
    }

    /// Runs a job, which must converge, into `out.h5`.
    pub fn solve(&self, job: &str, settings: &[&str]) -> Answer {
        self.solve_on(None, job, settings)
    }

    pub fn solve_on(&self, ranks: Option<usize>, job: &str, settings: &[&str]) -> Answer {
        Finished::from(
            self.command(ranks).args(run_arguments(job, settings, "out.h5")).output().unwrap(),
        )
        .expect(0);
        Answer::read(&self.path("out.h5"))
    }
}

/// Runs a job, which must converge, in a folder of its own.
pub fn solve(job: &str, settings: &[&str]) -> Answer {
    Scratch::new().solve(job, settings)
}

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Finished {
    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Standard error must hold each of these.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "{phrase:?} is not in:\n{}", self.stderr);
        }
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// What a result file holds.
pub struct Answer {
    pub time: Vec<f64>,
    pub signals: BTreeMap<String, Vec<f64>>,
    pub jumps: Vec<f64>,
    pub states: Vec<f64>,
    /// What `show --json` prints.
    pub summary: serde_json::Value,
}

impl Answer {
    pub fn read(path: &Path) -> Self {
        // A lock would be inherited by the commands that other tests start.
        let file = hdf5::File::with_options()
            .with_fapl(|access| access.file_locking(false))
            .open(path)
            .unwrap();
        let values = |name: &str| file.dataset(name).unwrap().read_raw::<f64>().unwrap();
        let names = file.group("signals").unwrap().member_names().unwrap();
        let summary: hdf5::types::VarLenUnicode =
            file.attr("summary").unwrap().read_scalar().unwrap();
        Self {
            time: values("time"),
            signals: names
                .into_iter()
                .map(|name| (name.clone(), values(&format!("signals/{name}"))))
                .collect(),
            jumps: values("convergence/jump"),
            states: values("states/values"),
            summary: serde_json::from_str(summary.as_str()).unwrap(),
        }
    }

    /// A number of the summary, by a path such as `/torque/mean`.
    #[track_caller]
    pub fn figure(&self, pointer: &str) -> f64 {
        self.summary
            .pointer(pointer)
            .and_then(serde_json::Value::as_f64)
            .unwrap_or_else(|| panic!("no {pointer} in {}", self.summary))
    }

    /// The same answer bit for bit, by the same way.
    #[track_caller]
    pub fn assert_identical(&self, other: &Self) {
        assert_eq!(self.jumps, other.jumps);
        assert!(self.signals == other.signals, "the signals differ");
        assert!(self.states == other.states, "the states differ");
        for count in
            ["/fine_steps", "/linear_solves", "/effective_linear_solves", "/effective_steps"]
        {
            assert_eq!(self.figure(count), other.figure(count), "{count}");
        }
    }

    /// The largest difference from a reference table at its times, as a share of that signal's peak.
    pub fn misfit(&self, reference: &str) -> f64 {
        let (names, columns) = read_table(reference);
        let steps = || columns[0].iter().map(|time| (time / self.time[0]).round() as usize - 1);
        let of_signal = |k: usize| {
            misfit(
                &steps().map(|step| self.signals[&names[k]][step]).collect::<Vec<_>>(),
                &columns[k],
            )
        };
        (1..names.len()).map(of_signal).fold(0.0, f64::max)
    }
}

/// The largest difference, as a share of the expected peak.
pub fn misfit(values: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(values.len(), expected.len());
    assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()));
    let peak = expected.iter().fold(f64::MIN_POSITIVE, |peak, value| value.abs().max(peak));
    values
        .iter()
        .zip(expected)
        .map(|(value, expected)| (value - expected).abs() / peak)
        .fold(0.0, f64::max)
}

/// The header and the columns of a plain CSV file.
pub fn read_table(path: &str) -> (Vec<String>, Vec<Vec<f64>>) {
    let text = std::fs::read_to_string(path).unwrap();
    let names: Vec<String> = text.lines().next().unwrap().split(',').map(String::from).collect();
    let column = |k: usize| {
        text.lines()
            .skip(1)
            .map(|line| line.split(',').nth(k).unwrap().trim().parse().unwrap())
            .collect()
    };
    let columns = (0..names.len()).map(column).collect();
    (names, columns)
}
