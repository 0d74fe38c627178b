//! A header that names columns, and the rows below it.

use super::found::{Form, Found, Number};
use super::names::{Name, Names};
use super::tokens::{Token, Tokens};
use super::vocabulary::{Role, role};

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

pub(super) struct Table {
    /// [`Form::Pointer`] or [`Form::Edge`].
    pub(super) form: Form,
    /// The columns of the node and its father, or of an edge's ends.
    pub(super) ends: [usize; 2],
    weight: Option<usize>,
    columns: Vec<String>,
    /// pandas prints each row's number under a blank in the header. This is the next such number.
    index: Option<usize>,
}

/// A row's cells, empty ones included, if it has a separator; else its words. What stands in quotes
/// or brackets is never split. A line of too many has none, so it is left to the other readers.
pub(super) fn cells(row: &str, names: &Names) -> (Vec<String>, bool) {
    let row = row.trim_matches(' ');
    let row = row.strip_prefix('|').map_or(row, |row| row.strip_suffix('|').unwrap_or(row));
    let most = names.limits.pieces.most;
    let mut cells = split(row, most, |c| SEPARATORS.contains(&c));
    let is_separated = cells.len() != 1;
    if !is_separated {
        cells = split(row, most, char::is_whitespace);
    }
    let is_name = |cell: &str| names.node(cell).is_some();
    cells
        .retain(|cell| is_name(cell) || !matches!(&**cell, "->" | ":") && (is_separated || !cell.is_empty()));
    // In a table of commas, `#N/A` is a cell.
    let is_comment =
        |cell: &String| cell.starts_with(if is_separated { "# " } else { "#" }) && !is_name(cell);
    cells.truncate(cells.iter().position(is_comment).filter(|&at| at > 0).unwrap_or(usize::MAX));
    (cells, is_separated)
}

/// Programs align columns with several tabs. A blank first cell is the name of pandas's index.
fn drop_alignment(cells: &mut Vec<String>, row: &str) {
    if row.contains('\t') && !row.contains([',', ';', '|']) {
        let mut is_first = true;
        cells.retain(|cell| std::mem::take(&mut is_first) || !cell.is_empty());
    }
}

fn split(row: &str, most: usize, separates: impl Fn(char) -> bool) -> Vec<String> {
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut depth = 0_usize;
    let mut chars = row.chars().peekable();
    while let Some(c) = chars.next() {
        if cells.len() >= most {
            return Vec::new();
        }
        match c {
            '"' | '\'' if cell.is_empty() => {
                // A doubled quote stands for itself.
                while let Some(inside) =
                    chars.next().filter(|&next| next != c || chars.next_if_eq(&c).is_some())
                {
                    cell.push(inside);
                }
            }
            _ if depth == 0 && separates(c) => cells.push(std::mem::take(&mut cell).trim_end().to_owned()),
            _ if cell.is_empty() && c.is_whitespace() => {}
            _ => {
                depth =
                    (depth + usize::from("([{".contains(c))).saturating_sub(usize::from(")]}".contains(c)));
                cell.push(c);
            }
        }
    }
    cells.push(cell.trim_end().to_owned());
    cells
}

impl Table {
    /// Also from a title that ends in a header, such as `BFS tree (parent -> child):`.
    pub(super) fn of(line: &str, names: &Names) -> Option<Table> {
        // A header is copied several times, and no real one comes near the limit.
        if line.len() > names.limits.pieces.most {
            return None;
        }
        let bracketed = line.rsplit_once('(').and_then(|(_, rest)| Some(rest.split_once(')')?.0));
        let mut table = bracketed.into_iter().chain([line]).find_map(|header| {
            let (mut columns, is_separated) = cells(header, names);
            if is_separated {
                drop_alignment(&mut columns, header);
                return Table::with(columns, names);
            }
            // Two spaces part the columns of `Node ID  Parent ID`.
            let wide: Vec<_> =
                header.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(Into::into).collect();
            columns.retain(|column| role(column) != Role::Filler);
            // `Parent of each node` is a title.
            let mut up_to_nodes =
                columns.iter().map(|column| role(column)).take_while(|&role| role != Role::Node);
            if up_to_nodes.any(|role| role == Role::Of) {
                return None;
            }
            let merged =
                columns.iter().filter(|column| !column.eq_ignore_ascii_case("id")).cloned().collect();
            let is_suffix = columns.first().is_some_and(|first| !first.eq_ignore_ascii_case("id"));
            let merged = is_suffix.then_some(merged);
            [Some(wide), merged, Some(columns)]
                .into_iter()
                .flatten()
                .find_map(|columns| Table::with(columns, names))
        })?;
        table.index = line.starts_with(' ').then_some(0);
        Some(table)
    }

