//! Decides whether a file's rows are father pointers or undirected edges.
//!
//! Wrong pointers may well be right as edges. So rows that can be pointers are taken as pointers,
//! unless the way in which they are written says otherwise.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, bail, ensure};
use spanlab_proto::{Damage, Graph, TreeKind};

use super::answer::{Answer, Flaw, Meaning, Question, Tree};
use super::found::{Form, Found, Row, echo};
use super::names::Name;

const ADVICE: &str = "--rows node-father, father-node or edges says what the rows are";

impl Row {
    fn nodes(&self) -> Option<[usize; 2]> {
        Some([self.ends[0].node()?, self.ends[1].node()?])
    }

    fn link(&self, graph: &Graph) -> Option<usize> {
        let [a, b] = self.nodes()?;
        Some(graph.link(a, graph.port_to(a, b)?))
    }

    /// The papers make the root its own father.
    fn has_no_father(&self) -> bool {
        self.ends[1] == Name::Nobody || self.ends[0] == self.ends[1]
    }
}

pub(super) fn interpret(found: &mut Found, question: Question, text: &str) -> Result<Answer> {
    let Question { topology, kind, .. } = question;
    let graph = &topology.graph;
    let named_root = found.root.filter(|_| !question.is_root_fixed);
    let mut root = named_root.unwrap_or(topology.root);
    let mut flaws = Vec::new();
    let mut notes = Vec::new();
    drop_counts(found, root);
    if !found.rows.iter().any(|row| row.ends.iter().any(|end| end.node().is_some())) {
        bail!(
            "it holds no pointers of this topology's nodes; expected a JSON report, lines of `node father`, or \
             edges such as `0 - 1`{}",
            found.notes(text).iter().map(|note| format!("\nnote: {note}")).collect::<String>()
        );
    }
    if let Row { form: Form::Bare, ends: [Name::Unknown(n), Name::Node(m)], line, .. } = &found.rows[0] {
        let are_counts = *n == graph.node_count().to_string()
            && graph.id(*m).as_str() == (found.rows.len() - 1).to_string();
        ensure!(
            !are_counts,
            "line {line}: if this counts the nodes and the edges, begin it with `#`; there is no node {n}"
        );
    }
    let has_weights = check_numbers(found, question, &mut flaws)?;
    let meaning = match question.meaning {
        Some(meaning) => meaning,
        None => infer(&found.rows, question, root, has_weights, &mut notes)?,
    };
    let is_plain = found.rows.iter().all(|row| row.form != Form::Pointer && !row.has_no_father());
    let (tree, is_given) = match meaning {
        Meaning::Edges => edges(&found.rows, graph, &mut flaws)?,
        _ => fathers(&found.rows, graph, meaning == Meaning::FatherNode, &mut flaws)?,
    };
    if let Tree::Fathers(fathers) = &tree {
        // No root is more right than another for a minimum tree, or for what may be a list of edges.
        let is_free = kind == TreeKind::Minimum
            || kind == TreeKind::Any && is_plain && found.rows[0].form == Form::Bare;
        if is_free && named_root.is_none() && !question.is_root_fixed {
            let mut upward = std::iter::successors(Some(root), |&node| fathers[node]).take(fathers.len());
            root = upward.find(|&node| fathers[node].is_none()).unwrap_or(root);
        }
        if fathers[root].is_some() {
            notes.push(format!("the root is taken to be {}; --root names another", graph.id(root)));
            if is_plain && question.meaning.is_none() {
                notes.push(format!("each row is taken to be a node, then its father; {ADVICE}"));
            }
        }
    }
    if let Some(&(node, line)) =
        found.mentioned.first.iter().find(|&&(node, _)| !is_given[node] && node != root)
    {
        let words = echo(text.lines().nth(line - 1).unwrap_or_default());
        bail!(
            "line {line}: cannot understand {words}, and no other line gives node {} a father",
            graph.id(node)
        );
    }
    let damage = found.damage.take().unwrap_or_else(|| Damage::none(graph));
    if damage != Damage::none(graph) {
        notes.push("the report has faults, so it is checked against the graph that they left".into());
    }
    Ok(Answer { tree, root, damage, flaws, notes })
}

