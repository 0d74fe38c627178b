//! An outcome for people (`text`, with `tree`, `findings` and `blocks`) and for programs (`json`).
//! `algorithms`, `check` and `topology` are what the commands `algorithms`, `check` and `inspect` print.

pub(crate) mod algorithms;
pub(crate) mod blocks;
pub(crate) mod check;
mod findings;
mod json;
pub(crate) mod text;
pub(crate) mod topology;
mod tree;

use std::process::ExitCode;

use anyhow::Result;
pub(crate) use json::ClaimRow;

use crate::session::{Outcome, Session};
use crate::terminal::exit;
use crate::terminal::files;

/// Prints the whole report, and returns the exit status that it calls for.
pub(crate) fn print(outcome: &Outcome, as_json: bool) -> Result<ExitCode> {
    if as_json {
        files::print_json(&json::Report::of(outcome))
    } else {
        files::print_with(|out| text::report(outcome, out))
    }?;
    Ok(exit::of_verdict(outcome.passed()))
}

/// Ends a run, however it went: writes its files, takes the cluster down, and reports what was verified.
pub(crate) fn conclude(mut session: Session, ran: Result<()>, as_json: bool) -> Result<ExitCode> {
    let written = session.write_files(&ran);
    let outcome = session.finish();
    let printed = if outcome.phases.is_empty() { Ok(()) } else { print(&outcome, as_json).map(drop) };
    exit::both(ran, exit::both(printed, written)).map(|()| exit::of_verdict(outcome.passed()))
}
