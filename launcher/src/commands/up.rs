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
use crate::web::{self, Order, Web};
use crate::{exit, fault, files, interrupt};

const EXAMPLES: &str = "\
The console takes one fault a line, and also `tree`, `help` and `quit`. The cluster is taken down
when standard input ends or, with --web, only by `quit` or Ctrl-C.

Examples:
  launcher up grid:3x3 -a collin-dolev-dfs
  launcher up grid:4x4 -a stabilizing-bfs --web
  printf 'kill 4\\ncut 0 1\\n' | launcher up grid:3x3 -a stabilizing-bfs --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct Args {
    /// Serve a live view on this machine, where a click kills a node or cuts a link
    #[arg(long)]
    web: bool,

    /// The live view's port [default: any that is free]
    #[arg(long, requires = "web")]
    port: Option<u16>,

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
        let (mut sinks, mut web) = (self.run.sinks(&job)?, None);
        if self.web {
            let (server, feed) = web::serve(&job, self.run.backend.backend.name(), self.port.unwrap_or(0))?;
            sinks.push(feed);
            web = Some(server);
        }
        let mut session = self.run.start(&job, sinks)?;
        web.iter().for_each(|web| say!("Live view: {}\n", web.url));
        let (ran, written) = (self.attend(&mut session, faults, web.as_ref()), session.write_files());
        let outcome = session.finish();
        // Ctrl-C is a usual way to end, so it does not cost the report.
        let has_report = ran.as_ref().err().is_none_or(|error| error.is::<exit::Interrupted>());
        if self.run.json && has_report && !outcome.phases.is_empty() {
            report::print(&outcome, true)?;
        }
        written.and(ran).map(|()| exit::of_verdict(outcome.passed()))
    }

    fn attend(&self, session: &mut Session, faults: Vec<Fault>, web: Option<&Web>) -> Result<()> {
        session.settle()?;
        self.say(&text::start(&session.outcome))?;
        for fault in faults {
            self.inflict(session, fault)?;
        }
        let (job, lines) = (session.outcome.job, read_lines());
        let help = match fault::ensure_tolerated(job.entry) {
            Ok(()) => format!("Faults: {}. Also: tree, help, quit.", fault::WORDS),
            Err(why) => format!("{why}. Commands: tree, help, quit."),
        };
        say!("\nThe cluster is up. {help}");
        web.iter().for_each(|web| say!("Watch it at {}", web.url));
        loop {
            let input = next_input(&lines, web, session)?;
            let outcome = &session.outcome;
            let parse = |words| {
                fault::ensure_tolerated(job.entry)?;
                fault::parse(words, &job.topology, outcome.last().damage())
            };
            match input {
                Input::End => return Ok(()),
                Input::Click(Order { words, answer }) => {
                    let fault = parse(&words).map_err(|error| format!("{error:#}"));
                    let _ = answer.send(fault.clone().map(drop));
                    fault.map_or(Ok(()), |fault| self.inflict(session, fault))?;
                }
                Input::Line(line) => match line.trim().to_ascii_lowercase().as_str() {
                    "quit" | "exit" => return Ok(()),
                    "help" | "?" => say!("{help}"),
                    "tree" => self.say(&text::drawing(outcome, outcome.last()))?,
                    other if other.is_empty() || other.starts_with('#') => {}
                    _ => match parse(&line) {
                        Ok(fault) => self.inflict(session, fault)?,
                        Err(error) => say!("error: {error:#}"),
                    },
                },
            }
        }
    }

    fn inflict(&self, session: &mut Session, fault: Fault) -> Result<()> {
        session.apply(fault)?;
        session.settle()?;
        self.say(&text::recovery(&session.outcome, session.outcome.phases.len() - 1))
    }

    /// With `--json`, standard output is kept for the one document at the end.
    fn say(&self, text: &str) -> Result<()> {
        if self.run.json {
            say_part!("{text}");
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

enum Input {
    Line(String),
    Click(Order),
    End,
}

/// Waits for the console or the page, keeping an eye on the cluster meanwhile.
fn next_input(lines: &Receiver<String>, web: Option<&Web>, session: &mut Session) -> Result<Input> {
    if stdin().is_terminal() {
        say_part!("> ");
    }
    let mut checked = Instant::now();
    loop {
        interrupt::check()?;
        if let Some(order) = web.and_then(|web| web.orders.try_recv().ok()) {
            return Ok(Input::Click(order));
        }
        match lines.recv_timeout(interrupt::GLANCE) {
            Ok(line) => return Ok(Input::Line(line)),
            Err(RecvTimeoutError::Disconnected) if web.is_none() => return Ok(Input::End),
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(interrupt::GLANCE),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if checked.elapsed() >= LONGEST_WAIT {
            session.check_health()?;
            checked = Instant::now();
        }
    }
}