/// A lone number above or below the other rows is a count or a total, unless it is the root's row.
fn drop_counts(found: &mut Found, root: usize) {
    let is_pair = |row: &Row| row.form != Form::Lone;
    let (Some(first), Some(last)) =
        (found.rows.iter().position(is_pair), found.rows.iter().rposition(is_pair))
    else {
        found.rows.truncate(usize::from(found.rows.len() == 1));
        return;
    };
    let has_numbers_or_edges = found.rows.iter().any(|row| row.form == Form::Edge || row.number.is_some());
    let mut at = 0;
    found.rows.retain(|row| {
        let is_roots = row.ends[0] == Name::Node(root) && !has_numbers_or_edges;
        let is_kept = (first..=last).contains(&at) || is_roots;
        if !is_kept {
            found.skipped.add(row.line);
        }
        at += 1;
        is_kept
    });
}

/// A number after two names must be shown to be a weight or a depth, or it might be a third node.
/// Returns whether the numbers are weights.
fn check_numbers(found: &mut Found, question: Question, flaws: &mut Vec<Flaw>) -> Result<bool> {
    let graph = &question.topology.graph;
    let Some(first) = found.rows.iter().find(|row| row.number.is_some()) else { return Ok(false) };
    let pairs = || found.rows.iter().filter(|row| !row.has_no_father());
    let weighed = || pairs().filter_map(|row| Some((row.link(graph)?, row.number?)));
    let right = weighed().filter(|(link, number)| number.is_near(graph.weight(*link))).count();
    let is_called_weight = first.number.is_some_and(|number| number.is_called_weight);
    if graph.is_weighted() && (is_called_weight || 2 * right > pairs().count()) {
        let wrong = weighed().filter(|(link, number)| !number.is_near(graph.weight(*link)));
        flaws.extend(wrong.map(|(link, number)| Flaw::WrongWeight { link, given: number.value }));
        return Ok(true);
    }
    let depth: HashMap<_, _> =
        pairs().filter_map(|row| Some((row.ends[0].node()?, row.number?.value))).collect();
    let is_depth = |row: &Row| {
        let above = row.ends[1].node().and_then(|father| depth.get(&father)).unwrap_or(&0.0);
        row.number.is_some_and(|number| number.value == above + 1.0)
    };
    let are_depths = depth.len() == pairs().count() && pairs().all(is_depth);
    ensure!(
        is_called_weight || pairs().all(|row| row.number.is_some()),
        "line {}: only some rows have a third number, so it may be a node. Expected one pair on each line",
        first.line
    );
    let are_weights = !are_depths && right == pairs().count();
    ensure!(
        are_depths || are_weights || is_called_weight || question.meaning.is_some(),
        "line {}: the number after two nodes is neither their link's weight nor a depth. Put a header such as \
         `node,father,layer` first; or {ADVICE}",
        first.line
    );
    if !are_weights {
        found.ignore(if are_depths { "depth" } else { "the third number" });
    }
    Ok(are_weights)
}

