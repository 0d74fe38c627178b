//! Graphs made to order, such as `grid:4x4`. Their ids are `0` to `n-1`.

use std::f64::consts::TAU;

use anyhow::{Context, bail, ensure};
use spanlab_proto::{Graph, Id};

use super::Topology;
use super::limits::{LINKS, NODES};
use super::problem::quoted;

/// The least memory that a generated graph takes, for each node and each link.
const NODE_BYTES: u64 = 65;
const LINK_BYTES: u64 = 35;

const USAGES: [&str; 11] = [
    "path:N",
    "ring:N",
    "star:N",
    "complete:N",
    "grid:RxC",
    "torus:RxC",
    "hypercube:D",
    "tree:N",
    "lollipop:N",
    "ruler:N",
    "random:N:M",
];

type Links = Vec<[u32; 2]>;

/// The name and the usage of the generator that `spec` names in any letter case.
fn named(spec: &str) -> Option<(&'static str, &'static str)> {
    let name = spec.split(':').next()?.trim();
    let mut all = USAGES.iter().filter_map(|usage| Some((usage.split_once(':')?.0, *usage)));
    all.find(|(known, _)| known.eq_ignore_ascii_case(name))
}

/// A graph that is within the limits, and is not made yet. So its caller can first ask what it needs.
#[derive(Debug)]
pub struct Generator {
    /// As the user gave it, in lower case and without spaces.
    spec: String,
    family: &'static str,
    /// The numbers in `spec`. The second is 0 where there is only one.
    sizes: [u32; 2],
    nodes: u32,
    most_links: u64,
}

