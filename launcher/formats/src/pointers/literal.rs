//! A value in brackets, as JSON, Python's `print` and Java's `toString` write it.
//!
//! serde_json would not do: it reads only the first of these, and drops a repeated key in silence.

use anyhow::{Result, bail, ensure};

use super::found::{Form, Found, Number, echo};
use super::limits::Limit;
use super::names::{Name, Names};
use super::tokens::{Class, Token, Tokens};
use super::vocabulary::{Role, role};

/// The deepest nesting of brackets.
const NESTING: usize = 16;

pub(super) enum Value<'t> {
    Word(Token<'t>),
    List(Vec<Value<'t>>),
    Map(Vec<(Token<'t>, Value<'t>)>),
}

/// The value that begins with `first`, or `None` if the text is no value.
pub(super) fn parse<'t>(
    first: Token<'t>,
    tokens: &mut Tokens<'t>,
    limit: Limit,
) -> Result<Option<Value<'t>>> {
    let mut parser = Parser { tokens, pieces: 0, most: limit.most };
    let value = parser.value(first, 0);
    limit.check(parser.pieces)?;
    Ok(value)
}

struct Parser<'p, 't> {
    tokens: &'p mut Tokens<'t>,
    /// The words and opening brackets so far. It gives up at one more than `most`.
    pieces: usize,
    most: usize,
}

impl<'t> Parser<'_, 't> {
    fn next(&mut self) -> Option<Token<'t>> {
        self.tokens.find(|token| !token.is_mark("\n"))
    }

    fn value(&mut self, first: Token<'t>, depth: usize) -> Option<Value<'t>> {
        self.pieces += 1;
        if self.pieces > self.most || depth > NESTING {
            return None;
        }
        let close = match first.class {
            Class::Mark('(') => ")",
            Class::Mark('[') => "]",
            Class::Mark('{') => "}",
            Class::Mark(_) => return None,
            _ => return Some(Value::Word(first)),
        };
        let mut items = Vec::new();
        let mut entries = Vec::new();
        let mut token = self.next()?;
        while !token.is_mark(close) {
            let item = self.value(token, depth + 1)?;
            token = self.next()?;
            match item {
                Value::Word(key) if token.is_mark(":") => {
                    let first = self.next()?;
                    entries.push((key, self.value(first, depth + 1)?));
                    token = self.next()?;
                }
                item => items.push(item),
            }
            // NumPy and Go print no commas.
            if token.is_mark(",") {
                token = self.next()?;
            }
        }
        // Most lists are pairs, whose spare room would double the memory.
        items.shrink_to_fit();
        entries.shrink_to_fit();
        if entries.is_empty() {
            Some(Value::List(items))
        } else if items.is_empty() {
            Some(Value::Map(entries))
        } else {
            None
        }
    }
}

impl<'t> Value<'t> {
    fn word(&self) -> Option<&Token<'t>> {
        if let Value::Word(word) = self { Some(word) } else { None }
    }

    /// Whether it is a list with no brackets inside.
    pub(super) fn flat(&self) -> Option<Vec<&Token<'t>>> {
        if let Value::List(items) = self { items.iter().map(Value::word).collect() } else { None }
    }
}

type Entries<'v, 't> = &'v [(Token<'t>, Value<'t>)];

/// The values whose keys have one of these roles.
fn under<'v, 't>(entries: Entries<'v, 't>, roles: &[Role]) -> Vec<&'v Value<'t>> {
    entries.iter().filter(|(key, _)| roles.contains(&role(&key.text))).map(|(_, value)| value).collect()
}

/// A list of fathers with one place for each node, from 0 or from 1. Unless it is called that, it
/// must say who has no father, or it could as well be a list of depths, or the order of a search.
pub(super) fn read_array(
    fathers: &[&Token],
    is_called_fathers: bool,
    names: &Names,
    found: &mut Found,
) -> bool {
    let graph = &names.topology.graph;
    let node_at = |place: usize| names.node(&place.to_string());
    let first = usize::from(node_at(0).is_none());
    // With ids from 1, place 0 may be there and unused.
    let fathers = if fathers.len() == graph.node_count() + first { &fathers[first..] } else { fathers };
    let pointer = |(place, father): (usize, &&Token)| Some((node_at(place)?, father.name()?.clone()));
    let pointers = (first..).zip(fathers).map(pointer).collect::<Option<Vec<_>>>();
    let Some(pointers) = pointers.filter(|pointers| pointers.len() == graph.node_count()) else {
        return false;
    };
    if !is_called_fathers
        && !fathers.iter().any(|father| father.name() == Some(&Name::Nobody) && father.text != "0")
    {
        return false;
    }
    pointers.into_iter().for_each(|(node, father)| found.point(Name::Node(node), father));
    true
}

pub(super) struct Reader<'a> {
    pub(super) names: &'a Names<'a>,
    pub(super) found: &'a mut Found,
}

