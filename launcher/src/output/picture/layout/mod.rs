//! Where each node, link and label goes. The same topology always gives the same drawing, in the
//! pictures and in the page.

mod labels;
mod place;
mod point;
mod stress;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};
pub(super) use point::Point;
use serde::Serialize;

use crate::input::topology::Topology;
use crate::terminal::progress::Progress;
use crate::terminal::words::{count, grouped};

/// The largest graph that is laid out for a picture or a page.
const PICTURE_NODES: usize = 20_000;
const PICTURE_LINKS: usize = 100_000;

/// Links bend around nodes only while nodes times links is at most this.
const BENT_PAIRS: usize = 2_000_000;

/// The longest label in a picture.
const LABEL_LETTERS: usize = 28;

/// The shape of a screen or a figure.
const ASPECT: f64 = 1.7;

/// All in pixels, at the size that is comfortable to read.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Drawing {
    pub(super) size: Point,
    /// The usual distance from a node to the next.
    spacing: f64,
    pub(super) radius: f64,
    pub(super) font: f64,
    /// Whether every id is short enough to go inside its node.
    pub(super) ids_fit: bool,
    /// By node.
    pub(super) points: Vec<Point>,
    pub(super) labels: Vec<Option<Label>>,
    /// By link: how far its middle swings aside, to keep clear of other nodes.
    bends: Vec<f64>,
}

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct Label {
    pub(super) text: String,
    /// A direction from the node, or `None` if there is no room.
    pub(super) side: Option<[i8; 2]>,
}

/// A generous guess, in ems.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |letter| match letter {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | ';' => 0.32,
        'm' | 'w' | 'A'..='Z' => 0.75,
        '\u{1100}'.. => 1.0,
        _ => 0.57,
    };
    text.chars().map(width).sum()
}

impl Drawing {
    pub(crate) fn of(topology: &Topology) -> Result<Drawing> {
        let graph = &topology.graph;
        ensure!(
            graph.node_count() <= PICTURE_NODES && graph.links().len() <= PICTURE_LINKS,
            "{} and {} are too many to draw; the most is {} and {}. --dot, --trace and --json have no such limit",
            count(graph.node_count(), "node"),
            count(graph.links().len(), "link"),
            grouped(PICTURE_NODES as u64),
            grouped(PICTURE_LINKS as u64),
        );
        let _progress = Progress::doing(&format!("laying out {}", count(graph.node_count(), "node")));
        let points = place::points(topology);
        let ids_fit = graph.ids().iter().all(|id| text_width(id.as_str()) < 1.8);
        let labels: Vec<_> = (0..graph.node_count()).map(|node| label(topology, node, ids_fit)).collect();
        let (_, Point(width, height)) = Point::bounds(points.iter().copied());
        let tightest = if labels.iter().any(Option::is_some) { 84.0 } else { 64.0 };
        let spacing = (900.0 / width.max(height * ASPECT)).clamp(tightest, 150.0);
        let mut drawing = Drawing {
            size: Point::default(),
            spacing,
            radius: (0.2 * spacing).min(if ids_fit { 22.0 } else { 17.0 }),
            font: 19.0,
            ids_fit,
            points: points.into_iter().map(|point| point * spacing).collect(),
            labels,
            bends: vec![0.0; graph.links().len()],
        };
        let links = || graph.links().iter().map(|ends| ends.map(|end| end as usize)).enumerate();
        if graph.node_count() * graph.links().len() <= BENT_PAIRS {
            drawing.bends = links().map(|(_, ends)| drawing.bend(ends)).collect();
        }
        drawing.place_labels(graph);
        drawing.frame(links().map(|(link, ends)| Point::along(drawing.curve(ends, link), 0.5)).collect());
        Ok(drawing)
    }

    /// A link as a quadratic Bézier curve.
    pub(super) fn curve(&self, ends: [usize; 2], link: usize) -> [Point; 3] {
        self.bent(ends, self.bends[link])
    }

    /// The same for two nodes that no link joins.
    pub(super) fn curve_between(&self, ends: [usize; 2]) -> [Point; 3] {
        let is_small = self.points.len() * self.points.len() <= BENT_PAIRS;
        self.bent(ends, if is_small { self.bend(ends) } else { 0.0 })
    }

    fn bent(&self, ends: [usize; 2], bend: f64) -> [Point; 3] {
        let [a, b] = ends.map(|end| self.points[end]);
        [a, (a + b) * 0.5 + (b - a).across() * (2.0 * bend / (b - a).length().max(1e-9)), b]
    }

    /// The slightest bend at which a link seems to end at no other node, as a torus's would.
    fn bend(&self, ends: [usize; 2]) -> f64 {
        let [a, b] = ends.map(|end| self.points[end]);
        let way = b - a;
        let length = (b - a).length().max(1e-9);
        let ahead_and_aside = |&point: &Point| {
            let (Point(x, y), Point(dx, dy)) = (point - a, way * (1.0 / length));
            ((x * dx + y * dy) / length, y * dx - x * dy)
        };
        let is_passed = |&(t, aside): &(f64, f64)| t > 1e-6 && t < 1.0 - 1e-6 && aside.abs() < self.spacing;
        let passed: Vec<_> = self.points.iter().map(ahead_and_aside).filter(is_passed).collect();
        let hits = |bend: f64| {
            let is_hit =
                |&&(t, aside): &&(f64, f64)| (aside - 4.0 * t * (1.0 - t) * bend).abs() < 1.2 * self.radius;
            passed.iter().filter(is_hit).count()
        };
        let bends = [0.0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6].map(|share| (share * self.spacing).round());
        bends.into_iter().min_by_key(|&bend| hits(bend)).unwrap_or(0.0)
    }

    /// Moves everything so that it just fits a box at the origin.
    fn frame(&mut self, mut extremes: Vec<Point>) {
        let reach = Point(self.radius, self.radius) * 1.5;
        for (node, &point) in self.points.iter().enumerate() {
            extremes.extend([point - reach, point + reach]);
            if let Some(Label { text, side: Some(side) }) = &self.labels[node] {
                extremes.extend(self.label_box(node, text, *side));
            }
        }
        let corner;
        (corner, self.size) = Point::bounds(extremes);
        self.points.iter_mut().for_each(|point| *point = *point - corner);
    }
}

/// What stands beside a node: whatever names it and is not inside it.
fn label(topology: &Topology, node: usize, ids_fit: bool) -> Option<Label> {
    let id = topology.graph.id(node).as_str();
    let name = Some(topology.label(node).unwrap_or(id)).filter(|&name| name != id || !ids_fit)?;
    let mut text: String = name.chars().take(LABEL_LETTERS).collect();
    if text.len() < name.len() {
        text.push('…');
    }
    Some(Label { text, side: None })
}
