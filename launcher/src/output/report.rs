//! Prints the report of a run.

use std::io::{IsTerminal, stdout};
use std::process::ExitCode;

use anyhow::Result;
use spanlab_study::monitor::Monitor;
use spanlab_study::outcome::Outcome;
use spanlab_study::report::{json, text};

use crate::session::Session;
use crate::terminal::monitor::Terminal;
use crate::terminal::{exit, files, style};

/// Prints the whole report, and returns the exit status that it calls for.
pub(crate) fn print(outcome: &Outcome, as_json: bool) -> Result<ExitCode> {
    if as_json {
        // On a terminal, the report is its own sign of life.
        let monitor = (!stdout().is_terminal()).then_some(&Terminal as &dyn Monitor);
        files::print_json(&json::Report::of(outcome, monitor))?;
    } else {
        files::print_with(|out| text::report(outcome, out, style::for_stdout))?;
    }
    Ok(exit::of_verdict(outcome.passed()))
}

/// Ends a run, however it went: writes its files, takes the cluster down, and reports what was verified.
pub(crate) fn conclude(mut session: Session, ran: Result<()>, as_json: bool) -> Result<ExitCode> {
    let written = session.write_files(&ran);
    let outcome = session.finish();
    let printed = if outcome.phases.is_empty() { Ok(()) } else { print(&outcome, as_json).map(drop) };
    exit::both(ran, exit::both(printed, written)).map(|()| exit::of_verdict(outcome.passed()))
}
