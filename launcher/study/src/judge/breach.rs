//! One way in which a run went wrong.

use spanlab_proto::{Claim, Graph, Id, Relation};
use spanlab_proto::{Reason, Severity, Stuck};

use super::relation_name;
use crate::problem::{Kind, Verdict};
use spanlab_formats::words::grouped;

#[derive(Clone)]
pub struct Breach {
    pub symptom: Symptom,
    pub severity: Severity,
    /// How many messages had arrived when it went wrong. It is 0 on real nodes, where nobody knows.
    pub deliveries: u64,
    pub violations: Vec<String>,
    /// Words that continue the last violation, and name an option that might help. They may be empty.
    pub advice: &'static str,
}

/// What went wrong, apart from where and when.
#[derive(Clone, PartialEq)]
pub enum Symptom {
    WrongResult(Vec<Kind>),
    /// The words of the error, without the numbers and ids that differ from run to run.
    FailedStep(Vec<String>),
    Deadlock,
    Endless,
    /// What was counted.
    BrokenClaims(Vec<&'static str>),
    /// Two of our own results cannot both be true.
    Contradiction,
}

impl Symptom {
    /// Whether the two can be taken for the same bug.
    pub fn is_like(&self, other: &Symptom) -> bool {
        match (self, other) {
            // One bug may spoil a large tree in several ways, and a small one in only some of them.
            (Symptom::WrongResult(these), Symptom::WrongResult(those)) => overlap(these, those),
            (Symptom::BrokenClaims(these), Symptom::BrokenClaims(those)) => overlap(these, those),
            _ => self == other,
        }
    }

    fn of_error(error: &str, graph: &Graph) -> Symptom {
        let mut words: Vec<String> = error
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .filter(|word| !word.is_empty() && !word.contains(|letter: char| letter.is_ascii_digit()))
            .map(String::from)
            .collect();
        for id in graph.ids().iter().map(Id::as_str) {
            for part in id.split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
                words.retain(|word| word != part);
            }
        }
        // The length of a list, or the depth of a recursion, makes no other bug.
        words.sort_unstable();
        words.dedup();
        Symptom::FailedStep(words)
    }
}

fn overlap<T: PartialEq>(these: &[T], those: &[T]) -> bool {
    these.iter().any(|item| those.contains(item))
}

impl Breach {
    pub fn new(symptom: Symptom, deliveries: u64, violations: Vec<String>) -> Breach {
        Breach { symptom, severity: Severity::Error, deliveries, violations, advice: "" }
    }

    pub(super) fn of_verdict(verdict: &Verdict, deliveries: u64) -> Option<Breach> {
        if verdict.violations.is_empty() {
            return None;
        }
        Some(Breach::new(Symptom::WrongResult(verdict.kinds.clone()), deliveries, verdict.violations.clone()))
    }

    pub fn of_stuck(stuck: &Stuck, graph: &Graph, deliveries: u64) -> Breach {
        let symptom = match stuck.reason() {
            Reason::Deadlock => Symptom::Deadlock,
            Reason::Overflow => Symptom::Endless,
            Reason::FailedStep(error) => Symptom::of_error(error, graph),
            _ => Symptom::of_error(stuck.diagnosis(), graph),
        };
        let violations = vec![stuck.diagnosis().to_owned()];
        Breach { symptom, severity: stuck.severity(), deliveries, violations, advice: stuck.advice() }
    }

    pub(super) fn of_claims(claims: &[Claim], deliveries: u64) -> Option<Breach> {
        let mut counted = Vec::new();
        let mut violations = Vec::new();
        for claim in claims.iter().filter(|claim| is_broken(claim)) {
            let Claim { what, formula, .. } = claim;
            let relation = relation_name(claim.relation);
            let measured = grouped(claim.measured);
            let expected = grouped(claim.expected);
            counted.push(*what);
            violations.push(format!(
                "the run took {measured} {what}, but the paper claims {relation} {formula} = {expected}"
            ));
        }
        if violations.is_empty() {
            return None;
        }
        Some(Breach::new(Symptom::BrokenClaims(counted), deliveries, violations))
    }

    /// The violations, for someone who can change the command's options.
    pub fn with_advice(&self) -> Vec<String> {
        let mut violations = self.violations.clone();
        if let Some(last) = violations.last_mut() {
            *last += self.advice;
        }
        violations
    }
}

/// A bound whose constant is ours fails no run.
fn is_broken(claim: &Claim) -> bool {
    !claim.holds() && claim.relation != Relation::Order
}
