//! DOT, by the grammar in Graphviz's *The DOT Language*.
//!
//! Like Graphviz we also take lists such as `a, b -- c`. Unlike it we take `--` and `->` in either
//! kind of graph, and one `->` makes all links arcs.

mod lexer;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use lexer::{Kind, Lexer, Token};

use super::attributes::{Looks, Weight, YAxis, is_any};
use super::builder::Builder;
use super::entities;
use super::limits::{LABEL_CHARS, LINKS, NESTING};
use super::problem::{Problem, Result, line_of, shortened};

/// The most named subgraphs.
pub(super) const SUBGRAPHS: usize = 100_000;

/// The most nodes, in all, that lists and subgraphs put at the ends of links.
const MEMBERS: usize = 2 * LINKS;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let mut lexer = Lexer::new(text);
    let next = lexer.token()?;
    let (mentions, named) = Default::default();
    let mut parser = Parser { lexer, next, builder, mentions, named, scopes: 0, members: 0 };
    parser.eat("strict")?;
    parser.builder.directed = parser.eat("digraph")?;
    if !parser.builder.directed && !parser.eat("graph")? {
        return Err(parser.next.instead_of("`graph` or `digraph`"));
    }
    if parser.next.is_id() {
        parser.advance()?;
    }
    parser.block(&mut Scope { number: 0, depth: 0, weight: Weight::default() })?;
    while parser.eat(";")? {}
    match parser.next.kind {
        Kind::End => Ok(()),
        Kind::Symbol("strict" | "graph" | "digraph") => {
            Err(Problem::at(parser.next.at, "a second graph begins; expected one graph in a file"))
        }
        _ => Err(parser.next.instead_of("nothing after the graph's `}`")),
    }
}

/// The graph or a subgraph.
#[derive(Clone, Copy)]
struct Scope {
    number: usize,
    depth: usize,
    /// From `edge [weight=2]`.
    weight: Weight,
}

/// A subgraph's name may come again, to add nodes to it or to link all that it has.
struct Subgraph {
    scope: Scope,
    /// Its stretches of [`Parser::mentions`].
    stretches: Vec<Range<usize>>,
}

