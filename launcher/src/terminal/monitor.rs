//! The terminal's progress line and the machine's clock, as a search sees them.

use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use super::exit::Interrupted;
use super::interrupt;
use super::progress::Progress;
use spanlab_study::monitor::{Monitor, Stage};

pub(crate) struct Terminal;

impl Monitor for Terminal {
    fn stage(&self) -> Box<dyn Stage> {
        Box::new(ProgressLine(Mutex::new(Progress::new(false))))
    }

    fn now(&self) -> Duration {
        static FIRST_LOOK: LazyLock<Instant> = LazyLock::new(Instant::now);
        FIRST_LOOK.elapsed()
    }

    fn check_interrupt(&self) -> Result<(), Interrupted> {
        interrupt::check()
    }
}

struct ProgressLine(Mutex<Progress>);

impl Stage for ProgressLine {
    fn show(&self, doing: &str) {
        // If another thread is showing its words, these are not missed.
        if let Ok(mut progress) = self.0.try_lock() {
            progress.show(doing);
        }
    }
}
