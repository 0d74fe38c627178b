//! Checks that a program is pure, by putting events that it has answered to a fresh process.

use std::collections::HashMap;

use fastrand::Rng;
use spanlab_proto::program::{needs_no_message, shortened};
use spanlab_proto::{Severity, Stuck};

use super::Outcome;
use super::difference::{self, AN_ERROR};
use super::process::{Patience, Process};
use super::starter::Starter;

/// The most events that each get a process of their own.
const AUDITED_ALONE: usize = 12;

/// How often a process must repeat its own order of a list, for that to pass as the order of a set.
const ORDER_REPEATS: usize = 8;

/// To find the cause of a difference, so many fresh processes each get the event so many times.
const CAUSE_PROCESSES: usize = 3;
const CAUSE_REPEATS: usize = 4;

/// The most of an event or an answer that a failed audit shows.
const SHOWN_CHARS: usize = 600;

/// An event to put to the program.
#[derive(Clone, Copy)]
enum Question<'a> {
    /// The program has given this answer to it.
    Own { event: &'a str, answer: &'a str },
    /// It comes from another node, which may run another program. So it has no right answer, but a pure
    /// program is not changed by it.
    Other(&'a str),
}

/// An answer as a transcript holds it.
pub(super) fn text(outcome: &Outcome) -> String {
    outcome.as_ref().map_or_else(|error| format!("{AN_ERROR}{error}"), ToString::to_string)
}

/// Puts each of `own` twice to a fresh process, shuffled with `others`, and compares the answers. An
/// audit that could not be made has [`Severity::Internal`].
pub(super) fn check(starter: &Starter, own: &[(String, String)], others: &[String]) -> Result<(), Stuck> {
    let once: Vec<_> = own.iter().map(|(event, answer)| Question::Own { event, answer }).collect();
    let mut questions = once.repeat(2);
    questions.extend(others.iter().map(|event| Question::Other(event)));
    Rng::with_seed(0).shuffle(&mut questions);
    if !others.is_empty() {
        // A node has few events, and the shuffle may have put them all before the one that disturbs them.
        questions.extend(&once);
    }
    Audit::new(starter).put(&questions)?;
    // With no message there are so few events that a shuffle may keep the order that mattered.
    if own.iter().all(|(event, _)| needs_no_message(event)) {
        for &question in once.iter().take(AUDITED_ALONE) {
            Audit::new(starter).put(&[question])?;
        }
    }
    Ok(())
}

/// One fresh process under audit.
struct Audit<'a> {
    starter: &'a Starter,
    process: Option<Process>,
    has_hung: bool,
    /// By event: this process's answer, where it has a list in another order than the transcript.
    reordered: HashMap<&'a str, String>,
}

impl<'a> Audit<'a> {
    fn new(starter: &'a Starter) -> Audit<'a> {
        Audit { starter, process: None, has_hung: false, reordered: HashMap::new() }
    }

    fn put(mut self, questions: &[Question<'a>]) -> Result<(), Stuck> {
        let mut takes_others = true;
        for &question in questions {
            match question {
                Question::Own { event, answer } => self.compare(event, answer)?,
                Question::Other(event) if takes_others => {
                    self.ask(event)?;
                    // If that ended the process, the programs differ, and each further one might too.
                    takes_others = self.process.is_some();
                }
                Question::Other(_) => {}
            }
        }
        Ok(())
    }

    fn ask(&mut self, event: &str) -> Result<String, Stuck> {
        if self.process.is_none() {
            self.has_hung = false;
            self.reordered.clear();
        }
        match self.starter.ask(&mut self.process, event, Patience::Full) {
            Ok(outcome) => Ok(text(&outcome)),
            Err(hang) if hang.severity() == Severity::Crash => {
                self.has_hung = true;
                Ok(text(&Err(hang)))
            }
            Err(failure) => Err(Stuck::new(
                Severity::Internal,
                format!("cannot check that the program is pure: {failure}"),
            )),
        }
    }

    fn compare(&mut self, event: &'a str, first: &str) -> Result<(), Stuck> {
        let second = self.ask(event)?;
        if let Some(earlier) = self.reordered.get(event).cloned() {
            return self.ensure_same(event, &earlier, &second);
        }
        if difference::between(first, &second).is_none() {
            return Ok(());
        }
        if !difference::is_only_in_order(first, &second) {
            return self.ensure_same(event, first, &second);
        }
        // A list that is made from a set has an order of its own in each process. A shuffled one has a new
        // order each time.
        for _ in 0..ORDER_REPEATS {
            let again = self.ask(event)?;
            self.ensure_same(event, &second, &again)?;
        }
        self.reordered.insert(event, second);
        Ok(())
    }

    fn ensure_same(&mut self, event: &str, first: &str, second: &str) -> Result<(), Stuck> {
        let Some(difference) = difference::between(first, second) else { return Ok(()) };
        // The search for the cause needs no more room on the machine than the audit did.
        self.process = None;
        let cause = if self.has_hung { None } else { likely_cause(self.starter, event) };
        let [event, first, second] = [event, first, second].map(|text| shortened(text, SHOWN_CHARS));
        let mut why = format!(
            "the program is not pure: it gave two different answers to the same event. All that a node \
             remembers must be in its state, not in a global or static variable or a file, and it may use no \
             clock and no random numbers.\nThe event:         {event}\nThe first answer:  {first}\n\
             The second answer: {second}\nWhat differs:      {difference}"
        );
        if let Some(cause) = cause {
            why += &format!("\nThe likely cause:  {cause}");
        }
        Err(Stuck::new(Severity::Error, why))
    }
}

/// Tells the causes apart by what fresh processes make of this one event. `None` if one fails to answer.
fn likely_cause(starter: &Starter, event: &str) -> Option<&'static str> {
    let mut series = Vec::new();
    for _ in 0..CAUSE_PROCESSES {
        let mut fresh = Audit::new(starter);
        let mut answers = Vec::new();
        for _ in 0..CAUSE_REPEATS {
            answers.push(fresh.ask(event).ok()?);
            fresh.process.as_ref()?;
        }
        series.push(answers);
    }
    let is_same = |first: &String, second: &String| difference::between(first, second).is_none();
    let is_like_the_first =
        |answers: &Vec<String>| answers.iter().zip(&series[0]).all(|(a, b)| is_same(a, b));
    let is_steady = |answers: &Vec<String>| answers.iter().all(|answer| is_same(answer, &answers[0]));
    Some(if series.iter().all(is_like_the_first) {
        "a global or static variable, since all fresh processes answer alike. Or was the program edited while it ran?"
    } else if series.iter().all(is_steady) {
        "the order of a set, or a value drawn at the start, since each process keeps to an answer of its own. \
         Sort a set before you choose from it. Python orders one anew in each process if PYTHONHASHSEED does not \
         reach it or, before 3.12, if the set holds None"
    } else {
        "random numbers, a clock or a file, since the answer changes each time that it is asked for"
    })
}