fn infer(
    rows: &[Row],
    question: Question,
    root: usize,
    has_weights: bool,
    notes: &mut Vec<String>,
) -> Result<Meaning> {
    let with = |form| rows.iter().find(|row| row.form == form);
    if let (Some(edge), Some(pointer)) = (with(Form::Edge), with(Form::Pointer).or(with(Form::Directed))) {
        bail!(
            "line {} gives an edge, and line {} a father; keep one kind, and begin the others with `#`",
            edge.line,
            pointer.line
        );
    }
    // `-1 0` gives the root no father, in the other order.
    if rows.iter().any(|row| row.form != Form::Pointer && row.ends[0] == Name::Nobody)
        && !rows.iter().any(Row::has_no_father)
    {
        ensure!(
            rows.iter().all(|row| row.ends[0] != Name::Nobody || row.ends[1] == Name::Node(root)),
            "a row begins with no node; {ADVICE}"
        );
        notes.push("each row is taken to be a father, then its child".into());
        return Ok(Meaning::FatherNode);
    }
    if with(Form::Pointer).is_some()
        || rows.iter().any(|row| {
            row.form != Form::Lone && row.has_no_father() || row.ends == [Name::Node(root), Name::Nobody]
        })
    {
        return Ok(Meaning::NodeFather);
    }
    let pairs: HashSet<_> = rows.iter().filter_map(Row::nodes).collect();
    let [firsts, seconds] = [0, 1].map(|end| pairs.iter().map(|ends| ends[end]).collect::<HashSet<_>>());
    let can_be_pointers = firsts.len() == pairs.len();
    let both_ways = pairs.iter().filter(|&&[a, b]| pairs.contains(&[b, a])).count();
    // Each end may print its edges. But if only some come twice, they may be pointers in a cycle.
    let is_consistent = both_ways == 0 || both_ways == pairs.len();
    let is_minimum = question.kind == TreeKind::Minimum;
    let (meaning, why) = if with(Form::Edge).is_some()
        || has_weights && (is_minimum || with(Form::Directed).is_none())
    {
        // In GHS each node prints its own branch, so the last core edge comes twice.
        ensure!(
            is_consistent || is_minimum,
            "some edges come in both directions, as pointers in a cycle would; {ADVICE}"
        );
        return Ok(Meaning::Edges);
    } else if can_be_pointers {
        return Ok(Meaning::NodeFather);
    } else if with(Form::Directed).is_some() && !is_minimum {
        let leads_down = seconds.len() == pairs.len() && firsts.contains(&root) && !seconds.contains(&root);
        (leads_down.then_some(Meaning::FatherNode), "a father, then its child")
    } else {
        // If the root begins no row, these may as well be pointers in which a node has two fathers.
        let needs_root = matches!(question.kind, TreeKind::Dfs | TreeKind::Bfs);
        let are_edges = is_consistent && (firsts.contains(&root) || !needs_root);
        (are_edges.then_some(Meaning::Edges), "an edge, with its ends in either order")
    };
    notes.extend(meaning.map(|_| format!("one node begins several rows, so each is taken to be {why}")));
    Ok(meaning.unwrap_or(Meaning::NodeFather))
}

/// With the tree, whether the file says anything of each node.
fn fathers(
    rows: &[Row],
    graph: &Graph,
    is_reversed: bool,
    flaws: &mut Vec<Flaw>,
) -> Result<(Tree, Vec<bool>)> {
    let mut fathers = vec![None; graph.node_count()];
    let mut is_given = vec![false; graph.node_count()];
    for row in rows {
        let swaps = is_reversed && row.form != Form::Pointer && row.ends[1] != Name::Nobody;
        let child = &row.ends[usize::from(swaps)];
        let father = &row.ends[usize::from(!swaps)];
        let node = match child {
            Name::Node(node) => *node,
            Name::Unknown(name) => {
                flaws.push(Flaw::UnknownNode(name.clone()));
                continue;
            }
            Name::Nobody => bail!("line {}: a father is given for no node of the topology", row.line),
        };
        if let Name::Unknown(name) = father {
            flaws.push(Flaw::UnknownFather(node, name.clone()));
        }
        let father = father.node().filter(|&father| father != node);
        if std::mem::replace(&mut is_given[node], true) && fathers[node] != father {
            let advice = if row.form == Form::Pointer { String::new() } else { format!("; {ADVICE}") };
            bail!("line {}: node {} is given two different fathers{advice}", row.line, graph.id(node));
        }
        fathers[node] = father;
    }
    Ok((Tree::Fathers(fathers), is_given))
}

fn edges(rows: &[Row], graph: &Graph, flaws: &mut Vec<Flaw>) -> Result<(Tree, Vec<bool>)> {
    let mut edges = Vec::new();
    let mut seen = HashSet::new();
    let mut is_given = vec![false; graph.node_count()];
    for row in rows {
        ensure!(row.form != Form::Pointer, "line {} names a father, so the rows are not edges", row.line);
        ensure!(row.form != Form::Lone, "line {}: an edge has two ends", row.line);
        for end in &row.ends {
            match end {
                Name::Node(node) => is_given[*node] = true,
                Name::Unknown(name) => flaws.push(Flaw::UnknownNode(name.clone())),
                Name::Nobody => {}
            }
        }
        edges.extend(row.nodes().filter(|&[a, b]| a != b && seen.insert([a.min(b), a.max(b)])));
    }
    Ok((Tree::Edges(edges), is_given))
}
