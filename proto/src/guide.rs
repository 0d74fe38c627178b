//! What an algorithm says of itself, so that a replay can explain it. All of it is optional.
//!
//! | It declares | In | With |
//! |---|---|---|
//! | its idea, rules, messages and symbols | `Algorithm::GUIDE` | a [`Guide`] |
//! | what a step did | the branch that does it | `Outbox::rule`, `phase` and `strip` |
//! | what to draw at a node | `Algorithm::variables` | `Variables::region`, `links`, `layer` and `tag` |

use serde::Serialize;

pub use crate::wire::step::{LAYER, LINK, PHASE, REGION, RULE, STRIP, TAG};

/// The kind of message that tells of a register's new value.
pub const REGISTER: &str = "REGISTER";
/// The kind that a node with a register sends for ever, whether or not there is news.
pub const REFRESH: &str = "REFRESH";
/// The rule by which a node changes its register.
pub const WRITE: &str = "write";

/// A name, and what it means.
pub type Term = (&'static str, &'static str);

/// The symbols of the claims' formulas.
pub const SYMBOLS: &[Term] = &[
    ("n", "nodes"),
    ("m", "links"),
    ("ℓ", "leaves of the tree"),
    ("n1", "nodes with one link, the root excepted"),
    ("d", "the distance from the root to the farthest node"),
    ("Δ", "the most links at one node"),
    ("N", "the bound on the number of nodes"),
    ("id", "the bytes of the longest id"),
    ("V", "nodes"),
    ("E", "links"),
];

/// A short statement of an algorithm, in our own words.
#[derive(Debug)]
#[non_exhaustive]
pub struct Guide {
    /// The idea, in a sentence or two.
    pub idea: &'static str,
    /// What a node does, and when.
    pub rules: &'static [Rule],
    /// Its kinds of message.
    pub messages: &'static [Term],
    /// Its variables, and the symbols that only its own formulas use. [`TAG`] explains its tags.
    pub terms: &'static [Term],
    /// The marks that it puts on links.
    pub links: &'static [LinkMark],
    /// Whether its variables speak of links by number, so that the numbers must be drawn.
    pub numbers_links: bool,
    /// The guide of an algorithm that it builds on. All but the idea of that one applies too.
    pub(crate) base: Option<&'static Guide>,
}

impl Guide {
    /// To be completed with `..Guide::NONE`.
    pub(crate) const NONE: Guide = Guide {
        idea: "",
        rules: &[],
        messages: &[],
        terms: &[],
        links: &[],
        numbers_links: false,
        base: None,
    };

    /// One of its lists, followed by the same of those that it builds on.
    pub fn all<T: 'static>(&self, list: fn(&Guide) -> &'static [T]) -> impl Iterator<Item = &'static T> {
        std::iter::successors(Some(self), |guide| guide.base).flat_map(list)
    }

    /// The rule of this name.
    pub fn rule(&self, name: &str) -> Option<&'static Rule> {
        self.all(|guide| guide.rules).find(|rule| rule.name == name)
    }
}

/// One thing that a node may do in a step.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// A word, by which a step names it.
    pub(crate) name: &'static str,
    /// When it applies and what it does, in a sentence or two.
    pub(crate) text: &'static str,
    /// If each use is worth counting and finding: what one is called.
    pub event: Option<&'static str>,
    /// Whether it brings the center of activity to the node.
    pub takes_center: bool,
}

pub(crate) const fn rule(name: &'static str, text: &'static str) -> Rule {
    Rule { name, text, event: None, takes_center: false }
}

impl Rule {
    pub(crate) const fn event(self, name: &'static str) -> Rule {
        Rule { event: Some(name), ..self }
    }

    pub(crate) const fn center(self) -> Rule {
        Rule { takes_center: true, ..self }
    }
}

/// Something that a node holds of one of its links.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct LinkMark {
    /// A word or two.
    pub(crate) name: &'static str,
    /// How it is drawn.
    pub(crate) style: Style,
    /// What it means.
    pub(crate) text: &'static str,
}

pub(crate) const fn link(name: &'static str, style: Style, text: &'static str) -> LinkMark {
    LinkMark { name, style, text }
}

/// How a mark on a link is drawn.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Style {
    /// A dashed arrow to the neighbor.
    Arrow,
    /// A broad band along the link.
    Band,
    /// A cross in its middle.
    Cross,
    /// A dot at the node's end.
    Dot,
    /// A hollow dot there.
    Ring,
}
