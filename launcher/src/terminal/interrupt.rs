//! Ctrl-C. It ends the launcher at once, unless there is a cluster to take down first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use crate::system;
use crate::terminal::exit::{INTERRUPTED, Interrupted};

/// How often a long wait looks for a signal.
pub(crate) const POLL_PERIOD: Duration = Duration::from_millis(50);

static ARRIVED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static NOTHING_TO_CLEAN: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);

pub(crate) fn install() -> std::io::Result<()> {
    system::on_stop_signals(&NOTHING_TO_CLEAN, INTERRUPTED.into(), &ARRIVED)
}

/// While one of these lives, a signal only makes [`check`] fail, so that destructors run.
pub(crate) struct Deferral(());

impl Deferral {
    pub(crate) fn new() -> Deferral {
        DEFERRALS.fetch_add(1, SeqCst);
        NOTHING_TO_CLEAN.store(false, SeqCst);
        Deferral(())
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        NOTHING_TO_CLEAN.store(DEFERRALS.fetch_sub(1, SeqCst) == 1, SeqCst);
    }
}

pub(crate) fn check() -> Result<(), Interrupted> {
    if ARRIVED.load(SeqCst) { Err(Interrupted) } else { Ok(()) }
}

/// Waits for a future, or for a signal.
pub(crate) async fn unless_interrupted<T>(work: impl Future<Output = T>) -> Result<T, Interrupted> {
    let mut work = std::pin::pin!(work);
    loop {
        check()?;
        if let Ok(outcome) = tokio::time::timeout(POLL_PERIOD, &mut work).await {
            return Ok(outcome);
        }
    }
}
