//! The clock of every deadline. It stands still when the launcher does, as after Ctrl-Z or under a
//! closed lid, so that time is nobody's silence.
//!
//! Whatever waits reads this clock every [`POLL_PERIOD`]. A much longer gap between two readings
//! means that the launcher was not listening, and is left out. Times that are reported use `Instant`.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::exit::Interrupted;
use super::interrupt::{self, POLL_PERIOD};

/// The most that the clock advances between two readings.
const LONGEST_GAP: Duration = POLL_PERIOD.saturating_mul(2);

/// When the clock was last read, and what it said.
static LAST_READING: Mutex<Option<(Instant, Moment)>> = Mutex::new(None);

#[derive(Clone, Copy)]
pub(crate) struct Moment(Duration);

impl Moment {
    pub(crate) fn now() -> Moment {
        let mut last = LAST_READING.lock().expect("nothing panics while holding it");
        let now = Instant::now();
        let moment = Moment(last.map_or(Duration::ZERO, |(then, said)| said.0 + LONGEST_GAP.min(now - then)));
        *last = Some((now, moment));
        moment
    }

    /// Zero if `earlier` is later.
    pub(crate) fn since(self, earlier: Moment) -> Duration {
        self.0.saturating_sub(earlier.0)
    }

    pub(crate) fn elapsed(self) -> Duration {
        Moment::now().since(self)
    }
}

/// The short slices that make up a sleep, with a reading between any two.
fn slices(time: Duration) -> impl Iterator<Item = Duration> {
    let began = Moment::now();
    std::iter::from_fn(move || Some(time.checked_sub(began.elapsed())?.min(POLL_PERIOD)))
}

/// Sleeps so long, or until a signal.
pub(crate) fn sleep(time: Duration) -> Result<(), Interrupted> {
    slices(time).try_for_each(|slice| interrupt::check().map(|()| std::thread::sleep(slice)))
}

pub(crate) fn sleep_through_signals(time: Duration) {
    slices(time).for_each(std::thread::sleep);
}

/// Waits for a future, or gives `None` after so long.
pub(crate) async fn timeout<T>(patience: Duration, work: impl Future<Output = T>) -> Option<T> {
    let began = Moment::now();
    let mut work = std::pin::pin!(work);
    let mut left = patience;
    loop {
        if let Ok(outcome) = tokio::time::timeout(left.min(POLL_PERIOD), &mut work).await {
            return Some(outcome);
        }
        left = patience.checked_sub(began.elapsed())?;
    }
}
