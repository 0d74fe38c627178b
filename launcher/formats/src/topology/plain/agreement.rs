//! Holds the counts and the root that a file states against the graph that was read below them.

use super::parts::Parts;
use super::stated::Stated;
use crate::topology::builder::Builder;
use crate::topology::format::Format;
use crate::topology::lines::{whole_number, words};
use crate::topology::problem::{Problem, Result};
use crate::words::count;

impl<'a> Parts<'_, 'a> {
    /// What the head may mean, together with a root on a line of its own.
    pub(super) fn meanings(&self) -> impl Iterator<Item = Stated<'a>> {
        let root = Stated { root: self.root, ..Stated::default() };
        self.head.meanings.iter().filter_map(move |meaning| meaning.and(root))
    }

    /// Holds the head against what was read, with either count of its links, and sets the root.
    /// Rows of links cannot show a node that has none, so there the count may add such nodes.
    pub(super) fn agree(&self, builder: &mut Builder, links: [usize; 2], body: Format) -> Result<Stated<'a>> {
        let found = builder.ids().len();
        let is_guessed = self.head.meanings.len() > 1 && self.root.is_none() && body == Format::Edges;
        // A count of links that is too high must not pass for a root, nor must a wrong count of nodes.
        let may_be_root = |stated: &Stated, root: &str| match whole_number(root).filter(|_| is_guessed) {
            Some(root) if stated.nodes.is_none() || stated.nodes != self.head.nodes() => {
                root < 2 && stated.nodes.is_none()
            }
            Some(root) if stated.links.is_none() => root <= links[0] || root >= found * found,
            _ => true,
        };
        // Where a node is called `root`, `root a` is a link.
        let is_link = |root: &str| {
            let line = self.body.text[..self.body.at(root)].rsplit('\n').next().unwrap_or("");
            words(line).next().is_some_and(|word| whole_number(word).is_none() && builder.get(word).is_some())
                && !line.contains([':', '='])
        };
        let holds = |stated: &Stated| {
            stated.links.is_none_or(|stated| links.contains(&stated))
                && stated.root.is_none_or(|root| {
                    builder.get(root).is_some() && may_be_root(stated, root) && !is_link(root)
                })
        };
        let mut meanings: Vec<Stated> = self.meanings().filter(holds).collect();
        // Nobody needs a count of links to read a matrix.
        meanings.sort_by_key(|stated| body == Format::Matrix && stated.links.is_some());
        let exact = meanings.iter().find(|stated| stated.nodes.is_none_or(|nodes| nodes == found));
        let with_more_nodes =
            meanings.iter().filter(|_| body == Format::Edges && self.nodes.ids.is_empty()).find(|stated| {
                stated.nodes.is_some_and(|nodes| {
                    (stated.links.is_some() || nodes <= 2 * found) && self.first_id(builder, nodes).is_some()
                })
            });
        let stated = *exact.or(with_more_nodes).ok_or_else(|| self.disagreement(found, links[0], body))?;
        if let Some(nodes) = stated.nodes.filter(|&nodes| nodes > found) {
            let first = self.first_id(builder, nodes).unwrap_or(0);
            let is_open = first == 1 && builder.get(&nodes.to_string()).is_none();
            builder.number_nodes(first, nodes, self.head.at)?;
            let hint = if is_open { "; if ids begin at 0, pass --first-id 0" } else { "" };
            builder.notes.push(format!("added {} that no link mentions{hint}", count(nodes - found, "node")));
        }
        if let Some(root) = stated.root.and_then(|root| builder.get(root)) {
            builder.root = root;
        }
        Ok(stated)
    }

    /// 0 or 1, if all ids are among so many numbers from there on.
    pub(super) fn first_id(&self, builder: &Builder, nodes: usize) -> Option<usize> {
        let first = self
            .reading
            .first_id
            .map_or(usize::from(builder.get("0").is_none() && !builder.ids().is_empty()), usize::from);
        let is_within = |id: &str| {
            let is_plain = id == "0" || !id.starts_with('0');
            whole_number(id).is_some_and(|id| is_plain && id >= first && id - first < nodes)
        };
        builder.ids().iter().all(|id| is_within(id.as_str())).then_some(first)
    }

    fn disagreement(&self, nodes: usize, links: usize, body: Format) -> Problem {
        let stated = self.meanings().min_by_key(|stated| body == Format::Matrix && stated.links.is_some());
        let stated = stated.unwrap_or_default();
        let (promised, found, noun) = match (stated.links, stated.nodes) {
            (Some(promised), _) if promised != links => (promised, links, "link"),
            (_, Some(promised)) if promised != nodes => (promised, nodes, "node"),
            _ => {
                let root = stated.root.or(self.root).unwrap_or(self.head.line);
                return self.body.expected("the id of a node as the root", root);
            }
        };
        Problem::miscounted(self.head.at, promised, found, noun)
    }
}
