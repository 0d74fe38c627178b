//! Places a connected graph so that distances in the plane are near to those along its links.
//!
//! The method is from Zheng, Pawley and Goodman, "Graph Drawing by Stochastic Gradient Descent"
//! (2019). In a large graph each node is held only to its neighbors and to a few far-flung pivots.

use std::collections::VecDeque;
use std::f64::consts::PI;

use fastrand::Rng;

use super::{ASPECT, Point};

/// The pairs of nodes whose distance a layout heeds, how often it goes over them, and the fewest
/// pivots that stand in for the rest.
const LAYOUT_PAIRS: usize = 400_000;
const LAYOUT_PASSES: u32 = 30;
const LAYOUT_PIVOTS: usize = 30;

/// Two nodes and the distance that they should keep.
struct Spring {
    node: u32,
    other: u32,
    length: f32,
    weight: f32,
    /// A pivot that stands for its whole region does not give way to one node.
    moves_both: bool,
}

fn distances(neighbors: &[Vec<usize>], from: usize) -> Vec<u32> {
    let mut distance = vec![u32::MAX; neighbors.len()];
    let mut queue = VecDeque::from([from]);
    distance[from] = 0;
    while let Some(node) = queue.pop_front() {
        for &other in &neighbors[node] {
            if distance[other] == u32::MAX {
                distance[other] = distance[node] + 1;
                queue.push_back(other);
            }
        }
    }
    distance
}

fn springs(neighbors: &[Vec<usize>], budget: usize, rng: &mut Rng) -> Vec<Spring> {
    let n = neighbors.len();
    let mut springs = Vec::new();
    let mut add = |node: usize, other: usize, length: u32, stands_for: f32, moves_both| {
        let node = node as u32;
        let other = other as u32;
        let length = length as f32;
        springs.push(Spring { node, other, length, weight: stands_for / (length * length), moves_both });
    };
    if n * n / 2 <= budget {
        for node in 0..n {
            let distance = distances(neighbors, node);
            (0..node).for_each(|other| add(node, other, distance[other], 1.0, true));
        }
        return springs;
    }
    for (node, around) in neighbors.iter().enumerate() {
        for &other in around.iter().filter(|&&other| other < node) {
            add(node, other, 1, 1.0, true);
        }
        // A few nodes two links away keep siblings from lying on each other.
        for _ in 0..4 {
            let via = &neighbors[around[rng.usize(..around.len())]];
            let other = via[rng.usize(..via.len())];
            if other != node && !around.contains(&other) {
                add(node, other, 2, 1.0, true);
            }
        }
    }
    let pivots = (budget / n).max(LAYOUT_PIVOTS).min(n);
    let mut nearest = vec![u32::MAX; n];
    for _ in 0..pivots {
        let pivot = (0..n).max_by_key(|&node| nearest[node]).unwrap_or(0);
        for (node, length) in distances(neighbors, pivot).into_iter().enumerate() {
            nearest[node] = nearest[node].min(length);
            if length > 1 {
                add(node, pivot, length, (length as f32 / 2.0).min(n as f32 / pivots as f32), false);
            }
        }
    }
    springs
}

/// Links come out about one unit long. The whole graph has `total` nodes, which share the work.
pub(super) fn place(neighbors: &[Vec<usize>], total: usize, rng: &mut Rng) -> Vec<Point> {
    let mut springs = springs(neighbors, LAYOUT_PAIRS * neighbors.len() / total, rng);
    let mut points: Vec<_> = neighbors.iter().map(|_| Point(rng.f64(), rng.f64())).collect();
    // At first every spring is met in full; at last even the stiffest only a little.
    let first = springs.iter().map(|spring| 1.0 / f64::from(spring.weight)).fold(1.0, f64::max);
    for pass in 0..LAYOUT_PASSES {
        let rate = first * (0.03 / first).powf(f64::from(pass) / f64::from(LAYOUT_PASSES - 1));
        if pass % 4 == 0 {
            rng.shuffle(&mut springs);
        }
        for spring in &springs {
            let node = spring.node as usize;
            let other = spring.other as usize;
            let apart = points[node] - points[other];
            let error = 1.0 - f64::from(spring.length) / apart.length().max(1e-9);
            let pull = apart * (error * (rate * f64::from(spring.weight)).min(1.0) / 2.0);
            points[node] = points[node] - pull;
            if spring.moves_both {
                points[other] = points[other] + pull;
            }
        }
    }
    turn_to_fit(&points)
}

/// Turns the points so that they can be shown largest on a wide screen.
fn turn_to_fit(points: &[Point]) -> Vec<Point> {
    let turned = |degrees: u32| {
        let (sin, cos) = (f64::from(degrees) * PI / 180.0).sin_cos();
        points.iter().map(move |&point| point * cos + point.across() * sin)
    };
    let extent = |degrees| {
        let (_, Point(width, height)) = Point::bounds(turned(degrees));
        (1e6 * (width.max(height * ASPECT) + (width * height).sqrt())) as u64
    };
    turned((0..180).min_by_key(|&degrees| extent(degrees)).unwrap_or(0)).collect()
}
