//! The console of a cluster that stays up: faults come in, and verdicts go out.

use std::time::Instant;

use anyhow::Result;
use spanlab_proto::{Fault, Graph};

use super::page::server::{Order, Web};
use super::report;
use crate::cluster::LONGEST_WAIT;
use crate::session::Session;
use crate::terminal::progress::{self, Progress};
use crate::terminal::prompt::{Prompt, Typed, Words};
use crate::terminal::words::next_of;
use crate::terminal::{exit, files, interrupt, style};
use spanlab_study::fault;
use spanlab_study::outcome::Outcome;
use spanlab_study::report::text;

/// The ids that Tab can complete.
const COMPLETED_IDS: usize = 10_000;

pub(crate) struct Console<'w> {
    /// The live view, whose clicks are faults too.
    pub(crate) web: Option<&'w Web>,
    pub(crate) json: bool,
}

impl Console<'_> {
    /// Applies these faults, and then those that the user gives, until the user quits.
    pub(crate) fn run(&self, session: &mut Session, faults: Vec<Fault>) -> Result<()> {
        let web = self.web;
        session.settle()?;
        self.say(&text::start(&session.outcome))?;
        // What is printed may reach the terminal through a pipe, and so at any moment.
        let mut progress = Progress::new(true);
        for (done, &fault) in faults.iter().enumerate() {
            progress.show(&next_of("fault", done, faults.len()));
            self.apply(session, fault)?;
        }
        drop(progress);
        let job = session.outcome.job;
        let mut prompt = Prompt::new(completions(&job.topology.graph)).map_err(exit::as_refusal)?;
        let help = match fault::ensure_tolerated(job.entry) {
            Ok(()) => format!("Faults: {}. Also: tree, help, quit.", fault::WORDS),
            Err(why) => format!("{why}. Commands: tree, help, quit."),
        };
        say!("\nThe cluster is up. {help}");
        web.iter().for_each(|web| say!("Watch it at {}", web.url));
        loop {
            let input = next_input(&mut prompt, web, session)?;
            let outcome = &session.outcome;
            let parse = |words| {
                fault::ensure_tolerated(job.entry)?;
                fault::parse(words, &job.topology, outcome.last().damage())
            };
            match input {
                Input::End => return Ok(()),
                Input::Loss => self.recover(session).map(|()| prompt.redraw())?,
                Input::Click(Order { words, answer }) => {
                    let fault = parse(&words).map_err(|error| format!("{error:#}"));
                    let _ = answer.send(fault.clone().map(|_| String::new()));
                    fault.map_or(Ok(()), |fault| self.apply(session, fault).map(|()| prompt.redraw()))?;
                }
                Input::Line(line) => match line.trim().to_ascii_lowercase().as_str() {
                    "quit" | "exit" => return Ok(()),
                    "help" | "?" => say!("{help}"),
                    "tree" => self.say(&text::drawing(outcome, outcome.last()))?,
                    other if other.is_empty() || other.starts_with('#') => {}
                    _ => match parse(&line) {
                        Ok(fault) => self.apply(session, fault)?,
                        Err(error) => say!("error: {error:#}"),
                    },
                },
            }
        }
    }

    /// Prints the JSON report, or says that the verdicts so far are all that there will be.
    pub(crate) fn conclude(&self, outcome: &Outcome) -> Result<()> {
        match () {
            () if outcome.phases.is_empty() => Ok(()),
            () if self.json => report::print(outcome, true).map(drop),
            () if outcome.is_interrupted => self.say(&format!("\n{}", text::overall(outcome))),
            () => Ok(()),
        }
    }

    fn apply(&self, session: &mut Session, fault: Fault) -> Result<()> {
        session.apply(fault)?;
        self.recover(session)
    }

    fn recover(&self, session: &mut Session) -> Result<()> {
        session.settle()?;
        let outcome = &session.outcome;
        self.say(&text::recovery(outcome, &outcome.phases[outcome.phases.len() - 1]))
    }

    /// With `--json`, standard output is kept for the one document at the end.
    fn say(&self, text: &str) -> Result<()> {
        if self.json {
            progress::say(text.strip_suffix('\n').unwrap_or(text));
            return Ok(());
        }
        files::print(&style::for_stdout(text))
    }
}

fn completions(graph: &Graph) -> Words {
    let verbs = fault::WORDS.split(", ").filter_map(|usage| usage.split(' ').next());
    let mut commands: Vec<String> = verbs.chain(["tree", "help", "quit"]).map(Into::into).collect();
    commands.dedup();
    // Each id as a fault spells it.
    let id = |node| Some(fault::describe(Fault::Kill(node), graph).split_once(' ')?.1.to_owned());
    let ids = (0..graph.node_count().min(COMPLETED_IDS)).filter_map(id);
    Words { commands, arguments: ids.chain(["all".into()]).collect() }
}

enum Input {
    Line(String),
    Click(Order),
    /// A machine was lost.
    Loss,
    End,
}

/// Waits for the console or the page, keeping an eye on the cluster meanwhile.
fn next_input(prompt: &mut Prompt, web: Option<&Web>, session: &mut Session) -> Result<Input> {
    let mut checked = Instant::now();
    loop {
        interrupt::check()?;
        if let Some(order) = web.and_then(|web| web.faults.try_recv().ok()) {
            return Ok(Input::Click(order));
        }
        match prompt.next(interrupt::POLL_PERIOD)? {
            Typed::Line(line) => return Ok(Input::Line(line)),
            Typed::End if web.is_none() => return Ok(Input::End),
            Typed::End => std::thread::sleep(interrupt::POLL_PERIOD),
            Typed::Nothing => {}
        }
        if checked.elapsed() >= LONGEST_WAIT {
            if session.check_health()? {
                return Ok(Input::Loss);
            }
            checked = Instant::now();
        }
    }
}
