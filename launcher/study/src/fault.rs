//! The words for faults, shared by `--fault`, `--chaos` and the console.

use anyhow::{Context, Result, bail, ensure};
use fastrand::Rng;
use spanlab_proto::{Damage, Entry, Fault, Graph, Id};

use spanlab_formats::topology::Topology;
use spanlab_formats::words::split_quoted;

pub const WORDS: &str = "kill N, restart N, cut A B, heal A B, corrupt N, corrupt all";

/// Refuses an algorithm that cannot recover.
pub fn ensure_tolerated(entry: &Entry) -> Result<()> {
    ensure!(
        entry.model().takes_faults() || entry.program().is_none(),
        "a program that runs once cannot recover from a fault. One that is a register rule takes --stabilizing"
    );
    ensure!(
        entry.model().takes_faults(),
        "{} runs once, and its paper assumes that no node or link fails, so it cannot recover from a fault. \
         Use a self-stabilizing algorithm: {}",
        entry.name(),
        spanlab_proto::names_where(|entry| entry.model().takes_faults())
    );
    Ok(())
}

/// The faults that were given, and then so many random ones. All are read at once, so that a typo in
/// the last is found before anything starts.
pub fn plan(
    given: &[String],
    chaos: Option<u32>,
    seed: u64,
    topology: &Topology,
    entry: &Entry,
) -> Result<Vec<Fault>> {
    if given.is_empty() && chaos.is_none() {
        return Ok(Vec::new());
    }
    ensure_tolerated(entry)?;
    let mut damage = Damage::none(&topology.graph);
    let mut faults = Vec::new();
    for words in given {
        let fault = parse(words, topology, &damage).with_context(|| format!("--fault {words:?}"))?;
        damage.apply(&topology.graph, fault);
        faults.push(fault);
    }
    faults.extend(self::chaos(&topology.graph, &faults, chaos.unwrap_or(0), seed));
    Ok(faults)
}

/// So many random faults, each of which makes sense after those before it.
pub fn chaos(graph: &Graph, earlier: &[Fault], count: u32, seed: u64) -> Vec<Fault> {
    let mut rng = Rng::with_seed(seed);
    let mut damage = Damage::none(graph);
    for &fault in earlier {
        damage.apply(graph, fault);
    }
    let mut faults = Vec::new();
    for _ in 0..count {
        let fault = random(&mut rng, graph, &damage);
        damage.apply(graph, fault);
        faults.push(fault);
    }
    faults
}

/// Reads one fault, and checks that it makes sense after the damage so far.
pub fn parse(line: &str, topology: &Topology, damage: &Damage) -> Result<Fault> {
    let words = split_quoted(line, char::is_whitespace)?;
    let Some((verb, names)) = words.split_first() else { bail!("a fault is one of: {WORDS}") };
    let is_quoted = line.contains(['"', '\'']);
    let node = || topology.find(&names.join(" "));
    let fault = match (verb.to_ascii_lowercase().as_str(), names) {
        ("corrupt", [all]) if all.eq_ignore_ascii_case("all") && !is_quoted => Fault::CorruptAll,
        ("kill", [_, ..]) => Fault::Kill(node()?),
        ("restart", [_, ..]) => Fault::Restart(node()?),
        ("corrupt", [_, ..]) => Fault::Corrupt(node()?),
        ("cut", [a, b]) => Fault::Cut(topology.find(a)?, topology.find(b)?),
        ("heal", [a, b]) => Fault::Heal(topology.find(a)?, topology.find(b)?),
        _ => bail!("{:?} is not a fault. The faults are: {WORDS}. Quote an id that has spaces", line.trim()),
    };
    check(fault, &topology.graph, damage)?;
    Ok(fault)
}

/// Says why a fault makes no sense after the damage so far.
pub fn check(fault: Fault, graph: &Graph, damage: &Damage) -> Result<()> {
    let id = |node| graph.id(node);
    let named = match fault {
        Fault::Kill(node) | Fault::Restart(node) | Fault::Corrupt(node) => node,
        Fault::Cut(a, b) | Fault::Heal(a, b) => a.max(b),
        Fault::CorruptAll => 0,
    };
    ensure!(named < graph.node_count(), "the graph has no such node");
    match fault {
        Fault::Kill(node) | Fault::Corrupt(node) => {
            ensure!(!damage.is_down(node), "node {} is down", id(node))
        }
        Fault::Cut(a, b) | Fault::Heal(a, b) => {
            let Some(port) = graph.port_to(a, b) else {
                bail!("there is no link between {} and {}", id(a), id(b))
            };
            let is_cut = damage.is_cut(graph.link(a, port));
            let state = if is_cut { "cut already" } else { "not cut" };
            ensure!(
                is_cut == matches!(fault, Fault::Heal(..)),
                "the link between {} and {} is {state}",
                id(a),
                id(b)
            );
        }
        Fault::Restart(_) | Fault::CorruptAll => {}
    }
    Ok(())
}

