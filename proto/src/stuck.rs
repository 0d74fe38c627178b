//! A run that cannot go on.

/// A simulated run that cannot go on. Unless its severity says otherwise, it is a bug in the algorithm.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}{advice}")]
pub struct Stuck {
    pub(crate) why: String,
    pub(crate) advice: &'static str,
    pub(crate) severity: Severity,
    pub(crate) reason: Reason,
}

/// How a run got stuck. All but the first are for a user's program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// A step failed, and that costs no more to repeat than any other step.
    Error,
    /// The program died, hung or broke the protocol.
    Crash,
    /// It could not even be started.
    NoStart,
    /// The failure is ours or the machine's, such as a refused process. It says nothing about the program.
    Internal,
}

/// What stopped a run, apart from where and when.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A node could not take a step. This is what the algorithm said of it.
    FailedStep(String),
    /// Nothing is in flight, but the run has not ended.
    Deadlock,
    /// More is in flight than the simulator holds.
    Overflow,
}

impl Stuck {
    /// A step that failed. `why` may have several lines.
    pub fn new(severity: Severity, why: String) -> Stuck {
        Stuck { reason: Reason::FailedStep(why.clone()), why, advice: "", severity }
    }

    /// A run that stopped although no step failed.
    pub(crate) fn because(reason: Reason, why: String) -> Stuck {
        Stuck { why, advice: "", severity: Severity::Error, reason }
    }

    /// Nothing is in flight, but the root has not terminated. A user's program gets advice.
    pub fn deadlock(is_program: bool) -> Stuck {
        let mut stuck = Stuck::because(
            Reason::Deadlock,
            "no message is in flight, but the root has not terminated".into(),
        );
        if is_program {
            stuck.why += ". Some node may be waiting for a message that was never sent. The root terminates by \
                          setting `terminated` to true";
            stuck.advice = "; if it is not meant to, pass --quiescent";
        }
        stuck
    }

    /// How it got stuck.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What stopped it.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// What happened, in words.
    pub fn diagnosis(&self) -> &str {
        &self.why
    }

    /// The option that might help, as words that continue the diagnosis. It may be empty.
    pub fn advice(&self) -> &'static str {
        self.advice
    }
}