impl Reader<'_> {
    /// `label` is the role of the key or the words that the value stands under.
    pub(super) fn read(&mut self, value: &Value, label: Role) -> Result<()> {
        match value {
            Value::Map(entries) => self.map(entries),
            Value::List(items) => match value.flat() {
                Some(words) if words.is_empty() || label == Role::Nodes => Ok(()),
                Some(words) if read_array(&words, label == Role::Father, self.names, self.found) => Ok(()),
                Some(_) => {
                    bail!("a plain list must give a father for each node, with -1 or null for the root")
                }
                None => items.iter().try_for_each(|item| self.item(item, label)),
            },
            Value::Word(word) => bail!("{} stands alone", echo(&word.text)),
        }
    }

    fn name(&self, value: &Value) -> Result<Name> {
        match value {
            Value::Word(word) => Ok(self.names.any(&word.text)),
            _ => bail!("a list or an object stands in the place of a node"),
        }
    }

    fn weight(entries: Entries) -> Option<Number> {
        Number::parse(&under(entries, &[Role::Weight]).first()?.word()?.text, true)
    }

    fn item(&mut self, item: &Value, label: Role) -> Result<()> {
        let Value::List(parts) = item else { return self.read(item, label) };
        let number = match &parts[..] {
            [_, _] => None,
            [_, _, Value::Map(entries)] => Self::weight(entries),
            [_, _, Value::List(empty)] if empty.is_empty() => None,
            [_, _, Value::Word(third)] if third.is_number() => Number::parse(&third.text, false),
            _ => bail!("expected pairs of nodes, each with at most one number"),
        };
        let ends = [self.name(&parts[0])?, self.name(&parts[1])?];
        self.found.push(if label == Role::Father { Form::Pointer } else { Form::Edge }, ends, number);
        Ok(())
    }

    fn map(&mut self, entries: Entries) -> Result<()> {
        let node = under(entries, &[Role::Node, Role::Child]).into_iter().find(|node| node.word().is_some());
        match (node, &under(entries, &[Role::Father])[..], &under(entries, &[Role::End])[..]) {
            _ if entries
                .iter()
                .any(|(key, _)| self.names.node(&key.text).is_some() && role(&key.text) != Role::End) =>
            {
                entries.iter().try_for_each(|(key, value)| self.entry(key, value))
            }
            (Some(node), [_, ..], _) => self.record(self.name(node)?, entries),
            (_, [], &[a, b]) => {
                self.found.push(Form::Edge, [self.name(a)?, self.name(b)?], Self::weight(entries));
                Ok(())
            }
            _ => entries.iter().try_for_each(|(key, value)| self.entry(key, value)),
        }
    }

    /// What is said of one node.
    fn record(&mut self, node: Name, entries: Entries) -> Result<()> {
        let fathers = under(entries, &[Role::Father]);
        ensure!(!fathers.is_empty(), "a node's entry has no key `father` or `parent`");
        for father in fathers {
            self.found.point(node.clone(), self.name(father)?);
        }
        for (key, value) in entries
            .iter()
            .filter(|(key, _)| !matches!(role(&key.text), Role::Father | Role::Node | Role::Child))
        {
            let is_nested =
                matches!(value, Value::List(items) if items.iter().any(|item| matches!(item, Value::Map(_))));
            ensure!(!is_nested, "a node's {} holds further entries", echo(&key.text));
            self.found.ignore(&key.text);
        }
        Ok(())
    }

    /// The key is a node, or says what the value is.
    fn entry(&mut self, key: &Token, value: &Value) -> Result<()> {
        let is_beside_node = value
            .word()
            .is_some_and(|word| word.name().is_some_and(|name| name.node().is_some()) && !word.is_number());
        match (&key.class, value) {
            (Class::Name(_), Value::Map(entries)) => self.record(self.names.any(&key.text), entries),
            (Class::Name(_), Value::List(_)) => bail!("node {} has a list, not a father", echo(&key.text)),
            (Class::Name(_), _) => {
                self.found.point(self.names.any(&key.text), self.name(value)?);
                Ok(())
            }
            (Class::Word(Role::Unknown), _) if is_beside_node => {
                bail!("{} is neither a node nor a key that we know", echo(&key.text))
            }
            (Class::Word(Role::Root), Value::Word(root)) => self.found.name_root(&self.names.any(&root.text)),
            (
                &Class::Word(label @ (Role::Father | Role::Edges | Role::Nodes | Role::Filler)),
                Value::List(_) | Value::Map(_),
            ) => self.read(value, label),
            (class, _) => {
                if matches!(class, Class::Word(Role::Unknown | Role::Node))
                    && let Some(node) = value.word().and_then(Token::name).and_then(Name::node)
                {
                    self.found.mentioned.add(node, self.found.line);
                }
                self.found.ignore(&key.text);
                Ok(())
            }
        }
    }
}