impl Generator {
    /// How each generator is written, such as `grid:RxC`.
    pub fn usages() -> &'static [&'static str] {
        &USAGES
    }

    /// Whether `spec` begins with the name of a generator.
    pub fn is_named_by(spec: &str) -> bool {
        named(spec).is_some()
    }

    /// The member of a family, such as `grid`, that has about this many nodes.
    pub fn of_family(name: &str, nodes: usize) -> anyhow::Result<Generator> {
        let Some((name, _)) = named(name).filter(|_| !name.contains(':')) else {
            let names: Vec<_> = USAGES.iter().filter_map(|usage| usage.split(':').next()).collect();
            bail!("unknown family {}; choose from {}", quoted(name), names.join(", "));
        };
        ensure!((1..=NODES).contains(&nodes), "a topology has from 1 to {NODES} nodes, not {nodes}");
        let size = match name {
            "grid" | "torus" => format!("{0}x{0}", (nodes as f64).sqrt().round()),
            "hypercube" => (nodes as f64).log2().round().to_string(),
            "random" => format!("{nodes}:{}", pairs(nodes as u64).min(2 * nodes as u64)),
            _ => nodes.to_string(),
        };
        Generator::parse(&format!("{name}:{size}"))
    }

    /// Reads a spec such as `grid:4x4`.
    pub fn parse(spec: &str) -> anyhow::Result<Generator> {
        let (family, usage) = named(spec).with_context(|| format!("{} is no generator", quoted(spec)))?;
        let sizes = spec.split_once(':').map_or("", |(_, sizes)| sizes);
        let separators: &[char] = if usage.contains("RxC") { &['x', 'X', '×'] } else { &[':'] };
        let sizes: Option<Vec<u64>> = sizes.split(separators).map(size).collect();
        let takes_two = matches!(family, "grid" | "torus" | "random");
        let [a, b] = match sizes.as_deref() {
            Some(&[a]) if !takes_two => [a, 0],
            Some(&[a, b]) if takes_two => [a, b],
            _ => bail!("expected {usage} with whole numbers, found {}", quoted(spec)),
        };
        let spec = spec.split_whitespace().collect::<String>().to_lowercase();

        let nodes = match family {
            "grid" | "torus" => a.saturating_mul(b),
            "hypercube" => 1 << a.min(63),
            _ => a,
        };
        ensure!(nodes > 0, "{spec} has no nodes; expected at least one");
        ensure!(nodes <= NODES as u64, "{spec} has more than {NODES} nodes, which is the limit");
        let most_links = match family {
            "complete" => pairs(nodes),
            "lollipop" => nodes / 2 + pairs(nodes.div_ceil(2)),
            "hypercube" => a * nodes / 2,
            "random" => b,
            "grid" | "torus" | "ruler" => 2 * nodes,
            _ => nodes,
        };
        ensure!(most_links <= LINKS as u64, "{spec} has more than {LINKS} links, which is the limit");
        if family == "random" {
            let least = nodes - 1;
            let most = pairs(nodes);
            ensure!(
                (least..=most).contains(&b),
                "{spec}: a connected graph of {a} nodes has {least} to {most} links"
            );
        }
        // Within the limits, each of these fits in 32 bits.
        Ok(Generator { spec, family, sizes: [a as u32, b as u32], nodes: nodes as u32, most_links })
    }

    /// What the graph will be called.
    pub fn name(&self) -> &str {
        &self.spec
    }

    /// The least memory that the graph will take.
    pub fn bytes_needed(&self) -> u64 {
        NODE_BYTES * u64::from(self.nodes) + LINK_BYTES * self.most_links
    }

    /// Makes the graph. Only `random` takes notice of the seed.
    pub fn generate(self, seed: u64) -> Topology {
        let Generator { spec, family, sizes: [a, b], nodes: n, most_links } = self;
        let mut links = Links::with_capacity(most_links as usize);
        match family {
            "path" | "ring" => lattice(1, n, family == "ring", &mut links),
            "grid" | "torus" => lattice(a, b, family == "torus", &mut links),
            "star" => links.extend((1..n).map(|leaf| [0, leaf])),
            "complete" => links.extend(clique(0, n)),
            "hypercube" => {
                let arcs = (0..n).flat_map(|v| (0..a).map(move |bit| [v, v ^ (1 << bit)]));
                links.extend(arcs.filter(|[v, w]| v < w));
            }
            "tree" => links.extend((1..n).map(|child| [(child - 1) / 2, child])),
            "lollipop" => links.extend((0..n / 2).map(|v| [v, v + 1]).chain(clique(n / 2, n))),
            "ruler" => ruler(n, &mut links),
            _ => links = random(n, b as usize, &mut fastrand::Rng::with_seed(seed)),
        }
        let graph = Graph::new((0..n as usize).map(Id::from).collect(), links);
        Topology { positions: positions(family, n, b), ..Topology::bare(spec, "generator", graph, 0) }
    }
}

/// A number too large to hold is still a number, and is refused as over the limit.
fn size(text: &str) -> Option<u64> {
    let digits = text.trim();
    let is_numeral = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_numeral.then(|| digits.parse().unwrap_or(u64::MAX))
}

fn pairs(nodes: u64) -> u64 {
    nodes * (nodes - 1) / 2
}

fn clique(from: u32, to: u32) -> impl Iterator<Item = [u32; 2]> {
    (from..to).flat_map(move |v| (v + 1..to).map(move |w| [v, w]))
}

/// Going row by row gives each node of a grid the order up, left, right, down.
/// A side shorter than three does not wrap: that would make a loop or a parallel link.
fn lattice(rows: u32, columns: u32, wraps: bool, links: &mut Links) {
    for row in 0..rows {
        for column in 0..columns {
            let v = row * columns + column;
            if column + 1 < columns {
                links.push([v, v + 1]);
            } else if wraps && columns > 2 {
                links.push([v, row * columns]);
            }
            if row + 1 < rows {
                links.push([v, v + columns]);
            } else if wraps && rows > 2 {
                links.push([v, column]);
            }
        }
    }
}

