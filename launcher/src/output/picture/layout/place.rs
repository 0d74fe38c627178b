//! A place for every node: the file's where it gives them, and none on top of another.

use fastrand::Rng;
use fnv::FnvHashMap;
use spanlab_proto::Graph;

use super::{ASPECT, Point, stress};
use crate::input::topology::{Topology, layers};

/// The nodes by which a graph's spacing is judged.
const SPACING_SAMPLES: usize = 200;

/// Passes that push crowded nodes apart, the nodes that they visit in all, and the nodes of one
/// crowd that each is tried against.
const SPREADING_PASSES: usize = 100;
const SPREADING_MOVES: usize = 200_000;
const CROWD_LOOKS: usize = 8;

/// The least distance between two nodes, where the usual one is 1.
pub(super) const GAP: f64 = 0.72;

/// Neighboring points come out about one unit apart.
pub(super) fn points(topology: &Topology) -> Vec<Point> {
    let graph = &topology.graph;
    let mut rng = Rng::with_seed(0);
    let mut points = vec![Point::default(); graph.node_count()];
    let mut seen = vec![false; graph.node_count()];
    let mut groups = Vec::new();
    let given = given(topology);
    if !given.is_empty() {
        given.iter().for_each(|&(node, point)| points[node] = point);
        let group: Vec<_> =
            layers(graph, given.iter().map(|&(node, _)| node).collect(), &mut seen).flatten().collect();
        between_neighbors(graph, &group, given.len(), &mut points, &mut rng);
        groups.push(group);
    }
    let mut index = vec![0; graph.node_count()];
    for node in 0..graph.node_count() {
        if !seen[node] {
            let group: Vec<_> = layers(graph, vec![node], &mut seen).flatten().collect();
            group.iter().enumerate().for_each(|(at, &node)| index[node] = at);
            let around = |&node: &usize| graph.neighbors(node).map(|other| index[other]).collect();
            let neighbors: Vec<Vec<_>> = group.iter().map(around).collect();
            let placed = normalized(stress::place(&neighbors, graph.node_count(), &mut rng), 4);
            group.iter().zip(placed).for_each(|(&node, point)| points[node] = point);
            groups.push(group);
        }
    }
    pack(groups, &mut points);
    spread(&mut points, &mut rng);
    points
}

/// The file's positions, unless they are too few or too much alike to say anything.
fn given(topology: &Topology) -> Vec<(usize, Point)> {
    let known = topology.positions.iter().enumerate();
    let (nodes, points): (Vec<_>, Vec<_>) =
        known.filter_map(|(node, position)| position.map(|[x, y]| (node, Point(x / 4.0, -y / 4.0)))).unzip();
    let mut distinct: Vec<_> = points.iter().map(|point| (point.0.to_bits(), point.1.to_bits())).collect();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() < 2 || 4 * distinct.len() < topology.graph.node_count() {
        return Vec::new();
    }
    nodes.into_iter().zip(normalized(points, 2)).collect()
}

/// Scales the points so that about one in `one_in` is nearer than 1 to another.
fn normalized(points: Vec<Point>, one_in: usize) -> Vec<Point> {
    let (corner, size) = Point::bounds(points.iter().copied());
    let extent = size.0.max(size.1).max(f64::MIN_POSITIVE);
    let points: Vec<_> =
        points.iter().map(|&point| point - corner).map(|Point(x, y)| Point(x / extent, y / extent)).collect();
    let nearest = |&from: &Point| {
        points.iter().map(|&to| (to - from).length()).filter(|&apart| apart > 1e-9).fold(1.0, f64::min)
    };
    let mut apart: Vec<_> =
        points.iter().step_by(points.len().div_ceil(SPACING_SAMPLES)).map(nearest).collect();
    apart.sort_by(f64::total_cmp);
    let mut spacing = apart[apart.len() / one_in];
    let n = points.len() as f64;
    // Where some are crowded, as cities are, the crowds must give way or all would be tiny.
    if apart[0] < 0.9 * spacing || spacing < 0.5 / n {
        spacing = spacing.max(0.45 * (size.0.min(size.1) / extent / n).sqrt()).max(0.5 / n);
    }
    points.into_iter().map(|point| point * (1.0 / spacing)).collect()
}

/// Moves all but the first `fixed` nodes of the group to the middle of their neighbors.
fn between_neighbors(graph: &Graph, group: &[usize], fixed: usize, points: &mut [Point], rng: &mut Rng) {
    let mut is_placed = vec![false; points.len()];
    group[..fixed].iter().for_each(|&node| is_placed[node] = true);
    for &node in (0..SPREADING_PASSES).flat_map(|_| &group[fixed..]) {
        let around = graph.neighbors(node).filter(|&other| is_placed[other]);
        let (sum, count) =
            around.fold((Point::default(), 0.0), |(sum, n), other| (sum + points[other], n + 1.0));
        points[node] = sum * (1.0 / count) + nudge(rng) * 0.1;
        is_placed[node] = true;
    }
}

fn nudge(rng: &mut Rng) -> Point {
    Point(rng.f64() - 0.5, rng.f64() - 0.5)
}

/// Sets the groups side by side in rows, the tallest first.
fn pack(groups: Vec<Vec<usize>>, points: &mut [Point]) {
    let boxed = |group: Vec<usize>| {
        let (corner, size) = Point::bounds(group.iter().map(|&node| points[node]));
        (group, corner, size + Point(1.5, 1.5))
    };
    let mut boxes: Vec<_> = groups.into_iter().map(boxed).collect();
    boxes.sort_by(|a, b| b.2.1.total_cmp(&a.2.1));
    let width = (ASPECT * boxes.iter().map(|(_, _, size)| size.0 * size.1).sum::<f64>()).sqrt();
    let width = boxes.iter().map(|(_, _, size)| size.0).fold(width, f64::max);
    let mut at = Point::default();
    let mut bottom = 0.0;
    for (group, corner, size) in boxes {
        if at.0 + size.0 > width {
            at = Point(0.0, bottom);
        }
        group.iter().for_each(|&node| points[node] = points[node] - corner + at);
        (at.0, bottom) = (at.0 + size.0, f64::max(bottom, at.1 + size.1));
    }
}

/// Pushes apart the points that are closer than [`GAP`].
fn spread(points: &mut [Point], rng: &mut Rng) {
    for _ in 0..SPREADING_PASSES.min(SPREADING_MOVES / points.len()) {
        let (mut cells, mut is_done) = (FnvHashMap::<_, Vec<usize>>::default(), true);
        for node in 0..points.len() {
            let (x, y) = points[node].cell(GAP);
            let near = (0..9).filter_map(|at| cells.get(&(x + at % 3 - 1, y + at / 3 - 1)));
            for &other in near.flat_map(|cell| cell.iter().rev().take(CROWD_LOOKS)) {
                let apart = points[node] - points[other];
                if apart.length() < 0.98 * GAP {
                    let way = apart + nudge(rng) * 0.02;
                    let push = way * (0.8 * (GAP - apart.length()) / way.length().max(1e-9));
                    (points[node], points[other], is_done) =
                        (points[node] + push, points[other] - push, false);
                }
            }
            cells.entry(points[node].cell(GAP)).or_default().push(node);
        }
        if is_done {
            return;
        }
    }
}
