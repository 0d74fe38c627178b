//! The terminal's progress line and the machine's clock, as a search sees them.

use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use crate::study::monitor::{Monitor, Stage};
use crate::terminal::progress::Progress;

pub(crate) struct Terminal;

impl Monitor for Terminal {
    fn stage(&self) -> Box<dyn Stage> {
        Box::new(Mutex::new(Progress::new(false)))
    }

    fn now(&self) -> Duration {
        static FIRST_LOOK: LazyLock<Instant> = LazyLock::new(Instant::now);
        FIRST_LOOK.elapsed()
    }
}

impl Stage for Mutex<Progress> {
    fn show(&self, doing: &str) {
        // If another thread is showing its words, these are not missed.
        if let Ok(mut progress) = self.try_lock() {
            progress.show(doing);
        }
    }
}
