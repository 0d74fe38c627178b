//! That a tree is the minimum spanning tree, by Kruskal's algorithm. Ids break ties, so there is
//! only one.

use super::{Forest, Subject, Violations, find_leader};

pub(super) fn check(subject: &Subject, forest: &Forest, found: &mut Violations) {
    let graph = subject.graph;
    let ends = |link: usize| graph.links()[link].map(|end| end as usize);
    let mut by_id: Vec<_> = subject.nodes().collect();
    by_id.sort_by_key(|&node| graph.id(node));
    let mut rank = vec![0; by_id.len()];
    by_id.iter().enumerate().for_each(|(place, &node)| rank[node] = place);
    let tie_break = |link| {
        let [a, b] = ends(link).map(|end| rank[end]);
        (a.min(b), a.max(b))
    };
    let is_inside =
        |&link: &usize| !subject.damage.is_cut(link) && ends(link).iter().all(|&end| forest.spans(end));
    let mut links: Vec<_> = (0..graph.links().len()).filter(is_inside).collect();
    links.sort_by(|&x, &y| {
        graph.weight(x).total_cmp(&graph.weight(y)).then_with(|| tie_break(x).cmp(&tie_break(y)))
    });

    let mut leader: Vec<_> = subject.nodes().collect();
    for link in links {
        let [a, b] = ends(link);
        let [top_a, top_b] = [a, b].map(|end| find_leader(&mut leader, end));
        leader[top_a] = top_b;
        if top_a != top_b && subject.fathers[a] != Some(b) && subject.fathers[b] != Some(a) {
            let (a, b, weight) = (subject.id(a), subject.id(b), graph.weight(link));
            found.add(format_args!(
                "the link {a} - {b}, of weight {weight}, belongs in the minimum spanning tree"
            ));
        }
    }
}
