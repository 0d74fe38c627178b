//! Runs all the nodes whose configs are in one machine's folder.
//!
//! They are the nodes that a user would start by hand: each reads its own config, and obeys no parent.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Result, ensure};

use super::{KEY_FILE, START_SCRIPT, entries, is_toml};
use crate::cluster::children::Processes;
use crate::terminal::exit::cluster_failed;
use crate::terminal::interrupt::{self, Deferral, POLL_PERIOD};

/// The status of a node that a signal ended.
const KILLED: u8 = 3;

/// Each node gets this option. Returns 0 at Ctrl-C, or else once all have ended, with the exit
/// status of the last that failed.
pub(crate) fn run(dir: &Path, option: Option<&str>) -> Result<u8> {
    let (configs, others): (Vec<_>, Vec<_>) = entries(dir)?.into_iter().partition(is_toml);
    if let Some(machine) = others.iter().find(|path| path.join(START_SCRIPT).exists()) {
        ensure!(
            !configs.is_empty(),
            "{} holds a folder for each machine; name this one's, such as {}",
            dir.display(),
            machine.display()
        );
    }
    ensure!(!configs.is_empty(), "{} holds no node config (*.toml)", dir.display());
    // A copy may have lost its protection. There may also be no key, or it may be someone else's.
    let _ = spanlab_node::make_private(&dir.join(KEY_FILE));

    let _deferral = Deferral::new();
    let cannot_start = |error| cluster_failed(format!("cannot start a node: {error}"));
    let mut nodes = Processes::new(None, Vec::new())?;
    nodes.guard().map_err(cannot_start)?;
    for (slot, config) in configs.iter().enumerate() {
        let mut words = vec![OsStr::new("node"), OsStr::new("--config"), config.as_os_str()];
        words.extend(option.map(OsStr::new));
        nodes.spawn(slot, words, Stdio::null()).map_err(cannot_start)?;
    }
    let mut running: Vec<_> = (0..configs.len()).collect();
    let mut status = 0;
    while !running.is_empty() {
        if interrupt::check().is_err() {
            return Ok(0);
        }
        std::thread::sleep(POLL_PERIOD);
        running.retain(|&slot| {
            let Some(ended) = nodes.status(slot) else { return true };
            if !ended.success() {
                status = ended.code().and_then(|code| code.try_into().ok()).unwrap_or(KILLED);
            }
            false
        });
    }
    Ok(status)
}
