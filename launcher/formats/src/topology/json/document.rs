//! Where in a JSON document the nodes and the links are.

use super::{Link, Reader, is_number};
use crate::topology::limits::{LINKS, NODES};
use crate::topology::problem::{Problem, Result};
use crate::topology::{Reading, foreign, plain};

const NODE_KEYS: [&str; 3] = ["nodes", "vertices", "processes"];
const LINK_KEYS: [&str; 4] = ["links", "edges", "arcs", "connections"];
const MATRIX_KEYS: [&str; 3] = ["matrix", "adjacency_matrix", "adjacencyMatrix"];
const LIST_KEYS: [&str; 5] = ["adjacency", "adjacency_list", "adjacencyList", "neighbors", "neighbours"];

impl<'a> Reader<'a, '_> {
    pub(super) fn document(&mut self, top: &'a str, reading: &Reading) -> Result<()> {
        if top.starts_with('[') {
            return self.elements(top, reading);
        } else if !top.starts_with('{') {
            return Err(Problem::expected(
                self.json.at(top),
                "an object with `nodes` and `links`",
                Some(top),
            ));
        }
        let (mut object, mut graph) = (top, self.json.entries(top, NODES, "keys in an object")?);
        // Cytoscape and the JSON Graph Format go one level down.
        if let (None, Some(inner)) =
            (graph.get(&NODE_KEYS).or(graph.get(&LINK_KEYS)), graph.get(&["elements", "graph"]))
        {
            if inner.starts_with('[') {
                return self.elements(inner, reading);
            } else if inner.starts_with('{') {
                (object, graph) = (inner, self.json.entries(inner, NODES, "keys in an object")?);
            }
        }
        self.builder.directed = graph.get(&["directed"]) == Some("true");
        self.builder.may_be_directed = graph.get(&["directed"]).is_none();
        // The later keys count only where the usual ones are missing.
        let link_keys = if graph.get(&LINK_KEYS[..2]).is_some() { &LINK_KEYS[..2] } else { &LINK_KEYS };
        let lists: Vec<&str> = graph.all(link_keys).filter(|list| !is_empty_list(list)).collect();
        if let [_, second, ..] = lists[..] {
            return Err(Problem::at(
                self.json.at(second),
                "a second list of links; expected `links` or `edges`, once",
            ));
        } else if let Some(second) = graph.all(&["nodes"]).nth(1) {
            return Err(Problem::at(self.json.at(second), "a second list of nodes; expected `nodes` once"));
        }
        let nodes = graph.get(&NODE_KEYS);
        let matrix = graph.get(&MATRIX_KEYS);
        let adjacency = graph.get(&LIST_KEYS);
        if let Some(list) = lists.first().copied().or(graph.get(link_keys)) {
            let links = self.links(list)?;
            match nodes {
                Some(count) if is_number(count) => self.count_and_links(count, links, reading)?,
                Some(nodes) => {
                    self.nodes(nodes, &links).and_then(|()| self.listed_links(links, reading.ends))?
                }
                None => self.bare_links(links)?,
            }
        } else if let Some(rows) = matrix.or(adjacency).filter(|rows| rows.starts_with('[')) {
            nodes.filter(|nodes| !is_number(nodes)).map_or(Ok(()), |nodes| self.nodes(nodes, &[]))?;
            let lists = self.json.list(rows, NODES, "rows")?;
            if matrix.is_some() {
                plain::read_matrix(self.json.0, rows, reading, self.builder)?;
            } else if lists.len() == self.builder.ids().len()
                && (rows.contains('{') || !rows.contains(char::is_numeric))
            {
                self.lists(lists.into_iter())?;
                self.builder.check_declared()?;
            } else {
                return Err(Problem::at(
                    self.json.at(rows),
                    "expected a list of objects for each of `nodes`; name a matrix `matrix`",
                ));
            }
        } else if let Some(lists) =
            adjacency.filter(|lists| lists.starts_with('{') && nodes.is_none_or(is_number))
        {
            self.lists_by_id(lists, reading)?;
        } else if graph.get(&["children"]).is_some() {
            return Err(foreign::refusal("a JSON tree"));
        } else if nodes.is_none() && graph.0.iter().all(|(_, value)| value.starts_with(['[', '{'])) {
            return self.lists_by_id(object, reading);
        } else {
            return Err(Problem::at(self.json.at(top), "expected `links` or `edges` in this object"));
        }
        Ok(())
    }

    /// Links, with Cytoscape's nodes among them.
    fn elements(&mut self, list: &'a str, reading: &Reading) -> Result<()> {
        let is_node = |element: &&'a str| {
            let fields = element.starts_with('{').then(|| self.json.object(element, "").ok()).flatten();
            let data = fields.and_then(|fields| self.json.object(fields.get(&["data"])?, "").ok());
            data.is_some_and(|data| data.get(&["id"]).is_some() && data.get(&["source", "target"]).is_none())
        };
        let (nodes, links): (Vec<_>, Vec<_>) =
            self.json.list(list, LINKS, "links")?.into_iter().partition(is_node);
        let links = links.into_iter().map(|link| self.link(link)).collect::<Result<Vec<_>>>()?;
        if nodes.is_empty() {
            return self.bare_links(links);
        }
        self.node_list(nodes, &links)?;
        self.listed_links(links, reading.ends)
    }

    fn count_and_links(&mut self, count: &'a str, links: Vec<Link<'a>>, reading: &Reading) -> Result<()> {
        let at = self.json.at(count);
        let nodes = count
            .parse()
            .map_err(|_| Problem::expected(at, "a list of nodes, or their number", Some(count)))?;
        self.bare_links(links)?;
        let first = reading.first_id.map_or(usize::from(self.builder.get("0").is_none()), usize::from);
        let found = self.builder.ids().len();
        if found > 0 && found < nodes {
            self.builder.number_nodes(first, nodes, at)?;
        }
        if self.builder.ids().len() == nodes {
            Ok(())
        } else {
            Err(Problem::miscounted(at, nodes, found, "node"))
        }
    }
}

fn is_empty_list(value: &str) -> bool {
    value.strip_prefix('[').is_some_and(|rest| rest.trim_start() == "]")
}
