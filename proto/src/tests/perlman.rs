//! Perlman's tree and roles, against all-pairs cheapest paths.

use super::support::*;
use crate::model::NodeOutput;
use crate::{Damage, Graph, PortRole, find};

pub(super) fn assert_roles(graph: &Graph, damage: &Damage, outputs: &[NodeOutput]) {
    let nodes = || (0..graph.node_count()).filter(|&node| !damage.is_down(node));
    let up = |node| graph.ports(node).filter(move |&port| damage.is_link_up(graph, node, port));
    let cost = |node, port| graph.weight(graph.link(node, port)) as u64;
    let mut best: Vec<_> = graph.ids().iter().map(|id| (id, 0)).collect();
    for _ in nodes() {
        for (node, port) in nodes().flat_map(|node| up(node).map(move |port| (node, port))) {
            let (root, onward) = best[graph.neighbor(node, port)];
            best[node] = best[node].min((root, onward + cost(node, port)));
        }
    }
    for node in nodes() {
        let way = |&port: &u32| {
            let other = graph.neighbor(node, port);
            (best[other].1 + cost(node, port), graph.id(other))
        };
        let root_port = up(node).min_by_key(way).filter(|_| best[node].1 > 0);
        assert_eq!(outputs[node].father, root_port, "root port of {node}");
        let Some(roles) = &outputs[node].values().roles else { panic!("{node} has no roles") };
        for port in graph.ports(node) {
            let other = graph.neighbor(node, port);
            let role = damage.is_link_up(graph, node, port).then(|| match () {
                () if root_port == Some(port) => PortRole::Root,
                () if (best[node], graph.id(node)) < (best[other], graph.id(other)) => PortRole::Designated,
                () => PortRole::Blocked,
            });
            assert_eq!(roles[port as usize], role, "port of {node} to {other}");
        }
    }
}

#[test]
fn one_port_is_blocked_for_each_link_outside_the_tree() {
    let entry = find("perlman-stp").unwrap();
    for_random_runs(entry, 300, 16, |graph, setup| {
        let (outputs, facts) = run(entry, graph, setup);
        assert_roles(graph, &Damage::none(graph), &outputs);
        let roles = outputs.iter().flat_map(|output| output.values().roles.iter().flatten());
        let blocked = roles.filter(|&&role| role == Some(PortRole::Blocked)).count();
        assert_eq!(blocked as u64, facts.m + 1 - facts.n);
    });
}
