//! One line of words and marks, such as `Process: 1; Parent: 0` or `Edge 0 - 1 (weight 4)`.
//!
//! The line is first rid of its other fields, such as `depth 2`. What is left is written as a shape,
//! with one letter for each token, and must be a shape that we know.

use anyhow::Result;

use super::found::{Form, Found, Number};
use super::names::Name;
use super::tokens::{Class, Token};
use super::vocabulary::Role;

/// No key is this long, and a line of nothing but keys must not take quadratic time.
const KEY_TOKENS: usize = 12;

/// What one line says.
pub(super) enum Sentence {
    /// A node and its father.
    Pointer(Name, Name),
    Pairs(Vec<(Form, [Name; 2], Option<Number>)>),
    /// `Process 3`, whose father may follow on a later line.
    Node(Name),
    /// `Parent: 2`, for the node of an earlier line.
    Father(Name),
    Root(Name),
    /// Only totals, or words without values.
    Nothing,
    Unclear,
}

/// A line without its other fields.
pub(super) struct Line<'t> {
    pub(super) tokens: Vec<Token<'t>>,
    /// The keys of the fields that were taken out.
    fields: Vec<Token<'t>>,
    /// The nodes that stood under keys that we do not know.
    pub(super) unexplained: Vec<usize>,
    root: Option<Name>,
}

fn is_word(token: &Token, roles: &[Role]) -> bool {
    matches!(token.class, Class::Word(role) if roles.contains(&role))
}

/// How many tokens the field at the start of `rest` has, if one is there.
fn field_length(rest: &[Token], values_before: usize) -> Option<usize> {
    use Role::*;
    let Class::Word(role) = rest[0].class else { return None };
    let key_length = |roles: &[Role]| {
        let is_key = |token: &&Token| is_word(token, roles) || token.is_mark(":");
        1 + rest[1..].iter().take(KEY_TOKENS).take_while(is_key).count()
    };
    let at = |place: usize| rest.get(place);
    match role {
        Weight if values_before >= 2 => None,
        Measure | Weight | Edges => {
            let key = key_length(&[Measure, Weight, Nodes, Edges, Edge, Of, Filler]);
            let begins_pair = at(key + 1).is_some_and(|next| next.is_mark("-><") || next.is_value());
            let is_value = |value: &Token| value.is_number() || value.name() == Some(&Name::Nobody);
            (is_value(at(key)?) && !(role == Edges && begins_pair)).then_some(key + 1)
        }
        Listing | Nodes => {
            let key = key_length(&[Listing, Nodes, Filler]);
            let is_item = |token: &&Token| token.is_value() || token.is_mark(",->()[]{}");
            Some(key + rest[key..].iter().take_while(is_item).count())
        }
        Unknown | Root if at(1)?.is_mark(":") => match at(2)?.class {
            Class::Word(Unknown) => Some(3),
            Class::Name(_) | Class::Number if role == Unknown && values_before > 0 => Some(3),
            _ => None,
        },
        _ => None,
    }
}

impl<'t> Line<'t> {
    pub(super) fn of(all: Vec<Token<'t>>) -> Self {
        let mut line = Line { tokens: Vec::new(), fields: Vec::new(), unexplained: Vec::new(), root: None };
        let mut rest = &all[..];
        let mut values = 0;
        while let [first, after @ ..] = rest {
            let follows_key =
                line.tokens.iter().rev().take(2).any(|key| is_word(key, &[Role::Father, Role::Node]));
            let length = match after {
                // `4 edges`, but not `1 depth 2`.
                [unit, next @ ..]
                    if first.is_number()
                        && !follows_key
                        && is_word(unit, &[Role::Measure, Role::Nodes, Role::Edges])
                        && !next.first().is_some_and(|next| next.is_mark(":") || next.is_value()) =>
                {
                    line.fields.push(unit.clone());
                    Some(2)
                }
                // The number of an edge, as in `Edge 2: 0 - 1`.
                [number, colon, _, _, ..]
                    if is_word(first, &[Role::Edge]) && number.is_number() && colon.is_mark(":") =>
                {
                    line.tokens.push(first.clone());
                    Some(3)
                }
                _ => field_length(rest, values).inspect(|&length| {
                    line.fields.push(first.clone());
                    if is_word(first, &[Role::Unknown]) {
                        line.unexplained.extend(rest[length - 1].name().and_then(Name::node));
                    }
                }),
            };
            if length.is_none() {
                values += usize::from(first.is_value());
                line.tokens.push(first.clone());
            }
            rest = &rest[length.unwrap_or(1)..];
        }
        line
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.tokens.iter().any(|token| is_word(token, &[role]))
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Token<'t>> {
        self.tokens.iter().filter(|token| token.is_value())
    }

    /// Records what a line of the tree said beside its pointer.
    pub(super) fn record_fields(&self, found: &mut Found) -> Result<()> {
        self.fields.iter().for_each(|key| found.ignore(&key.text));
        self.root.as_ref().map_or(Ok(()), |root| found.name_root(root))
    }

    pub(super) fn understand(&mut self) -> Sentence {
        if self.values().next().is_none() && !self.has(Role::Father) {
            return Sentence::Nothing;
        }
        self.labelled().or_else(|| self.pairs()).unwrap_or(match self.values().next() {
            None => Sentence::Nothing,
            Some(_) => Sentence::Unclear,
        })
    }

