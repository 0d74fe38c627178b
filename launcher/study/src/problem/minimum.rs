//! That a tree has the least weight, by Kruskal's algorithm: it must take no link outside the tree.
//!
//! If ids break ties, only one tree passes. If the tree's own links win ties, each lightest tree does.

use super::{Demand, Forest, Kind, Problem, Subject, Violations, find_leader, path_between};

pub(super) struct MinimumTree;

impl Problem for MinimumTree {
    fn tree_name(&self, demand: Demand) -> &'static str {
        if demand == Demand::Exact { "the minimum spanning tree" } else { "a minimum spanning tree" }
    }

    fn check(&self, subject: &Subject, forest: &Forest, found: &mut Violations) {
        // A part of a tree cannot show which links belong in the whole, only which are too heavy.
        let demand = if found.total() == 0 { subject.demand } else { Demand::AnyOfKind };
        check_weights(subject, forest, demand, found);
    }
}

fn check_weights(subject: &Subject, forest: &Forest, demand: Demand, found: &mut Violations) {
    let graph = subject.graph;
    let ends = |link: usize| graph.links()[link].map(|end| end as usize);
    let is_in_tree = |link| {
        let [a, b] = ends(link);
        subject.fathers[a] == Some(b) || subject.fathers[b] == Some(a)
    };
    let is_inside =
        |&link: &usize| !subject.damage.is_cut(link) && ends(link).iter().all(|&end| forest.spans(end));
    let mut links: Vec<_> = (0..graph.links().len()).filter(is_inside).collect();
    if demand == Demand::Exact {
        let rank = ranks_by_id(subject);
        let tie_break = |link| {
            let [a, b] = ends(link).map(|end| rank[end]);
            (a.min(b), a.max(b))
        };
        links.sort_by(|&x, &y| {
            graph.weight(x).total_cmp(&graph.weight(y)).then_with(|| tie_break(x).cmp(&tie_break(y)))
        });
    } else {
        // Adding zero makes -0 tie with 0.
        let weight = |link| graph.weight(link) + 0.0;
        links.sort_by(|&x, &y| {
            weight(x).total_cmp(&weight(y)).then_with(|| is_in_tree(y).cmp(&is_in_tree(x)))
        });
    }

    let mut leader: Vec<_> = subject.nodes().collect();
    for link in links {
        let [a, b] = ends(link);
        let [top_a, top_b] = [a, b].map(|end| find_leader(&mut leader, end));
        leader[top_a] = top_b;
        if top_a == top_b || is_in_tree(link) {
            continue;
        }
        let mut why = String::from("belongs in the minimum spanning tree");
        if demand == Demand::AnyOfKind && found.has_room_for(Kind::NotMinimum) {
            let ([c, d], weight) = heaviest_between(subject, forest, a, b);
            why = format!("should replace {} - {}, of weight {weight}", subject.id(c), subject.id(d));
            found.at_link(c, d);
        }
        let id_a = subject.id(a);
        let id_b = subject.id(b);
        let weight = graph.weight(link);
        found
            .add(Kind::NotMinimum, format_args!("the link {id_a} - {id_b}, of weight {weight}, {why}"))
            .at_link(a, b);
    }
}

fn ranks_by_id(subject: &Subject) -> Vec<usize> {
    let mut by_id: Vec<_> = subject.nodes().collect();
    by_id.sort_by_key(|&node| subject.id(node));
    let mut rank = vec![0; by_id.len()];
    by_id.iter().enumerate().for_each(|(place, &node)| rank[node] = place);
    rank
}

/// The heaviest link on the tree's path between two nodes, and its weight.
fn heaviest_between(subject: &Subject, forest: &Forest, a: usize, b: usize) -> ([usize; 2], f64) {
    let graph = subject.graph;
    let path = path_between(subject.fathers, |node| forest.depth(node), a, b);
    let weighed = path.windows(2).filter_map(|ends| {
        let link = graph.link(ends[0], graph.port_to(ends[0], ends[1])?);
        Some((graph.links()[link].map(|end| end as usize), graph.weight(link)))
    });
    weighed.max_by(|x, y| x.1.total_cmp(&y.1)).expect("a tree joins the ends of a link inside it")
}
