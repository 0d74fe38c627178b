//! Goes through a file line by line, and accounts for every one.

use anyhow::{Context, Result, anyhow, ensure};

use super::found::{Form, Found, Number, echo};
use super::literal;
use super::names::{Name, Names, is_letter};
use super::sentence::{Line, Sentence};
use super::table::{self, Table};
use super::tokens::{Class, Token, Tokens};
use super::vocabulary::{Role, role};

/// What the last header or title said of the rows below it.
enum Section {
    Untitled,
    Table(Table),
    Fathers,
    Edges,
    /// Such as distances.
    Other,
}

struct Reader<'a> {
    names: &'a Names<'a>,
    found: &'a mut Found,
    section: Section,
    /// The node that a line such as `Process 3` has begun to describe.
    described: Option<Name>,
}

pub(super) fn read(text: &str, names: &Names, found: &mut Found) -> Result<()> {
    let mut reader = Reader { names, found, section: Section::Untitled, described: None };
    let mut rest = text;
    let header = first_header(text, names);
    reader.found.line = 1;
    while !rest.is_empty() {
        let number = reader.found.line;
        let length = if number < header { reader.preamble(rest) } else { reader.next(rest) };
        let length = length.with_context(|| format!("line {number}"))?;
        names.limits.rows.check(reader.found.rows.len()).with_context(|| format!("line {number}"))?;
        let (taken, after) = rest.split_at(length);
        reader.found.line = number + taken.matches('\n').count();
        rest = after;
    }
    Ok(())
}

/// The number of the line that is a header of fathers, if no line before it begins with a node; else 0.
fn first_header(text: &str, names: &Names) -> usize {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line, names));
    let mut before_nodes =
        lines.take_while(|(_, line)| !begins_with_node(line, names) && !line.contains(['{', '[']));
    let is_header = |line| Table::of(line, names).is_some_and(|table| table.form == Form::Pointer);
    before_nodes.find(|&(_, line)| is_header(line)).map_or(0, |(number, _)| number)
}

fn begins_with_node(line: &str, names: &Names) -> bool {
    let first = Tokens::of(line, names).next();
    first.is_some_and(|first| matches!(first.class, Class::Name(Name::Node(_))))
}

/// Blank lines, rules, comments and Markdown's fences.
fn is_blank(line: &str, names: &Names) -> bool {
    let line = line.trim();
    let first = line.split([' ', '\t', ',', ';']).next().unwrap_or_default();
    let is_fence = ["```", "~~~"].iter().any(|fence| line.starts_with(fence))
        && line.trim_matches(['`', '~']).trim().chars().all(is_letter);
    let is_comment = ["#", "//", "sep="].iter().any(|mark| line.starts_with(mark));
    let is_rule = !line.contains(|c: char| c.is_alphanumeric() || "[{".contains(c));
    (is_fence || is_comment || is_rule) && names.node(first).is_none()
}

/// `Node #3` has none.
fn without_comment(line: &str) -> &str {
    let is_comment = |&at: &usize| {
        line[..at].ends_with([' ', '\t', ',', ';'])
            && !line[at + 1..].starts_with(|c: char| c.is_ascii_digit() || c.is_uppercase())
    };
    &line[..line.match_indices('#').map(|(at, _)| at).find(is_comment).unwrap_or(line.len())]
}

/// The first line without its end, and its length with it.
fn first_line(text: &str) -> (&str, usize) {
    let length = text.find('\n').map_or(text.len(), |end| end + 1);
    (text[..length].trim_end_matches(['\n', '\r']), length)
}

impl<'a> Reader<'a> {
    /// Above a header a program may print anything, such as its input. Only pointers count there.
    fn preamble(&mut self, rest: &str) -> Result<usize> {
        let (text, length) = first_line(rest);
        if !is_blank(text, self.names) {
            match Line::of(Tokens::of_line(text, self.names)?).understand() {
                Sentence::Pointer(child, father) => self.found.point(child, father),
                Sentence::Root(root) => self.found.name_root(&root)?,
                _ => self.found.skip(),
            }
        }
        Ok(length)
    }

    /// Reads a line, or the lines of one bracketed value, and returns their length.
    fn next(&mut self, rest: &str) -> Result<usize> {
        let (text, length) = first_line(rest);
        if is_blank(text, self.names) || self.row(text) {
            return Ok(length);
        }
        if let Some(length) = self.literal(rest, text)? {
            return Ok(length);
        }
        match Table::of(text, self.names) {
            Some(table) => self.section = Section::Table(table),
            None => self.sentence(without_comment(text))?,
        }
        Ok(length)
    }

