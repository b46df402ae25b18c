//! A command that is watched and signalled while it runs.

use crate::support::Finished;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(240);

/// Polls until a condition holds, and tells whether it did in time.
#[must_use]
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(1) + start.elapsed() / 100);
    }
    true
}

/// Tells whether the process was still there.
pub fn signal(name: &str, process: u32) -> bool {
    let mut kill = Command::new("kill");
    kill.args(["-s", name, &process.to_string()]).output().unwrap().status.success()
}

pub struct Running {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command.stdin(Stdio::null());
        command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        let child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        Self { child, stdout, stderr }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// The ranks, if this is `mpirun`, in their order.
    pub fn ranks(&self) -> Vec<u32> {
        let listing = Command::new("pgrep").args(["-P", &self.id().to_string()]).output().unwrap();
        let children = Finished::from(listing).stdout;
        let mut ranks: Vec<u32> = children.lines().map(|line| line.parse().unwrap()).collect();
        ranks.sort_by_cached_key(|&process| rank_of(process));
        ranks
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Waits until a condition on standard error holds, or the command has ended.
    #[track_caller]
    pub fn wait_until(&mut self, mut condition: impl FnMut(&str) -> bool) {
        let in_time = eventually(|| self.has_ended() || condition(&text(&self.stderr)));
        assert!(in_time, "it hangs:\n{}{}", text(&self.stdout), text(&self.stderr));
    }

    #[track_caller]
    pub fn wait_for(&mut self, phrase: &str) {
        self.wait_until(|stderr| stderr.contains(phrase));
        assert!(!self.has_ended(), "it has ended too soon:\n{}", text(&self.stderr));
    }

    #[track_caller]
    pub fn finish(mut self) -> Finished {
        self.wait_until(|_| false);
        let status = self.child.wait().unwrap().code();
        Finished { status, stdout: text(&self.stdout), stderr: text(&self.stderr) }
    }
}

/// A test that fails leaves nothing running.
impl Drop for Running {
    fn drop(&mut self) {
        if !self.has_ended() {
            for rank in self.ranks() {
                signal("KILL", rank);
            }
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

fn text(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned()
}

fn rank_of(process: u32) -> Option<usize> {
    let variables = std::fs::read(format!("/proc/{process}/environ")).ok()?;
    String::from_utf8_lossy(&variables)
        .split('\0')
        .find_map(|variable| variable.strip_prefix("OMPI_COMM_WORLD_RANK=")?.parse().ok())
}