    /// A line whose words say which node is which. In its shape, `v` is a name, `N`, `F`, `C` and `R`
    /// are the words for node, father, child and root, and `o`, `h` and `n` are `of`, `has` and `no`.
    fn labelled(&mut self) -> Option<Sentence> {
        let mut shape = String::new();
        let mut names = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            let next = self.tokens.get(at + 1);
            let name = match &token.class {
                Class::Name(name) => Some(name.clone()),
                // `Parent: root`, `Parent: -` and `Parent:` give no father.
                Class::Word(Role::Root) if shape.ends_with('F') => Some(Name::Nobody),
                Class::Mark('-' | ':')
                    if shape.ends_with('F') && next.is_none_or(|next| next.is_mark(",")) =>
                {
                    Some(Name::Nobody)
                }
                _ => None,
            };
            if let Some(name) = name {
                names.push(name);
                shape.push('v');
                continue;
            }
            shape.extend(match token.class {
                Class::Word(Role::Node) if shape.ends_with(['N', 'F', 'C', 'R', 'o']) => None,
                Class::Word(Role::Node) => Some('N'),
                Class::Word(Role::Father) => Some('F'),
                Class::Word(Role::Child) => Some('C'),
                Class::Word(Role::Root) => Some('R'),
                Class::Word(Role::Of) => Some('o'),
                Class::Word(Role::Has) => Some('h'),
                Class::Word(Role::No) => Some('n'),
                Class::Word(Role::Weight) => Some('w'),
                Class::Number => Some('0'),
                // `parent[1] = 0`.
                Class::Mark('[' | '(') if shape == "F" => Some('o'),
                Class::Mark(_) | Class::Word(Role::Filler) => None,
                _ => Some('?'),
            });
        }
        // A node may go on to give the weight of its link, or to name the root.
        let mut root = None;
        if shape.contains('F') && names.len() >= 2 {
            for ending in ["wv", "w0", "Rv"] {
                if shape.ends_with(ending) {
                    shape.truncate(shape.len() - ending.len());
                    root = (ending != "w0").then(|| names.pop()).flatten().filter(|_| ending == "Rv");
                }
            }
        }
        let name = |at: usize| names[at].clone();
        let sentence = match shape.strip_prefix('N').filter(|&rest| rest != "v").unwrap_or(&shape) {
            "vFv" | "vhFv" | "vhFov" | "vCov" | "CvFv" | "Fovv" | "FovNv" => {
                Sentence::Pointer(name(0), name(1))
            }
            "vFov" | "FvNv" | "FvCv" | "vhCv" => Sentence::Pointer(name(1), name(0)),
            "vRFv" | "RvFv" | "vFvR" if names[1] == Name::Nobody => Sentence::Pointer(name(0), name(1)),
            "vR" | "vRo" | "vhnF" | "vnF" | "vRhnF" | "vRnF" => Sentence::Pointer(name(0), Name::Nobody),
            "Rv" | "Rov" => Sentence::Root(name(0)),
            "Nv" => Sentence::Node(name(0)),
            "Fv" => Sentence::Father(name(0)),
            _ => return None,
        };
        self.root = root;
        Some(sentence)
    }

    /// A line of one pair or more, each perhaps with a number: `0 - 1 5`, `(0, 1), (1, 2)`, `1 -> 0`.
    fn pairs(&self) -> Option<Sentence> {
        // Each value, with the marks before it. There, `w` is a word for weight, and `f` a filler.
        let mut values = Vec::<(String, &Token)>::new();
        let mut gap = String::new();
        for token in &self.tokens {
            match token.class {
                Class::Name(_) | Class::Number => values.push((std::mem::take(&mut gap), token)),
                Class::Mark('[' | '{') => gap.push('('),
                Class::Mark(']' | '}') => gap.push(')'),
                Class::Mark(mark) => gap.push(mark),
                Class::Word(Role::Weight) => gap.push('w'),
                Class::Word(Role::Filler | Role::Has | Role::Of) => gap.push('f'),
                Class::Word(Role::Node | Role::Edge | Role::Edges | Role::End) => {}
                Class::Word(_) => return None,
            }
        }
        let is_called_edge = [Role::Edge, Role::Edges, Role::End].into_iter().any(|role| self.has(role));
        let joint = &values.get(1)?.0;
        let is_tuple = values[0].0.contains('(') && !joint.contains([')', '(', ':']);
        let form = match () {
            () if joint.contains(['w', '<']) || joint.contains('f') && !is_called_edge => return None,
            () if joint.contains('>') && !is_called_edge => Form::Directed,
            () if joint.contains('-') || is_tuple || is_called_edge => Form::Edge,
            () if joint.contains(':') => Form::Directed,
            // As in `Level 2: 3 4`.
            () if !self.fields.is_empty() && values[0].0.contains(':') => return None,
            () => Form::Bare,
        };
        let is_joined = joint.contains(['-', '>', ':']);
        let begins_pair = |rest: &[(String, &Token)]| match rest {
            [(before, _), (between, _), ..] if between == joint && !before.contains(['-', '>', 'w']) => {
                is_joined || is_tuple && before.contains('(')
            }
            _ => false,
        };
        let mut pairs = Vec::new();
        let mut rest = &values[..];
        while let [(_, a), (_, b), after @ ..] = rest {
            let mut number = None;
            rest = after;
            if let [(before, third), after @ ..] = rest
                && !begins_pair(rest)
            {
                // `0 -> 1 -> 2` is a path, and in `1. 0 - 1` the pair comes last.
                if is_joined && before == joint || form == Form::Bare && before.contains(['-', '>']) {
                    return None;
                }
                (number, rest) = (Some(Number::parse(&third.text, before.contains('w'))?), after);
            }
            pairs.push((form, [a.name()?.clone(), b.name()?.clone()], number));
            if !rest.is_empty() && !begins_pair(rest) {
                return None;
            }
        }
        Some(Sentence::Pairs(pairs))
    }
}