    /// A row of the present table, or two plain names.
    fn row(&mut self, text: &str) -> bool {
        if let Section::Table(table) = &mut self.section {
            return table.read(text, self.names, self.found);
        }
        let (cells, _) = table::cells(text, self.names);
        let mut words: Vec<_> = cells.iter().map(|cell| table::plain(cell, self.names)).collect();
        // A spreadsheet pads its rows with empty cells.
        words.truncate(words.iter().rposition(|word| !word.is_empty()).map_or(0, |last| last + 1).max(2));
        let [a, b] = words[..] else { return false };
        let (Some(a), Some(b)) = (self.names.node(a), self.names.known(b)) else { return false };
        let form = if text.contains("->") || text.contains(": ") { Form::Directed } else { Form::Bare };
        self.pair(form, [Name::Node(a), b], None)
    }

    /// Takes two names in the light of the title above them, unless they cannot be what it says.
    fn pair(&mut self, form: Form, mut ends: [Name; 2], number: Option<Number>) -> bool {
        let form = match &self.section {
            Section::Other => {
                self.mention(ends.iter().filter_map(Name::node));
                self.found.skip();
                return true;
            }
            Section::Fathers if form != Form::Edge => Form::Pointer,
            Section::Edges if form == Form::Bare => Form::Edge,
            Section::Table(table) => {
                match table.ends {
                    [0, 1] => {}
                    [1, 0] => ends.reverse(),
                    _ => return false,
                }
                table.form
            }
            _ => form,
        };
        self.found.push(form, ends, number);
        true
    }

    /// A bracketed value that runs to the end of a line, with at most a label before it.
    fn literal(&mut self, rest: &str, text: &str) -> Result<Option<usize>> {
        let mut tokens = Tokens::of(rest, self.names);
        let mut label = Role::Filler;
        let open = loop {
            let Some(token) = tokens.next() else { return Ok(None) };
            match token.class {
                Class::Word(role) => label = label.min(role),
                Class::Mark(':') => {}
                Class::Mark('[' | '{' | '(') => break token,
                _ => return Ok(None),
            }
        };
        let is_open = text.matches(['[', '{']).count() > text.matches([']', '}']).count();
        let value = literal::parse(open, &mut tokens, self.names.limits.pieces)?;
        ensure!(value.is_some() || !is_open, "expected a JSON report, or another value whose brackets close");
        let (after, end) = first_line(tokens.rest);
        let Some(value) = value.filter(|_| after.trim_matches([' ', '\t', ',', ';']).is_empty()) else {
            return Ok(None);
        };
        let label = match (label, &self.section) {
            (Role::Filler, Section::Fathers) => Role::Father,
            (Role::Filler, Section::Other) => Role::Listing,
            _ => label,
        };
        match (label, value.flat()) {
            (Role::Measure | Role::Listing | Role::Weight, _) => self.found.skip(),
            (_, Some(words))
                if literal::read_array(&words, label == Role::Father, self.names, self.found) => {}
            // One tuple, or a remark.
            (_, Some(_)) if !is_open => return Ok(None),
            (Role::Unknown, _) => {
                anyhow::bail!("cannot tell what {} holds; call it `parents` or `edges`", echo(text))
            }
            _ => literal::Reader { names: self.names, found: self.found }.read(&value, label)?,
        }
        Ok(Some(rest.len() - tokens.rest.len() + end))
    }

    fn sentence(&mut self, text: &str) -> Result<()> {
        let tokens = Tokens::of_line(text, self.names)?;
        if self.names_only(&tokens) {
            return Ok(());
        }
        let is_title = !tokens.iter().any(Token::is_value);
        let mut line = Line::of(tokens);
        let is_understood = match line.understand() {
            Sentence::Pointer(child, father) => {
                self.found.point(child, father);
                true
            }
            Sentence::Father(father) if is_title && self.described.is_none() => {
                father == Name::Nobody && self.title(text)
            }
            Sentence::Father(father) => {
                self.described.take().map(|child| self.found.point(child, father)).is_some()
            }
            Sentence::Pairs(pairs) => {
                pairs.into_iter().all(|(form, ends, number)| self.pair(form, ends, number))
            }
            Sentence::Root(root) => self.found.name_root(&root).map(|()| true)?,
            Sentence::Node(name) => {
                self.mention(name.node().into_iter().chain(line.unexplained.iter().copied()));
                self.described = Some(name);
                true
            }
            Sentence::Nothing if is_title => self.title(text),
            Sentence::Nothing => {
                self.found.skip();
                return Ok(());
            }
            Sentence::Unclear => false,
        };
        if is_understood { line.record_fields(self.found) } else { self.leftover(text, &line) }
    }