struct Parser<'a, 'b> {
    lexer: Lexer<'a>,
    next: Token<'a>,
    builder: &'b mut Builder,
    /// Every mention of a node in a subgraph. Nested subgraphs share it, so depth costs nothing.
    mentions: Vec<u32>,
    /// By the number of the enclosing scope, and by name.
    named: HashMap<(usize, Cow<'a, str>), Subgraph>,
    scopes: usize,
    /// How many nodes have stood in lists and in subgraphs at the ends of links.
    members: usize,
}

impl<'a> Parser<'a, '_> {
    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.next, self.lexer.token()?))
    }

    fn is_at(&self, symbol: &str) -> bool {
        matches!(self.next.kind, Kind::Symbol(next) if next == symbol)
    }

    fn is_at_link(&self) -> bool {
        self.is_at("--") || self.is_at("->")
    }

    fn eat(&mut self, symbol: &str) -> Result<bool> {
        if self.is_at(symbol) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn id(&mut self, what: &str) -> Result<Token<'a>> {
        if self.next.is_id() { self.advance() } else { Err(self.next.instead_of(what)) }
    }

    fn block(&mut self, scope: &mut Scope) -> Result<()> {
        let start = self.next.at;
        if !self.eat("{")? {
            return Err(self.next.instead_of("`{`"));
        }
        // Kept between statements, so that a link costs no allocation.
        let mut chain = Chain::default();
        while !self.eat("}")? {
            if self.next.kind == Kind::End {
                let line = line_of(self.lexer.text, start);
                return Err(self.next.instead_of(&format!("`}}` to close the `{{` on line {line}")));
            } else if !self.eat(";")? {
                self.statement(scope, &mut chain)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, scope: &mut Scope, chain: &mut Chain) -> Result<()> {
        if let Kind::Symbol(kind @ ("graph" | "node" | "edge")) = self.next.kind {
            self.advance()?;
            if !self.is_at("[") {
                let problem = self.next.instead_of(&format!("`[` after `{kind}`"));
                return Err(problem.with_hint("a node of that name needs double quotes"));
            }
            let weight = &mut scope.weight;
            return self.attributes(|key, value| {
                if kind == "edge" { weight.offer(key, &value.text, value.at) } else { Ok(()) }
            });
        }
        let at = self.next.at;
        let first = if self.next.is_id() { Some(self.advance()?) } else { None };
        if first.is_some() && self.eat("=")? {
            return self.id("a value after `=`").map(drop);
        }
        chain.clear();
        self.operand(first, scope, chain)?;
        if !self.is_at_link() {
            return self.describe(&chain.nodes);
        }
        let mut count = 0;
        while self.is_at_link() {
            self.builder.directed |= self.is_at("->");
            self.advance()?;
            let first = if self.next.is_id() { Some(self.advance()?) } else { None };
            self.operand(first, scope, chain)?;
            let [from, to] = chain.pair(chain.ends.len() - 1);
            count += from.len() * to.len();
            self.builder.check_capacity(count, at)?;
        }
        let mut weight = scope.weight;
        self.attributes(|key, value| weight.offer(key, &value.text, value.at))?;
        for [from, to] in (1..chain.ends.len()).map(|index| chain.pair(index)) {
            for &a in from {
                to.iter().try_for_each(|&b| self.builder.link([a, b], weight, at))?;
            }
        }
        Ok(())
    }

    /// Adds to the chain the list of nodes that begins with `first`, or else a subgraph.
    fn operand(&mut self, first: Option<Token>, scope: &Scope, chain: &mut Chain) -> Result<()> {
        match first {
            Some(first) => {
                chain.nodes.push(self.node(&first, scope)?);
                while self.eat(",")? {
                    let id = self.id("a node after `,`")?;
                    self.count_members(1)?;
                    chain.nodes.push(self.node(&id, scope)?);
                }
            }
            None => self.subgraph(scope, chain)?,
        }
        chain.ends.push(chain.nodes.len());
        Ok(())
    }

    fn node(&mut self, id: &Token, scope: &Scope) -> Result<u32> {
        let node = self.builder.mention(&id.text, id.at)?;
        if scope.depth > 0 {
            self.mentions.push(node);
        }
        // A port, then a compass point.
        for _ in 0..2 {
            if self.eat(":")? {
                self.id("a port after `:`")?;
            }
        }
        Ok(node)
    }

    fn subgraph(&mut self, outer: &Scope, chain: &mut Chain) -> Result<()> {
        if !self.is_at("subgraph") && !self.is_at("{") {
            return Err(self.next.instead_of("a node or a subgraph"));
        } else if outer.depth == NESTING {
            return Err(Problem::over_limit(self.next.at, NESTING, "levels of nesting"));
        }
        self.scopes += 1;
        let is_named = self.eat("subgraph")? && self.next.is_id();
        let key = if is_named { Some((outer.number, self.advance()?.text)) } else { None };
        let scope = Scope { number: self.scopes, depth: outer.depth + 1, weight: outer.weight };
        let known = key.as_ref().and_then(|key| self.named.remove(key));
        let mut subgraph = known.unwrap_or(Subgraph { scope, stretches: Vec::new() });
        let start = self.mentions.len();
        self.block(&mut subgraph.scope)?;
        subgraph.stretches.extend(Some(start..self.mentions.len()).filter(|stretch| !stretch.is_empty()));

        if self.is_at_link() || !chain.ends.is_empty() {
            let mut seen = HashSet::new();
            for stretch in &subgraph.stretches {
                self.count_members(stretch.len())?;
                chain.nodes.extend(self.mentions[stretch.clone()].iter().filter(|&&node| seen.insert(node)));
            }
        }
        self.named.extend(key.map(|key| (key, subgraph)));
        if self.named.len() > SUBGRAPHS {
            return Err(Problem::over_limit(self.next.at, SUBGRAPHS, "named subgraphs"));
        }
        Ok(())
    }

    /// Repeats and empty ends make no links, so the limit on links does not bound this work.
    fn count_members(&mut self, more: usize) -> Result<()> {
        self.members += more;
        if self.members > MEMBERS {
            return Err(Problem::over_limit(self.next.at, MEMBERS, "nodes in lists and in linked subgraphs"));
        }
        Ok(())
    }

    /// Reads the attributes of a node statement.
    fn describe(&mut self, nodes: &[u32]) -> Result<()> {
        let mut looks = Looks::default();
        let mut label = None;
        self.attributes(|key, value| {
            if !is_any(key, &["label"]) {
                return looks.offer(key, &value.text, YAxis::Up, value.at);
            }
            label = Some(label_text(value));
            Ok(())
        })?;
        for &node in nodes {
            let mut looks = looks.clone();
            // `\N` stands for the id, and alone it is Graphviz's default.
            if let Some(label) = label.as_ref().filter(|&label| label != "\\N") {
                let label = label.replacen("\\N", self.builder.ids()[node as usize].as_str(), 1);
                looks.offer("label", &label, YAxis::Up, self.next.at)?;
            }
            self.builder.describe(node, looks);
        }
        Ok(())
    }

    /// Any number of `[key=value, ...]`.
    fn attributes(&mut self, mut offer: impl FnMut(&str, &Token) -> Result<()>) -> Result<()> {
        while self.eat("[")? {
            while !self.eat("]")? {
                let key = self.id("an attribute or `]`")?;
                if !self.eat("=")? {
                    return Err(self.next.instead_of("`=` after the attribute's name"));
                }
                offer(&key.text, &self.id("a value after `=`")?)?;
                if !self.eat(",")? {
                    self.eat(";")?;
                }
            }
        }
        Ok(())
    }
}

/// The nodes of `a -- {b c} -- d`, kept until the attributes that follow it are known.
#[derive(Default)]
struct Chain {
    nodes: Vec<u32>,
    /// Where in `nodes` each operand ends.
    ends: Vec<usize>,
}

impl Chain {
    fn clear(&mut self) {
        self.nodes.clear();
        self.ends.clear();
    }

    /// The operand before this one, and this one.
    fn pair(&self, index: usize) -> [&[u32]; 2] {
        let start = index.checked_sub(2).map_or(0, |before| self.ends[before]);
        let middle = self.ends[index - 1];
        [&self.nodes[start..middle], &self.nodes[middle..self.ends[index]]]
    }
}

/// A label without its tags or line breaks.
fn label_text(value: &Token) -> String {
    let plain = if value.kind == Kind::Html {
        let texts = value.text.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text));
        texts.map(str::trim).filter(|text| !text.is_empty()).take(LABEL_CHARS).collect::<Vec<_>>().join(" ")
    } else {
        let text = shortened(&value.text, 2 * LABEL_CHARS);
        let unbroken = |part: &str| {
            ["\\n", "\\l", "\\r"].iter().fold(part.to_owned(), |part, end| part.replace(end, " "))
        };
        text.split("\\\\").map(unbroken).collect::<Vec<_>>().join("\\")
    };
    shortened(&entities::decode(&plain), LABEL_CHARS)
}