    fn with(columns: Vec<String>, names: &Names) -> Option<Table> {
        let roles: Vec<_> = columns.iter().map(|column| role(column)).collect();
        // `Node 1 parent 0` is no header, but a later column may be called `w` beside a node of that name.
        let is_value =
            |token: Token| token.is_number() || token.name().is_some_and(|name| name.node().is_some());
        let has_value = |(at, column): (usize, &String)| {
            Tokens::of(column, names).any(is_value) && (at < 2 || !column.chars().all(char::is_alphabetic))
        };
        if columns.iter().enumerate().any(has_value) {
            return None;
        }
        let all = |wanted: &'static [Role]| {
            (0..roles.len()).filter(|&at| wanted.contains(&roles[at])).collect::<Vec<_>>()
        };
        let node = all(&[Role::Node, Role::Child]).first().or(all(&[Role::End]).first()).copied();
        let (form, ends) = match (&all(&[Role::Father])[..], node, &all(&[Role::End])[..]) {
            (&[father, ..], Some(node), _) => (Form::Pointer, [node, father]),
            (&[1], None, _) => (Form::Pointer, [0, 1]),
            (&[0], None, _) if roles == [Role::Father, Role::Listing] => (Form::Pointer, [1, 0]),
            (&[], _, &[a, b]) if b == a + 1 => (Form::Edge, [a, b]),
            _ => return None,
        };
        let weight = all(&[Role::Weight]).first().copied().filter(|_| form == Form::Edge);
        Some(Table { form, ends, weight, columns, index: None })
    }

    /// Takes the line if it is a row of this table.
    pub(super) fn read(&mut self, line: &str, names: &Names, found: &mut Found) -> bool {
        let (mut cells, is_separated) = cells(line, names);
        let width = self.columns.len();
        if cells.len() < 2 {
            return false;
        } else if cells.len() > width {
            drop_alignment(&mut cells, line);
        }
        let is_numbered =
            |&next: &usize| !is_separated && cells.len() == width + 1 && cells[0] == next.to_string();
        match self.index {
            Some(next) if is_numbered(&next) => {
                cells.remove(0);
                self.index = Some(next + 1);
            }
            Some(1..) => return false,
            _ => self.index = None,
        }
        let word = |column: usize| cells.get(column).map_or("", |cell| plain(cell, names));
        let [a, b] = self.ends.map(word);
        let last = self.ends[0].max(self.ends[1]);
        // A blank cell leaves no trace among spaces, and shifts the cells after it.
        let is_aligned = match cells.len().cmp(&width) {
            std::cmp::Ordering::Equal => true,
            std::cmp::Ordering::Less if is_separated => true,
            std::cmp::Ordering::Less => {
                last == 1 || b.is_empty() && names.node(a) == Some(names.topology.root)
            }
            std::cmp::Ordering::Greater if is_separated => {
                cells[width..].iter().all(String::is_empty) || last == 1 && width > 2
            }
            std::cmp::Ordering::Greater => last == 1 && width > 2,
        };
        let Some(ends) = pair(a, b, names).filter(|ends| is_aligned && ends[0] != Name::Nobody) else {
            return false;
        };
        found.push(self.form, ends, self.weight.and_then(|column| Number::parse(word(column), true)));
        if found.rows.len() < 3 {
            let is_read = |at: &usize| self.ends.contains(at) || self.weight == Some(*at);
            (0..width).filter(|at| !is_read(at)).for_each(|at| found.ignore(&self.columns[at]));
        }
        true
    }
}

/// A cell without the colon of `3: 1`, or Markdown's emphasis.
pub(super) fn plain<'c>(cell: &'c str, names: &Names) -> &'c str {
    if names.node(cell).is_some() { cell } else { cell.trim_end_matches(':').trim_matches(['*', '`']) }
}

/// Two cells as names. Beside a node, a word that we do not know is taken for a wrong name, except in
/// `Bytes 3`, which may be a total, and after the root, where it may mean that there is no father.
pub(super) fn pair(a: &str, b: &str, names: &Names) -> Option<[Name; 2]> {
    let name = |word: &str, other: &str, is_doubtful: bool| {
        let is_word = || role(word) == Role::Unknown && !word.contains(|c| "()[]{}:=<>".contains(c));
        let is_unknown = || names.node(other).is_some() && !is_doubtful && is_word();
        names.likely(word).or_else(|| is_unknown().then(|| Name::unknown(word)))
    };
    let is_total = b.parse::<f64>().is_ok() && a.chars().count() > 1;
    let is_roots = names.node(a) == Some(names.topology.root);
    Some([name(a, b, is_total)?, name(b, a, is_roots)?])
}
