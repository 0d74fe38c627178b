//! One nameless file that all local nodes append their logs to. Unlike a pipe each, it costs one
//! descriptor and no wake-ups, and it is gone however the launcher ends.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};
use spanlab_proto::Id;

use crate::cluster::LAST_LOG_LINES;
use crate::terminal::threads;

/// How far back in the log a dead node's last lines are sought.
const LOG_TAIL_BYTES: u64 = 8 << 20;

const RELAY_PERIOD: Duration = Duration::from_millis(20);

pub(super) struct NodeLog {
    file: File,
    /// The same file, with a position that the nodes' writes do not move.
    reader: Arc<Mutex<File>>,
    /// The thread that copies the file to standard error, and the means to stop it.
    relay: Option<(Sender<()>, JoinHandle<()>)>,
}

impl NodeLog {
    pub(super) fn new(is_shown: bool) -> Result<NodeLog> {
        let named = tempfile::Builder::new().append(true).tempfile();
        let named = named.context("cannot make a temporary file for the nodes' logs")?;
        let reader = Arc::new(Mutex::new(File::open(named.path())?));
        let file = named.into_file();
        let relay = is_shown.then(|| reader.clone()).map(|reader| {
            let (stop, stopped) = channel();
            let relay = move || {
                let mut shown = 0;
                let mut goes_on = true;
                let has_color = spanlab_node::logs_have_color();
                while goes_on {
                    goes_on = stopped.recv_timeout(RELAY_PERIOD) == Err(RecvTimeoutError::Timeout);
                    let fresh = read_from(&reader, shown).unwrap_or_default();
                    shown += fresh.len() as u64;
                    let _ = io::stderr().write_all(&if has_color { colored(&fresh) } else { fresh });
                }
            };
            threads::spawn("show the nodes' logs", relay).map(|thread| (stop, thread))
        });
        Ok(NodeLog { file, reader, relay: relay.transpose()? })
    }

    pub(super) fn for_children(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// A node's last lines, with any that no node signed, such as a loader's complaint.
    pub(super) fn last_lines(&self, id: &Id) -> Vec<String> {
        let start = self.file.metadata().map_or(0, |file| file.len().saturating_sub(LOG_TAIL_BYTES));
        let tail = read_from(&self.reader, start).unwrap_or_default();
        let tail = String::from_utf8_lossy(&tail);
        let prefix = spanlab_node::log_prefix(id.as_str());
        let is_theirs = |line: &&str| {
            line.split_once(' ').is_some_and(|(_, rest)| rest.starts_with(&prefix) || !rest.starts_with('['))
        };
        let mut lines: Vec<_> =
            tail.lines().rev().filter(is_theirs).take(LAST_LOG_LINES).map(Into::into).collect();
        lines.reverse();
        lines
    }
}

fn colored(log: &[u8]) -> Vec<u8> {
    let log = String::from_utf8_lossy(log);
    log.split_inclusive('\n').map(spanlab_node::colored_log_line).collect::<String>().into()
}

fn read_from(reader: &Mutex<File>, start: u64) -> io::Result<Vec<u8>> {
    let mut file = reader.lock().unwrap_or_else(PoisonError::into_inner);
    let mut bytes = vec![0; file.metadata()?.len().saturating_sub(start) as usize];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

impl Drop for NodeLog {
    fn drop(&mut self) {
        if let Some((stop, relay)) = self.relay.take() {
            drop(stop);
            let _ = relay.join();
        }
    }
}
