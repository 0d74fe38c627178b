//! `launcher up`: a cluster that stays up, and a console for faults.

use std::io::{BufRead, IsTerminal, stdin};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Instant;

use anyhow::{Result, ensure};
use spanlab_proto::Fault;

use crate::limits::LONGEST_WAIT;
use crate::report::{self, text};
use crate::session::Session;
use crate::{exit, fault, files, interrupt};

const EXAMPLES: &str = "\
The console takes one fault a line, and also `tree`, `help` and `quit`. The cluster is taken down
when standard input ends.

Examples:
  launcher up grid:3x3 -a collin-dolev-dfs
  printf 'kill 4\\ncut 0 1\\n' | launcher up grid:3x3 -a stabilizing-bfs --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    run: super::run::Args,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        ensure!(
            self.run.job.topology.topology != "-",
            "`up` reads faults from standard input, so the topology cannot be `-`"
        );
        let job = self.run.job.load()?;
        let faults = self.run.faults(&job)?;
        let mut session = self.run.start(&job)?;
        session.settle()?;
        self.say(&text::start(&session.outcome))?;
        for fault in faults {
            self.inflict(&mut session, fault)?;
        }
        self.console(&mut session)?;
        let outcome = session.finish();
        if self.run.json { report::print(&outcome, true) } else { Ok(exit::of_verdict(outcome.passed())) }
    }

    fn console(&self, session: &mut Session) -> Result<()> {
        let (job, lines) = (session.outcome.job, read_lines());
        let help = match fault::ensure_tolerated(job.entry) {
            Ok(()) => format!("Faults: {}. Also: tree, help, quit.", fault::WORDS),
            Err(why) => format!("{why}. Commands: tree, help, quit."),
        };
        eprintln!("\nThe cluster is up. {help}");
        while let Some(line) = next_line(&lines, session)? {
            let outcome = &session.outcome;
            match line.trim().to_ascii_lowercase().as_str() {
                "quit" | "exit" => break,
                "help" | "?" => eprintln!("{help}"),
                "tree" => self.say(&text::drawing(outcome, outcome.last()))?,
                other if other.is_empty() || other.starts_with('#') => {}
                _ => match fault::ensure_tolerated(job.entry)
                    .and_then(|()| fault::parse(&line, &job.topology, outcome.last().damage()))
                {
                    Ok(fault) => self.inflict(session, fault)?,
                    Err(error) => eprintln!("error: {error:#}"),
                },
            }
        }
        Ok(())
    }

    fn inflict(&self, session: &mut Session, fault: Fault) -> Result<()> {
        session.apply(fault)?;
        session.settle()?;
        self.say(&text::recovery(&session.outcome, session.outcome.phases.len() - 1))
    }

    /// With `--json`, standard output is kept for the one document at the end.
    fn say(&self, text: &str) -> Result<()> {
        if self.run.json {
            eprint!("{text}");
            return Ok(());
        }
        files::print(text)
    }
}

fn read_lines() -> Receiver<String> {
    let (sender, lines) = sync_channel(0);
    std::thread::spawn(move || {
        let lines = stdin().lock().split(b'\n').map_while(Result::ok);
        lines
            .map(|line| String::from_utf8_lossy(&line).replace('\u{feff}', ""))
            .try_for_each(|line| sender.send(line))
    });
    lines
}

/// Waits for a line, keeping an eye on the cluster meanwhile. `None` at the end of input.
fn next_line(lines: &Receiver<String>, session: &mut Session) -> Result<Option<String>> {
    if stdin().is_terminal() {
        eprint!("> ");
    }
    let mut checked = Instant::now();
    loop {
        interrupt::check()?;
        match lines.recv_timeout(interrupt::GLANCE) {
            Err(RecvTimeoutError::Timeout) if checked.elapsed() < LONGEST_WAIT => {}
            Err(RecvTimeoutError::Timeout) => {
                session.check_health()?;
                checked = Instant::now();
            }
            line => return Ok(line.ok()),
        }
    }
}
