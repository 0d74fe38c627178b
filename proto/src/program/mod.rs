//! A user's program as an algorithm.
//!
//! The program is a pure function from an event, which holds a node's state, to an answer, which holds
//! the next. So a node is only that state, and can be copied, compared and hashed like any other.
//! `asker` writes the events, and `answer` reads the answers. `node` is a one-shot algorithm made of such
//! steps, and `rule` a self-stabilizing one. A [`Responder`] puts the questions to the program, since this
//! crate does no I/O.

mod answer;
mod asker;
mod json;
mod marks;
mod node;
mod rule;

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

pub use answer::Answer;
pub use asker::needs_no_message;
pub use json::shortened;
pub(crate) use node::UserNode;
pub(crate) use rule::UserRule;

use crate::model::{About, End, Problem, TreeKind};
use crate::stuck::{Severity, Stuck};
pub use crate::wire::step::PRINTED;

/// The name of any user's program, in configs and reports.
pub const NAME: &str = "program";

const ABOUT: About =
    About { name: NAME, paper: "a user's program", messages: "unknown", time: "unknown", ..About::ONE_SHOT };

/// Whatever runs the program.
pub trait Responder: Send + Sync {
    /// The answer to an event, which is one line of JSON without its `step`.
    fn answer(&self, question: &str) -> Result<Arc<Answer>, Stuck>;

    /// Checks that the program would give the same answers again, and says how it would not.
    fn audit(&self) -> Result<(), String>;

    /// The same, but an audit that could not be made has [`Severity::Internal`].
    fn check_purity(&self) -> Result<(), Stuck> {
        self.audit().map_err(|why| Stuck::new(Severity::Error, why))
    }
}

/// What the user says about a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What it must build.
    tree: TreeKind,
    /// Whether it is a register rule.
    pub stabilizing: bool,
    /// Whether that rule answers the `arbitrary` event.
    pub arbitrary: bool,
    /// Whether it may go quiet without knowing that it has ended.
    pub quiescent: bool,
}

impl Options {
    /// For a program that runs once, and whose root terminates.
    pub fn new(tree: TreeKind) -> Options {
        Options { tree, stabilizing: false, arbitrary: false, quiescent: false }
    }
}

/// A user's program. [`crate::Entry::of_program`] makes it an algorithm.
pub struct Program {
    options: Options,
    responder: Arc<dyn Responder>,
}

impl Program {
    /// The program that this responder runs.
    pub fn new(options: Options, responder: Arc<dyn Responder>) -> Program {
        Program { options, responder }
    }

    /// What the user said about it.
    pub fn options(&self) -> Options {
        self.options
    }

    /// What is true of this program, given what is true of all of its kind.
    pub(crate) fn about(&self, kind: &About) -> About {
        let mut about = About { problem: Problem::Tree(self.options.tree), ..*kind };
        if self.options.quiescent && about.model.ends() {
            about.model.end = End::Quiet;
        }
        about
    }

    /// See [`Responder::audit`].
    pub fn audit(&self) -> Result<(), String> {
        self.responder.audit()
    }

    /// See [`Responder::check_purity`].
    pub fn check_purity(&self) -> Result<(), Stuck> {
        self.responder.check_purity()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.options.fmt(f)
    }
}

/// What the nodes of one run share. On a real cluster each node has its own.
#[derive(Debug)]
pub(crate) struct Host {
    pub(crate) program: &'static Program,
    /// Registers that the program has written, from which a corruption draws.
    written: RefCell<rule::Written>,
}

impl Host {
    pub(crate) fn new(program: &'static Program) -> Host {
        Host { program, written: RefCell::default() }
    }
}
