//! What a step says of itself, by its algorithm's guide or in the lines that a program printed.

use serde::Serialize;
use spanlab_proto::guide::{Guide, WRITE};
use spanlab_proto::trace::TracedStep;

/// The most letters of a name that a program prints for a rule, an event or a phase.
const NAME_CHARS: usize = 40;

/// As fields of a step in the trace.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Notes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<String>,
    /// A program's own sentence for its last rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    center: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    phase: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strip: Option<(u32, u32)>,
}

impl Notes {
    /// Takes them out of the step, whose view then holds only what lasts.
    pub(super) fn take(step: &mut TracedStep, guide: &Guide) -> Notes {
        let remarks = std::mem::take(&mut step.remarks);
        let mut notes = Notes { phase: remarks.phase, strip: remarks.strip, ..Notes::default() };
        for rule in &remarks.rules {
            notes.follow(rule, guide);
        }
        let mut printed = Notes::default();
        step.view.printed.retain(|line| !printed.read(line));
        // A register rule's lines stay with its node, and belong to the step that wrote the register.
        if notes.rules.is_empty() || notes.rules.iter().any(|rule| rule == WRITE) {
            notes.rules.append(&mut printed.rules);
            notes.events.append(&mut printed.events);
            notes.why = printed.why;
            notes.phase = notes.phase.or(printed.phase);
            notes.center |= printed.center;
        }
        notes
    }

    fn follow(&mut self, name: &str, guide: &Guide) {
        self.rules.push(name.into());
        if let Some(rule) = guide.rule(name) {
            self.events.extend(rule.event.map(Into::into));
            self.center |= rule.takes_center;
        }
    }

    /// Whether a line that a program printed is a note.
    fn read(&mut self, line: &str) -> bool {
        let name = |text: &str| text.trim().chars().take(NAME_CHARS).collect::<String>();
        match line.trim_end().split_once(": ") {
            Some(("rule", rest)) => {
                let (rule, why) = rest.split_once(": ").map_or((rest, None), |(rule, why)| (rule, Some(why)));
                self.rules.push(name(rule));
                self.why = why.map(Into::into);
            }
            Some(("event", event)) => self.events.push(name(event)),
            Some(("phase", phase)) => self.phase = Some(name(phase)),
            Some(("center", "here")) => self.center = true,
            _ => return false,
        }
        true
    }
}