    /// A line of one name, or of every node's father in turn.
    fn names_only(&mut self, tokens: &[Token]) -> bool {
        let label = tokens.iter().map_while(|token| match token.class {
            Class::Word(role) => Some(role),
            Class::Mark(':') => Some(Role::Filler),
            _ => None,
        });
        let items = tokens[label.clone().count()..].iter().filter(|token| !token.is_mark(","));
        match (label.min(), &items.collect::<Vec<_>>()[..]) {
            (None, [only]) if only.is_value() => {
                self.found.push(Form::Lone, [self.names.any(&only.text), Name::Nobody], None);
                true
            }
            (None, [only, mark]) if only.is_value() && mark.is_mark(":>") => {
                self.pair(Form::Directed, [self.names.any(&only.text), Name::Nobody], None)
            }
            (label @ (None | Some(Role::Father)), items @ [_, _, _, ..]) => {
                let is_called_fathers =
                    label.is_some() || matches!(self.section, Section::Fathers) && items.len() > 3;
                // Without a label, `0 -1 0` is more likely a row with a depth.
                (is_called_fathers || items[0].name() == Some(&Name::Nobody))
                    && literal::read_array(items, is_called_fathers, self.names, self.found)
            }
            _ => false,
        }
    }

    /// A line of words, which may say what the rows below it are.
    fn title(&mut self, text: &str) -> bool {
        let roles: Vec<_> =
            text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(role).collect();
        let has = |role| roles.contains(&role);
        // Where ids are words, two unknown ones after a row may be another row.
        if roles == [Role::Unknown; 2] && !self.names.are_numerals && !self.found.rows.is_empty() {
            return false;
        }
        let is_plain = !has(Role::Unknown) && !has(Role::Weight);
        match () {
            () if has(Role::Father) && !has(Role::Child) => self.section = Section::Fathers,
            () if has(Role::Edges) || has(Role::Edge) => self.section = Section::Edges,
            () if is_plain && (has(Role::Measure) || has(Role::Listing)) => self.section = Section::Other,
            () if matches!(self.section, Section::Other) => self.section = Section::Untitled,
            () => {}
        }
        self.found.skip();
        true
    }

    fn mention(&mut self, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            self.found.mentioned.add(node, self.found.line);
        }
    }

    /// A line that has no shape we know. It is skipped only if it cannot hold a pointer.
    fn leftover(&mut self, text: &str, line: &Line) -> Result<()> {
        let (cells, _) = table::cells(text, self.names);
        if let [a, b] = &cells[..]
            && let Some(ends) =
                table::pair(table::plain(a, self.names), table::plain(b, self.names), self.names)
            && self.pair(Form::Bare, ends, None)
        {
            return Ok(());
        }
        let nodes: Vec<_> = line
            .values()
            .filter_map(|value| value.name()?.node())
            .chain(line.unexplained.iter().copied())
            .collect();
        let is_wordless = !line.tokens.iter().any(|token| matches!(token.class, Class::Word(_)));
        // `ghost 3` may be a row, but `Assignment 2` above the rows is a title, and `bytes 20` a total.
        let is_like_row = matches!(&cells[..], [first, _] if role(first) == Role::Unknown);
        let is_capitalized = text.trim_start().starts_with(char::is_uppercase);
        let could_hold_pointer = match nodes.len() {
            _ if is_wordless && matches!(self.section, Section::Other) => false,
            0 => {
                let is_total =
                    is_capitalized || cells.last().is_some_and(|last| last.starts_with(char::is_numeric));
                is_like_row && (!is_total || text.contains("->"))
                    || is_wordless && line.values().count() > 1
                    || line.values().next().is_none()
            }
            1 => {
                begins_with_node(text, self.names)
                    || is_like_row && !(is_capitalized && self.found.rows.is_empty())
            }
            _ => true,
        };
        if could_hold_pointer || line.has(Role::Father) && !line.has(Role::Root) {
            return Err(anyhow!(
                "cannot understand {}. Expected `node father`, or an edge such as `0 - 1`. Quote an id that has \
                 spaces; with more columns, put a header such as `node,father,layer` first; begin any other \
                 line with `#`",
                echo(text)
            ));
        }
        self.mention(nodes.into_iter());
        self.found.skip();
        Ok(())
    }
}
