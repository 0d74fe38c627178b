//! The seven messages of GHS, and the edge weights that they carry.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Id;
use crate::model::Message;

/// An edge's weight, made distinct by its ends. It also names the fragment whose core the edge is.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Weight {
    Edge {
        value: Value,
        smaller: Id,
        larger: Id,
    },
    /// No edge: heavier than any.
    #[default]
    Infinite,
}

impl Weight {
    pub(super) fn has_smaller_end(&self, id: &Id) -> bool {
        matches!(self, Weight::Edge { smaller, .. } if smaller == id)
    }
}

/// A float, kept as the integer that sorts as [`f64::total_cmp`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Value(i64);

impl Value {
    pub(super) fn new(weight: f64) -> Value {
        Value(Value::flip_negatives(weight.to_bits() as i64))
    }

    fn get(self) -> f64 {
        f64::from_bits(Value::flip_negatives(self.0) as u64)
    }

    fn flip_negatives(bits: i64) -> i64 {
        if bits < 0 { bits ^ i64::MAX } else { bits }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Weight::Edge { value, smaller, larger } if value.get() == 1.0 => write!(f, "{smaller}-{larger}"),
            Weight::Edge { value, smaller, larger } => write!(f, "{smaller}-{larger} ({})", value.get()),
            Weight::Infinite => write!(f, "∞"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    /// This edge is the lightest out of my fragment, which has this level.
    Connect { level: u32 },
    /// You belong to this fragment. If `find`, look for its lightest outgoing edge.
    Initiate { level: u32, name: Weight, find: bool },
    /// Are you outside this fragment?
    Test { level: u32, name: Weight },
    /// I am outside it.
    Accept,
    /// I am inside it.
    Reject,
    /// The lightest outgoing edge on my side of this branch.
    Report(Weight),
    /// The fragment's lightest outgoing edge is on your side: connect over it.
    ChangeRoot,
}

/// For an algorithm that counts GHS's share of its messages.
pub(crate) const KINDS: [&str; 7] =
    ["CONNECT", "INITIATE", "TEST", "ACCEPT", "REJECT", "REPORT", "CHANGE-ROOT"];

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Connect { .. } => "CONNECT",
            Msg::Initiate { .. } => "INITIATE",
            Msg::Test { .. } => "TEST",
            Msg::Accept => "ACCEPT",
            Msg::Reject => "REJECT",
            Msg::Report(_) => "REPORT",
            Msg::ChangeRoot => "CHANGE-ROOT",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Connect { level } | Msg::Initiate { level, name: Weight::Infinite, .. } => {
                format!("L {level}")
            }
            Msg::Initiate { level, name, find } => {
                format!("L {level}, F {name}, {}", if *find { "find" } else { "found" })
            }
            Msg::Test { level, name } => format!("L {level}, F {name}"),
            Msg::Report(weight) => weight.to_string(),
            Msg::Accept | Msg::Reject | Msg::ChangeRoot => String::new(),
        }
    }
}
