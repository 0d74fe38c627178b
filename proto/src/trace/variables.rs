//! How an algorithm shows its state.

use std::fmt::Display;

use super::NodeView;
use crate::model::Port;

/// Collects an algorithm's variables, writing ports as the neighbors behind them.
pub(crate) struct Variables<'a> {
    pub(super) neighbor: &'a dyn Fn(Port) -> String,
    pub(super) view: NodeView,
}

impl Variables<'_> {
    /// A hub's sets would otherwise make a trace quadratic in its degree.
    pub(crate) const MOST_ITEMS: usize = 24;

    pub(crate) fn value(&mut self, name: impl Display, value: impl Display) {
        self.view.variables.push((name.to_string(), value.to_string()));
    }

    pub(crate) fn optional(&mut self, name: impl Display, value: Option<impl Display>) {
        match value {
            Some(value) => self.value(name, value),
            None => self.value(name, "none"),
        }
    }

    pub(crate) fn port(&mut self, name: impl Display, port: Option<Port>) {
        self.optional(name, port.map(|port| self.neighbor(port)));
    }

    pub(crate) fn ports(&mut self, name: impl Display, ports: impl IntoIterator<Item = Port>) {
        let mut ports = ports.into_iter();
        let mut names: Vec<_> =
            ports.by_ref().take(Self::MOST_ITEMS).map(|port| self.neighbor(port)).collect();
        if ports.next().is_some() {
            names.push("…".into());
        }
        self.value(name, format_args!("{{{}}}", names.join(", ")));
    }

    /// Draws the node inside the region of this name, with all others that name it.
    pub(crate) fn region(&mut self, name: impl Display) {
        self.view.regions.push(name.to_string());
    }

    /// Puts a mark of the algorithm's guide on these links.
    pub(crate) fn links(&mut self, mark: &str, ports: impl IntoIterator<Item = Port>) {
        for port in ports.into_iter().take(Self::MOST_ITEMS) {
            self.view.links.push((port, mark.into()));
        }
    }

    /// The same for those that pass a test, among the first few of a node of this degree.
    pub(crate) fn links_where(&mut self, mark: &str, degree: Port, test: impl Fn(Port) -> bool) {
        self.links(mark, (0..degree).take(Self::MOST_ITEMS).filter(|&port| test(port)));
    }

    /// Writes the layer beside the node, and draws the node in that layer's strip.
    pub(crate) fn layer(&mut self, layer: Option<u32>) {
        self.view.layer = layer.or(self.view.layer);
    }

    /// Writes this beside the node.
    pub(crate) fn tag(&mut self, text: impl Display) {
        self.view.tag = Some(text.to_string());
    }

    /// The node's copy of a neighbor's register.
    pub(crate) fn copy(&mut self, register: &str, port: Port, value: Option<impl Display>) {
        let name = format!("read_{register}[{}]", self.neighbor(port));
        self.view.copies.push((name, value.map_or("none".into(), |value| value.to_string())));
    }

    /// A line that a user's program printed.
    pub(crate) fn printed(&mut self, line: &str) {
        self.view.printed.push(line.into());
    }

    pub(crate) fn neighbor(&self, port: Port) -> String {
        (self.neighbor)(port)
    }
}
