//! A machine that is short of processes, threads or open files. That is never a program's failure.

use std::io;
use std::sync::RwLock;
use std::thread;

use spanlab_proto::{Severity, Stuck};

/// A Java or JavaScript machine takes up to about so many threads, and so many open files, to start.
const NEEDED: usize = 32;

const PROBE_STACK_BYTES: usize = 64 << 10;

/// `what` follows "cannot".
pub(super) fn refusal(what: &str, error: &io::Error) -> Stuck {
    let why = format!(
        "cannot {what}: {error}. This is a limit of the machine, and says nothing about the program; see \
         `ulimit -u` and `ulimit -n`"
    );
    Stuck::new(Severity::Internal, why)
}

/// For a process that gave no first reply, and why. An interpreter that is refused a thread just dies, as it
/// does of a syntax error, so the only way to tell is to try for ourselves.
pub(super) fn ensure_room_to_start(why: &str) -> Result<(), Stuck> {
    probe().map_err(|error| {
        let refusal = refusal("get what a program may need to start", &error);
        Stuck::new(Severity::Internal, format!("{refusal}\nAs for the program, {why}"))
    })
}

fn probe() -> io::Result<()> {
    let _pipes = (0..NEEDED / 2).map(|_| io::pipe()).collect::<io::Result<Vec<_>>>()?;
    let gate = RwLock::new(());
    thread::scope(|scope| {
        // The threads wait for this to be dropped, so that all of them exist at once.
        let _closed = gate.write();
        for _ in 0..NEEDED {
            thread::Builder::new().stack_size(PROBE_STACK_BYTES).spawn_scoped(scope, || drop(gate.read()))?;
        }
        Ok(())
    })
}
