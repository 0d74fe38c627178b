//! The readers are tested from bytes to [`Topology`].

mod directions;
mod dot;
mod edge_lists;
mod every_format;
mod foreign;
mod generators;
mod gml;
mod graphml;
mod json;
mod layouts;
mod limits;
mod lookup;
mod native;
mod published;
mod random_layouts;
mod research;
mod round_trip;

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{Generator, Reading, Topology};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[track_caller]
fn generate(spec: &str, seed: u64) -> Topology {
    Generator::parse(spec).unwrap().generate(seed)
}

#[track_caller]
fn load(path: &Path) -> Topology {
    let bytes = std::fs::read(path).unwrap();
    Reading::default().read(bytes, path.to_str().unwrap()).unwrap()
}

/// `how` is a file name, then any options.
fn try_read(how: &str, content: impl AsRef<[u8]>) -> anyhow::Result<Topology> {
    #[derive(Parser)]
    #[command(no_binary_name = true)]
    struct Line {
        file: String,
        #[command(flatten)]
        reading: Reading,
    }
    let line = Line::parse_from(how.split(' '));
    line.reading.read(content.as_ref().to_vec(), &line.file)
}

#[track_caller]
fn read(how: &str, content: impl AsRef<[u8]>) -> Topology {
    match try_read(how, &content) {
        Ok(topology) => topology,
        Err(error) => panic!("{error:#}\nin {:?}", String::from_utf8_lossy(content.as_ref())),
    }
}

/// Checks that a file is refused with a message that has `cause` in it.
#[track_caller]
fn assert_refused(how: &str, content: impl AsRef<[u8]>, cause: &str) {
    let text = super::problem::shortened(&String::from_utf8_lossy(content.as_ref()), 300);
    match try_read(how, content) {
        Ok(topology) => panic!("{text:?} was read as {}", links(&topology)),
        Err(error) => assert!(format!("{error:#}").contains(cause), "{text:?}: no {cause:?} in: {error:#}"),
    }
}

#[track_caller]
fn assert_noted(topology: &Topology, note: &str) {
    assert!(topology.notes.iter().any(|made| made.contains(note)), "no {note:?} in {:?}", topology.notes);
}

fn ids(topology: &Topology) -> Vec<&str> {
    topology.graph.ids().iter().map(|id| id.as_str()).collect()
}

/// The links in order, as `a-b b-c`, or with weights as `a-b:2 b-c:1`.
fn links(Topology { graph, .. }: &Topology) -> String {
    let links = graph.links().iter().enumerate().map(|(link, &[a, b])| {
        let weight = if graph.is_weighted() { format!(":{}", graph.weight(link)) } else { String::new() };
        format!("{}-{}{weight}", graph.id(a as usize), graph.id(b as usize))
    });
    links.collect::<Vec<_>>().join(" ")
}

fn labels(topology: &Topology) -> Vec<&str> {
    (0..topology.graph.node_count()).map(|node| topology.label(node).unwrap_or("")).collect()
}

/// What a breadth-first search from the root, then from every node that it missed, finds.
#[derive(Debug, PartialEq)]
struct Shape {
    components: usize,
    reachable: usize,
    bfs_depth: usize,
}

fn shape(Topology { graph, root, .. }: &Topology) -> Shape {
    let mut depths = vec![None; graph.node_count()];
    let mut shape = Shape { components: 0, reachable: 0, bfs_depth: 0 };
    for start in std::iter::once(*root).chain(0..graph.node_count()) {
        if depths[start].is_some() {
            continue;
        }
        shape.components += 1;
        depths[start] = Some(0);
        let mut queue = std::collections::VecDeque::from([(start, 0)]);
        while let Some((node, depth)) = queue.pop_front() {
            if start == *root {
                (shape.reachable, shape.bfs_depth) = (shape.reachable + 1, depth);
            }
            for other in graph.neighbors(node) {
                if depths[other].is_none() {
                    depths[other] = Some(depth + 1);
                    queue.push_back((other, depth + 1));
                }
            }
        }
    }
    shape
}
