//! A program with all that it starts, as one process group that cannot outlive its owner.

use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::system::ProcessGroup;

/// A program's output closes a moment before its status can be had. So that is polled for up to a second.
const STATUS_TRIES: u32 = 200;
const STATUS_PAUSE: Duration = Duration::from_millis(5);

pub(super) struct Group {
    pub(super) program: Child,
    members: ProcessGroup,
}

impl Group {
    pub(super) fn spawn(mut command: Command) -> io::Result<Group> {
        let members = ProcessGroup::guarded()?;
        let program =
            members.spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        Ok(Group { program, members })
    }

    pub(super) fn kill(&self) {
        self.members.kill();
    }

    pub(super) fn has_ended(&mut self) -> bool {
        matches!(self.program.try_wait(), Ok(Some(_)))
    }

    /// How the program ended, if it does so by itself in a moment.
    pub(super) fn status(&mut self) -> Option<ExitStatus> {
        (0..STATUS_TRIES).find_map(|_| {
            let status = self.program.try_wait().ok()?;
            status.is_none().then(|| std::thread::sleep(STATUS_PAUSE));
            status
        })
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
        let _ = (self.program.kill(), self.program.wait());
    }
}
