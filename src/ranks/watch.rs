//! Looks up from the steps at a calm rate, whether they take nanoseconds or seconds.

use std::time::{Duration, Instant};

/// A rank that has replied waits this long at most for its next task.
const INTERVAL: Duration = Duration::from_millis(2);

pub struct Watch {
    last_look: Instant,
    last_reading: Instant,
    /// Calls between two readings of the clock, and those left until the next.
    stride: u32,
    left: u32,
}

impl Watch {
    pub fn new() -> Self {
        Self { last_look: Instant::now(), last_reading: Instant::now(), stride: 1, left: 1 }
    }

    #[inline]
    pub fn is_due(&mut self) -> bool {
        self.left -= 1;
        self.left == 0 && self.read_clock()
    }

    fn read_clock(&mut self) -> bool {
        let now = Instant::now();
        let is_quick = now - std::mem::replace(&mut self.last_reading, now) < INTERVAL / 20;
        self.stride =
            if is_quick { self.stride.saturating_mul(2) } else { self.stride.div_ceil(2) };
        self.left = self.stride;
        let is_due = now - self.last_look >= INTERVAL;
        if is_due {
            self.last_look = now;
        }
        is_due
    }
}
