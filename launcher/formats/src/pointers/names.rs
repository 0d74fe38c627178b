//! The words that stand for a node, or for no node.

use std::collections::{BTreeSet, HashMap, HashSet};

use spanlab_proto::limits::ID_BYTES;

use super::limits::Limits;
use crate::topology::Topology;

/// What programs print for the root's father. Each counts only if no node has it as its id.
const NO_FATHER: &str = "- -- — _ -1 -1.0 0 nan na n/a <na> none null (null) nil (nil) root (root) undefined \
                         self itself inf infinity 2147483647 4294967295";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Name {
    Node(usize),
    Nobody,
    /// It stands where a node should, but the topology does not have it.
    Unknown(String),
}

/// What the topology tells the readers: its names, and how much output is plausible.
pub(super) struct Names<'t> {
    pub(super) topology: &'t Topology,
    pub(super) limits: Limits,
    /// Each node by its id and, where that is no id and only one node has it, by its label.
    number: HashMap<&'t str, usize>,
    /// The lengths of the names that hold spaces or punctuation.
    odd_lengths: BTreeSet<usize>,
    shapes: HashSet<String>,
    pub(super) are_numerals: bool,
}

pub(super) fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// `r12` and `s7` have the same shape.
fn shape(word: &str) -> String {
    let mut shape = String::new();
    for c in word.chars() {
        if c.is_alphabetic() {
            shape.push('a');
        } else if !c.is_ascii_digit() {
            shape.push(c);
        } else if !shape.ends_with('0') {
            shape.push('0');
        }
    }
    shape
}

impl Name {
    /// A word that is longer than any id is cut short, since a verdict repeats it.
    pub(super) fn unknown(word: &str) -> Name {
        match word.char_indices().nth(ID_BYTES) {
            Some((end, _)) => Name::Unknown(format!("{}…", &word[..end])),
            None => Name::Unknown(word.into()),
        }
    }

    pub(super) fn node(&self) -> Option<usize> {
        if let Name::Node(node) = self { Some(*node) } else { None }
    }
}

impl<'t> Names<'t> {
    pub(super) fn of(topology: &'t Topology, limits: Limits) -> Self {
        let ids = || topology.graph.ids().iter().map(|id| id.as_str());
        let number: HashMap<_, _> = topology.unique_labels().into_iter().chain(ids().zip(0..)).collect();
        // A word of several letters is more likely prose than a wrong id.
        let is_code = |id: &&str| id.contains(|c: char| c.is_ascii_digit()) || id.chars().count() == 1;
        Names {
            topology,
            limits,
            odd_lengths: number
                .keys()
                .filter(|name| !name.chars().all(is_letter))
                .map(|name| name.len())
                .collect(),
            number,
            shapes: ids().filter(is_code).map(shape).collect(),
            are_numerals: ids().all(|id| id.bytes().all(|byte| byte.is_ascii_digit())),
        }
    }

    pub(super) fn node(&self, word: &str) -> Option<usize> {
        let exactly = |word: &str| self.number.get(word).copied();
        // As a spreadsheet writes whole numbers, and as programs write `P3` and `03`.
        exactly(word).or_else(|| exactly(word.strip_suffix(".0")?)).or_else(|| {
            let numeral = self.numeral(word).filter(|_| self.are_numerals)?;
            exactly(numeral).or_else(|| exactly(&numeral.parse::<u64>().ok()?.to_string()))
        })
    }

    fn numeral<'w>(&self, word: &'w str) -> Option<&'w str> {
        let digits = word.strip_prefix(['P', 'p']).unwrap_or(word);
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
    }

    /// A node, or a word for none.
    pub(super) fn known(&self, word: &str) -> Option<Name> {
        let is_nobody =
            || word.is_empty() || NO_FATHER.split(' ').any(|none| none.eq_ignore_ascii_case(word));
        self.node(word).map(Name::Node).or_else(|| is_nobody().then_some(Name::Nobody))
    }

    /// The same, or a word that looks like the topology's ids.
    pub(super) fn likely(&self, word: &str) -> Option<Name> {
        self.known(word).or_else(|| {
            let plain = word.strip_suffix(".0").unwrap_or(word);
            let plain = self.numeral(plain).filter(|_| self.are_numerals).unwrap_or(plain);
            self.shapes.contains(&shape(plain)).then(|| Name::unknown(word))
        })
    }

    /// For a word whose place says that it is a name.
    pub(super) fn any(&self, word: &str) -> Name {
        self.known(word).unwrap_or_else(|| Name::unknown(word))
    }

    /// The length of the longest name with spaces or punctuation that the text begins with.
    pub(super) fn odd_name_at(&self, text: &str) -> Option<usize> {
        self.odd_lengths.range(..=text.len()).rev().copied().find(|&length| {
            text.split_at_checked(length)
                .is_some_and(|(name, rest)| !rest.starts_with(is_letter) && self.number.contains_key(name))
        })
    }
}