/// A fault in the words that [`parse`] reads.
pub fn describe(fault: Fault, graph: &Graph) -> String {
    let name = |node| quoted(graph.id(node));
    match fault {
        Fault::Kill(node) => format!("kill {}", name(node)),
        Fault::Restart(node) => format!("restart {}", name(node)),
        Fault::Cut(a, b) => format!("cut {} {}", name(a), name(b)),
        Fault::Heal(a, b) => format!("heal {} {}", name(a), name(b)),
        Fault::Corrupt(node) => format!("corrupt {}", name(node)),
        Fault::CorruptAll => "corrupt all".into(),
    }
}

fn quoted(id: &Id) -> String {
    let id = id.as_str();
    let is_plain =
        !id.contains(char::is_whitespace) && !id.starts_with(['"', '\'']) && !id.eq_ignore_ascii_case("all");
    if is_plain { id.into() } else { format!("\"{}\"", id.replace('"', "\"\"")) }
}

/// A random fault that makes sense. Repairs are likelier than damage, so most of the graph stays up.
fn random(rng: &mut Rng, graph: &Graph, damage: &Damage) -> Fault {
    let nodes =
        |down: bool| (0..graph.node_count()).filter(|&node| damage.is_down(node) == down).collect::<Vec<_>>();
    let links =
        |cut: bool| (0..graph.links().len()).filter(|&link| damage.is_cut(link) == cut).collect::<Vec<_>>();
    let ends = |link: usize| graph.links()[link].map(|end| end as usize);
    loop {
        let fault = match rng.u8(..14) {
            0..2 => rng.choice(nodes(false)).map(Fault::Kill),
            2..5 => rng.choice(nodes(true)).map(Fault::Restart),
            5 => rng.choice(nodes(false)).map(Fault::Restart),
            6..8 => rng.choice(links(false)).map(ends).map(|[a, b]| Fault::Cut(a, b)),
            8..11 => rng.choice(links(true)).map(ends).map(|[a, b]| Fault::Heal(a, b)),
            11..13 => rng.choice(nodes(false)).map(Fault::Corrupt),
            _ => Some(Fault::CorruptAll),
        };
        if let Some(fault) = fault {
            return fault;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn awkward() -> Topology {
        let ids = ["New York", "all", "O'Hare", "\"x\" y", "5"].map(Into::into).to_vec();
        Topology::bare("test".into(), "", Graph::new(ids, vec![[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]), 0)
    }

    #[test]
    fn every_random_fault_makes_sense_and_reads_back() {
        let topology = awkward();
        let (mut rng, mut damage) = (Rng::with_seed(1), Damage::none(&topology.graph));
        for _ in 0..2000 {
            let fault = random(&mut rng, &topology.graph, &damage);
            assert_eq!(parse(&describe(fault, &topology.graph), &topology, &damage).unwrap(), fault);
            damage.apply(&topology.graph, fault);
        }
    }

    #[test]
    fn faults_are_read_as_people_type_them() {
        let topology = awkward();
        let read =
            |line| parse(line, &topology, &Damage::none(&topology.graph)).map_err(|error| error.to_string());
        assert_eq!(read(" KILL  New York "), Ok(Fault::Kill(0)));
        assert_eq!(read("cut 'New York' 5"), Ok(Fault::Cut(0, 4)));
        assert_eq!(read("corrupt all"), Ok(Fault::CorruptAll));
        assert_eq!(read("corrupt \"all\""), Ok(Fault::Corrupt(1)));
        for (line, expected) in [
            ("cut New York 5", "Quote an id"),
            ("kill", "is not a fault"),
            ("kill \"5", "quote"),
            ("cut all 5", "no link between all and 5"),
            ("heal all O'Hare", "is not cut"),
        ] {
            assert!(read(line).unwrap_err().contains(expected), "{line}");
        }
    }
}