/// The worst case of the bootstrap BFS, whose strips have D = ⌈√n⌉ layers. A stem leads to a row of
/// start nodes at layer D. Chains of almost 2D nodes join each to the next, and their lengths vary
/// like the marks of a ruler. So clusters meet late and in pairs, and then the pairs do.
fn ruler(n: u32, links: &mut Links) {
    let fork = ruler_fork(n);
    let depth = fork + 1;
    let mut start = fork + 1;
    lattice(1, n, false, links);
    for mark in 1u32.. {
        start += 2 * depth - 1 - depth.ilog2() + mark.trailing_zeros();
        if start >= n {
            break;
        }
        links.push([fork, start]);
    }
}

/// The stem's last node, D - 1.
fn ruler_fork(n: u32) -> u32 {
    (n - 1).isqrt()
}

/// A random tree, which connects the graph, and further links drawn evenly from the rest.
fn random(n: u32, m: usize, rng: &mut fastrand::Rng) -> Links {
    let mut order: Vec<u32> = (0..n).collect();
    rng.shuffle(&mut order);
    let sorted = |v: u32, w: u32| [v.min(w), v.max(w)];
    let mut links: Links = (1..n).map(|i| sorted(order[i as usize], order[rng.u32(..i) as usize])).collect();
    let key = |&[v, w]: &[u32; 2]| u64::from(v) << 32 | u64::from(w);
    if 4 * m as u64 > pairs(n.into()) {
        // So dense that drawing would mostly hit links that are there.
        links.sort_unstable_by_key(key);
        let mut tree = links.iter().peekable();
        let mut rest: Links = clique(0, n).filter(|link| tree.next_if_eq(&link).is_none()).collect();
        rng.shuffle(&mut rest);
        links.extend_from_slice(&rest[..m - links.len()]);
    }
    while links.len() < m {
        let drawn = (links.len()..m).map(|_| sorted(rng.u32(..n), rng.u32(..n)));
        links.extend(drawn.filter(|[v, w]| v != w));
        // The stable sort profits from the part that the last round sorted.
        links.sort_by_key(key);
        links.dedup();
    }
    rng.shuffle(&mut links);
    links
}

fn positions(name: &str, n: u32, columns: u32) -> Vec<Option<[f64; 2]>> {
    let place = |at: &dyn Fn(u32) -> [f64; 2]| (0..n).map(|v| Some(at(v))).collect();
    // Clockwise from the left, about one unit apart.
    let radius = |count: u32| (f64::from(count) / TAU).max(1.0);
    let on_circle = |index: u32, count: u32| {
        let (sin, cos) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
        [-radius(count) * cos, radius(count) * sin]
    };
    match name {
        "path" => place(&|v| [v.into(), 0.0]),
        "grid" | "torus" => place(&|v| [(v % columns).into(), 0.0 - f64::from(v / columns)]),
        "ring" | "complete" => place(&|v| on_circle(v, n)),
        "star" => place(&|v| if v == 0 { [0.0, 0.0] } else { on_circle(v - 1, n - 1) }),
        "tree" => place(&|v| {
            let depth = (v + 1).ilog2();
            let height = n.ilog2();
            let width = f64::from(1 << height);
            let across = f64::from(v + 1 - (1 << depth)) + 0.5;
            let step = (width / f64::from(2 * height.max(1))).max(1.0);
            [across * width / f64::from(1 << depth), 0.0 - step * f64::from(depth)]
        }),
        "lollipop" => place(&|v| match v.checked_sub(n / 2) {
            Some(index) => on_circle(index, n.div_ceil(2)),
            None => [-radius(n.div_ceil(2)) - f64::from(n / 2 - v), 0.0],
        }),
        // The stem ends at the center, and leaves by a gap in the circle.
        "ruler" => place(&|v| match ruler_fork(n) {
            fork if v > fork => on_circle(v - fork, n - fork),
            fork => [f64::from(v) - f64::from(fork), 0.0],
        }),
        _ => Vec::new(),
    }
}
