//! Each way of printing a tree gives that tree or an error, and never another tree.

use std::collections::BTreeSet;

use spanlab_proto::{Graph, TreeKind};

use super::*;
use crate::topology::Topology;

/// The ring 0-1-2-3-4, with the weights 2, 3, 9, 4.5 and 1 in that order.
fn ring(ids: [&str; 5]) -> Topology {
    let graph = Graph::new(ids.map(Into::into).to_vec(), vec![[0, 1], [1, 2], [2, 3], [3, 4], [4, 0]]);
    Topology::bare("ring".into(), "test", graph.with_weights(vec![2.0, 3.0, 9.0, 4.5, 1.0]), 0)
}

const NUMERALS: [&str; 5] = ["0", "1", "2", "3", "4"];

/// One tree, as [`reading`] gives it.
const FATHERS: &str = "-0140";
const EDGES: &str = "01 04 12 34";

/// Fathers as digits or edges as pairs of digits, then the root if it has moved, and a `!` for each flaw.
fn reading_as(ids: [&str; 5], text: &str, kind: TreeKind, meaning: Option<Meaning>) -> String {
    let answer = match read(
        text,
        Question { topology: &ring(ids), kind, is_root_fixed: false, free_bytes: None, meaning },
    ) {
        Ok(answer) => answer,
        Err(error) => return format!("error: {error:#}"),
    };
    let tree: String = match answer.tree {
        Tree::Fathers(fathers) => {
            fathers.iter().map(|up| up.map_or("-".into(), |up| up.to_string())).collect()
        }
        Tree::Edges(edges) => {
            let edges: BTreeSet<_> =
                edges.iter().map(|&[a, b]| format!("{}{}", a.min(b), a.max(b))).collect();
            Vec::from_iter(edges).join(" ")
        }
    };
    let root = if answer.root == 0 { String::new() } else { format!(" from {}", answer.root) };
    tree + &root + &"!".repeat(answer.flaws.len())
}

fn reading(text: &str) -> String {
    reading_as(NUMERALS, text, TreeKind::Bfs, None)
}

/// Names every text that is read wrongly, and not only the first.
#[track_caller]
fn assert_read(ids: [&str; 5], cases: impl IntoIterator<Item = (impl AsRef<str>, &'static str)>) {
    let wrong = cases.into_iter().filter_map(|(text, wanted)| {
        let got = reading_as(ids, text.as_ref(), TreeKind::Bfs, None);
        let is_right = got == wanted || wanted.starts_with("error") && got.starts_with(wanted);
        (!is_right).then(|| format!("{:?}\n  wanted {wanted}, got {got}\n", text.as_ref()))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// A line for each node but the root. `$N` is the node, `$F` its father, `$D` its depth, and `$W` the weight.
fn printed(row: &str) -> String {
    let rows = [("1", "0", "1", "2"), ("2", "1", "2", "3"), ("3", "4", "2", "4.5"), ("4", "0", "1", "1")];
    let line = |(n, f, d, w)| row.replace("$N", n).replace("$F", f).replace("$D", d).replace("$W", w) + "\n";
    rows.map(line).concat()
}

#[test]
fn rows_that_name_the_father() {
    let rows = [
        "$N $F",
        "$N->$F",
        "$N → $F",
        "$N:$F",
        "$N $F $D",
        "$F -> $N : $W",
        "P$N P$F",
        "$N\t$F\t#remark",
        "\x1b[1;32m$N\x1b[0m $F",
        "0$N 0$F",
        "[$N] $F",
        "Node $N -> Node $F",
        "$N -> $F (depth $D)",
        "Process: $N; Parent: $F",
        "Process: $N; Parent: $F; Children: [2, 3]; Distance: $D",
        "Process $N: children = 2 3, parent = $F",
        "Process ID: $N\tParent ID: $F",
        "node=$N parent=$F color=black seen=3",
        "Node $N has parent $F",
        "Node $N has a parent of $F",
        "Node $N -> Parent $F",
        "Node $N (level $D): father $F",
        "Node $N depth $D parent $F root 0",
        "Node $N, parent $F, weight $W",
        "Node $N's parent is node $F.",
        "[Node $N] My parent is $F",
        "I am process $N and my parent is process $F",
        "Thread-$N parent: $F",
        "2025-03-01 12:00:01,250 INFO node $N parent $F",
        "The parent of node $N is node $F",
        "parent[$N] = $F",
        "pred($N)=$F",
        "$F is the parent of $N",
        "$N is a child of $F",
        "Parent: $F, Child: $N",
        "Parent $F -> Node $N",
        "- **Node $N**: parent `$F`",
        "Process $N\n  Parent: $F\n  Children: none\n",
        r#"{"id": $N, "parent": $F}"#,
        "Node{id=$N, parent=$F, children=[]}",
    ];
    assert_read(NUMERALS, rows.map(|row| (printed(row), FATHERS)));
}

#[test]
fn the_roots_own_row() {
    let rows = [
        "0",
        "0 0",
        "0,",
        "0: ",
        "0 ->",
        "0 N/A",
        "0 (root)",
        "0 -> null",
        "0->-1",
        "0 2147483647",
        "Root: 0",
        "Node 0 is the root",
        "Node 0 is the root of the tree",
        "Node 0 has no parent",
        "Process: 0; Parent: -1",
        "Process: 0; Parent: -",
        "Process: 0; Parent: ; Children: 1 4",
        "Process: 0; Parent: ROOT",
        "Process 0 (root): parent None",
        "Process: 0; Parent: none (root)",
        "parent[0]=-1",
    ];
    assert_read(NUMERALS, rows.map(|row| (format!("{row}\n{}", printed("$N $F")), FATHERS)));
    assert_eq!(reading("BFS tree rooted at node 2:\n1 2\n3 2\n0 1\n4 3\n"), "12-23 from 2");
}

#[test]
fn tables() {
    let tables = [
        ("Vertex Predecessor", "$N $F"),
        ("node_id,parent_id", "$N,$F"),
        ("parentId;processId", "$F;$N"),
        ("Parent Child", "$F $N"),
        ("parent id", "$F $N"),
        ("Parent: children", "$F: $N"),
        ("Parent -> Child", "$F->$N"),
        ("Tree edges (parent, child):", "($F, $N)"),
        ("Parent of each node:", "$N $F"),
        ("Node ID Parent ID Level", "$N $F $D"),
        ("Node ID   Hop count   Parent ID", "$N  $D  $F"),
        ("Vertex\tDistance from Source\tParent", "$N\t\t$D\t\t$F"),
        ("Vertex \t Parent", "$N \t\t $F"),
        ("Node Children Parent", "$N [2, 3] $F"),
        ("Node Parent Children", "$N $F 2 3"),
        ("Router Parent Cost", "$N $F $W"),
        (",parent", "$N,$F.0"),
        ("| Node | Parent |\n|:-----|-------:|", "| $N | $F |"),
        ("+---+---+\n| v | pi |\n+---+---+", "| $N | $F |"),
        ("Read 5 nodes; edge 0 - 1; 2 3 4\nNode Parent", "$N $F"),
    ];
    assert_read(NUMERALS, tables.map(|(header, row)| (format!("{header}\n{}", printed(row)), FATHERS)));
    assert_eq!(
        reading("   node  parent\n0     1       0\n1     2       1\n2     3       4\n3     4       0\n"),
        FATHERS
    );
}

#[test]
fn titles_and_totals() {
    let lines = [
        "```text",
        "=== BFS Tree ===",
        "Assignment 2 - CS 6380",
        "Starting BFS from node 0",
        "Total messages: 20",
        "Total messages: 3",
        "Messages 4",
        "Rounds: 3, messages sent: 4",
        "Nodes: 5, Edges: 4",
        "4 edges",
        "Finished in 3 rounds with 4 messages.",
        "Total weight of the tree is 10.5",
        "Total number of messages = 1,204",
        "Max depth: 2",
        "Nodes: 0 1 2 3 4",
        "Time: 0:00:01.25",
        "Elapsed: 3 ms",
        "Visit order: 0 -> 1 -> 4 -> 2 -> 3",
        "distances = [0, 1, 2, 2, 1]",
        "Process 3 terminated",
        "Process finished with exit code 0",
        "Done!",
        "4",
        "13",
    ];
    for rows in [printed("$N $F"), format!("Node Parent\n{}", printed("$N $F")), printed("Node $N parent $F")]
    {
        assert_read(NUMERALS, lines.map(|line| (format!("{line}\n{rows}{line}\n"), FATHERS)));
    }
    assert_eq!(reading(&format!("Project 2\nOrder:\n0 1 4 2 3\nTree:\n{}", printed("$N $F"))), FATHERS);
    let (depths, fathers) = (printed("$N: $D"), printed("$N: $F"));
    assert_eq!(reading(&format!("Distances:\n{depths}\nParents:\n{fathers}")), FATHERS);
    assert_eq!(reading(&format!("Node Parent\n{fathers}\nNode Distance\n{depths}")), FATHERS);
}

#[test]
fn objects_and_arrays() {
    let texts = [
        r#"{"0": null, "1": 0, "2": "1", "3": 4, "4": 0}"#,
        "```json\n{\n  \"1\": 0,\n  \"2\": 1,\n  \"3\": 4,\n  \"4\": 0\n}\n```\n",
        r#"{"root": 0, "parents": {"1": 0, "2": 1, "3": 4, "4": 0}, "depth": {"1": 1}, "messages": 3}"#,
        r#"{"1": {"parent": 0, "depth": 1}, "2": {"parent": 1}, "3": {"parent": 4}, "4": {"parent": 0}}"#,
        r#"[{"node": 1, "pred": 0}, {"node": 2, "pred": 1}, {"node": 3, "pred": 4}, {"node": 4, "pred": 0}]"#,
        r#"{"nodes": [{"id": 1, "pred": 0}, {"id": 2, "pred": 1}, {"id": 3, "pred": 4}, {"id": 4, "pred": 0}]}"#,
        "Parents: {0: None, 1: 0, 2: 1, 3: 4, 4: 0}",
        "{0=-1, 1=0, 2=1, 3=4, 4=0}",
        "[(0, None), (1, 0), (2, 1), (3, 4), (4, 0)]",
        "[-1, 0, 1, 4, 0]",
        "[-1  0  1  4  0]",
        "-1 0 1 4 0",
        "parent = [0, 0, 1, 4, 0]",
        "Parent array: 0 0 1 4 0",
        "Parents:\n0 0 1 4 0",
        "1:0, 2:1, 3:4, 4:0",
    ];
    assert_read(NUMERALS, texts.map(|text| (text, FATHERS)));
    let from_one = ["parents: [0, 1, 2, 5, 1]", "[-1, -1, 1, 2, 5, 1]", "1 0\n2 1\n3 2\n4 5\n5 1"];
    assert_read(["1", "2", "3", "4", "5"], from_one.map(|text| (text, FATHERS)));
}

#[test]
fn edges() {
    let rows = [
        "$F $N",
        "$F $N $W",
        "$N,$F,$W",
        "$F $N\n$N $F",
        "$F - $N",
        "$N-$F",
        "$F <-> $N",
        "$F -- $N == $W",
        "$F - $N \t$W",
        "$F-$N,$W",
        "($F, $N)",
        "($F,$N) $W",
        "($F, $N, $W)",
        "Edge $D: ($F, $N) cost: $W",
        "Edge $F - $N (w=$W)",
        "Edge from $F to $N with weight $W",
        "Node $F - Node $N, Weight: $W",
        r#"{"u": $F, "v": $N, "weight": $W}"#,
    ];
    assert_read(NUMERALS, rows.map(|row| (printed(row), EDGES)));
    let texts = [
        format!("Edge \tWeight\n{}Total weight: 10.5\n", printed("$F - $N \t$W")),
        format!("weight,source,target\n{}", printed("$W,$N,$F")),
        format!("u v w\n{}", printed("$N $F $W")),
        format!("4\n{}10.5\n", printed("$N $F $W")),
        "MST edges:\n0 1\n1 2\n3 4\n4 0\n".into(),
        "Edges: 0-1, 1-2, 3-4, 4-0".into(),
        "Tree: (0,1) (1,2) (3,4) (4,0)".into(),
        "[(0, 1), (1, 2), (3, 4), (4, 0)]".into(),
        "[(0, 1, {'weight': 2}), (1, 2, {'weight': 3}), (3, 4, {'weight': 4.5}), (4, 0, {'weight': 1})]"
            .into(),
        r#"{"nodes": [0, 1, 2, 3, 4], "mst_edges": [[0, 1], [1, 2], [3, 4], [4, 0]], "total": 10.5}"#.into(),
    ];
    assert_read(NUMERALS, texts.map(|text| (text, EDGES)));
    assert_eq!(reading(&printed("$F -> $N")), FATHERS);
    assert_eq!(reading(&format!("-1 0\n{}", printed("$F $N"))), FATHERS);
    assert_eq!(reading("0 - 1 2\n1 - 2 3.00\n3 - 4 4.5\n4 - 0 7\n"), format!("{EDGES}!"));
}

#[test]
fn names_with_spaces_and_punctuation() {
    let ids = ["New York", "r-1", "O'Hare", "10.0.0.3:80", "é"];
    let texts = [
        ("r-1,New York\nO'Hare,r-1\n10.0.0.3:80,é\né,New York\nTotal: 4\n", FATHERS),
        ("Node r-1 has parent New York\nO'Hare -> r-1\n10.0.0.3:80: é\n\"é\" 'New York'\n", FATHERS),
        (r#"{"r-1": "New York", "O'Hare": "r-1", "10.0.0.3:80": "\u00e9", "é": "New York"}"#, FATHERS),
        ("New York - r-1\nr-1 - O'Hare\né - 10.0.0.3:80\né-New York\n", EDGES),
        ("r-1,Boston\nParis,é\n", "-----!!"),
        ("r-1,New York\nBoston Paris\n", "error: line 2"),
    ];
    assert_read(ids, texts);
    let letters = [
        ("b a\nc b\nd e\ne a\nMessages: 8", FATHERS),
        ("(a, b)\n(c, b)\n(d, e)\n(a, e)", EDGES),
        ("b a\nx y", "-0---!"),
    ];
    assert_read(["a", "b", "c", "d", "e"], letters);
}

#[test]
fn wrong_pointers_are_not_taken_for_right_edges() {
    assert_read(
        NUMERALS,
        [
            ("0 1\n1 2\n3 4\n4 0\n", "12-40"),
            ("0 -> 1\n1 -> 2\n3 -> 4\n4 -> 0\n", "12-40"),
            ("0 1\n1 0\n2 1\n3 4\n4 0\n", "10140"),
            ("Node Parent\n0 1\n1 2\n3 4\n4 0\n", "12-40"),
            ("1 0\n2 1\n3 ghost\nx 0\n", "-01--!!"),
            ("1 0\n1 2\n3 4\n4 0\n", "error: line 2: node 1 is given two"),
            ("0 -1\n1 0\n1 2\n3 4\n4 0\n", "error: line 3: node 1 is given two"),
            ("Parents:\n1 0\n1 2\n3 4\n4 0\n", "error: line 3: node 1 is given two"),
            ("1 -> 0\n1 -> 2\n3 -> 4\n4 -> 0\n", "error: line 2: node 1 is given two"),
            ("1 0\n2 1\n1 2\n3 4\n4 0\n", "error: line 3: node 1 is given two"),
            ("(0, 1)\n(1, 0)\n(2, 1)\n(3, 4)\n(4, 0)\n", "error: some edges come in both directions"),
            (r#"{"1": 2, "1": 0, "2": 1, "3": 4, "4": 0}"#, "error: line 1: node 1 is given two"),
        ],
    );
    let told = |meaning| reading_as(NUMERALS, "0 1\n1 2\n4 3\n3 0\n", TreeKind::Bfs, Some(meaning));
    assert_eq!([Meaning::Edges, Meaning::FatherNode].map(told), ["01 03 12 34", "3014-"]);
}

#[test]
fn a_minimum_tree_may_hang_from_any_root() {
    let as_minimum = |text| reading_as(NUMERALS, text, TreeKind::Minimum, None);
    assert_eq!(as_minimum("Node Parent\n0 1\n1 2\n3 4\n4 0\n"), "12-40 from 2");
    assert_eq!(as_minimum("0 1\n1 0\n2 1\n3 4\n4 0\n"), "10140");
    assert_eq!(as_minimum("0 - 1\n1 - 0\n2 - 1\n3 - 4\n4 - 0\n"), EDGES);
}

#[test]
fn a_line_that_could_hold_a_pointer_is_never_skipped() {
    let lines = [
        "2 done",
        "0 nobody",
        "ghost 3",
        "ghost -> 9",
        "ghost: -1",
        "3 ? 4",
        "3 != 4",
        "3 <- 4",
        "3 4 1 1",
        "4: 3 2",
        "1. 3 - 4",
        "4 -> 3 -> 2",
        "4: [3]",
        "Node 3 chose 4",
        "Node 3 rejects parent 4",
        "4 is not the parent of 3",
        "Node 3 old parent: 4",
        "Parent: 4",
        "Node 3 padrino: 4",
        "Node 3 is lost",
        "Level 2: 3 4",
        "{\"3\": 4,",
        "{\"three\": 3}",
        "Finish times: {3: 4}",
    ];
    assert_read(NUMERALS, lines.map(|line| (format!("1 0\n2 1\n4 0\n{line}\n"), "error: line 4")));
    let files = [
        "[0, 1, 2, 2, 1]",
        "5 4\n0 1\n0 4\n1 2\n4 3",
        "0 1 4 2 3",
        "0\n1\n4\n2\n3",
        "Node Distance\n1 1\n2 2",
        "1 1 0\n2 2 1\n3 2 4\n4 1 0",
    ];
    assert_read(NUMERALS, files.map(|text| (text, "error")));
}

#[test]
fn what_is_skipped_is_named() {
    let question = Question {
        topology: &ring(NUMERALS),
        kind: TreeKind::Bfs,
        is_root_fixed: false,
        free_bytes: None,
        meaning: None,
    };
    let notes = read("Node Parent Depth\n1 0 1\nTotal messages: 3\n", question).unwrap().notes;
    assert_eq!(
        notes,
        [
            r#"skipped 1 line with no part of the tree: line 3, "Total messages: 3""#,
            r#"only the tree is checked, and not "Depth""#
        ]
    );
}

#[test]
fn no_text_makes_the_reader_panic() {
    let pieces: Vec<_> =
        "0~1~2~4~9~-1~1.5e~é~ ~ ~\n~\n~\t~,~:~-~->~=~(~)~[~]~{~}~\"~'~\\~#~|~node~parent~of~root~edge~\
                          edges~weight~depth~children~from~to~none~00:00:00"
            .split('~')
            .collect();
    let (mut random, mut read) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..5_000 {
        let text: String = (0..random.usize(..14)).map(|_| *random.choice(&pieces).unwrap()).collect();
        read += usize::from(!reading(&text).starts_with("error"));
    }
    assert!(read > 10, "only {read} texts were read to the end");
    assert!(reading(&"[".repeat(100_000)).starts_with("error: line 1"));
}

#[test]
fn output_is_read_as_far_as_memory_holds_it() {
    let topology = &ring(NUMERALS);
    let free_bytes = Some(256 * 100);
    let question =
        Question { topology, kind: TreeKind::Any, is_root_fixed: false, meaning: None, free_bytes };
    assert!(read(&"1 0\n".repeat(100), question).is_ok());
    let error = format!("{:#}", read(&"1 0\n".repeat(101), question).err().unwrap());
    assert!(
        error.starts_with("line 101: more than 100 rows, which is all that the free memory holds"),
        "{error}"
    );
}

#[test]
fn the_limits_grow_with_the_graph() {
    let nodes = 600_000;
    let path = crate::topology::Generator::parse(&format!("path:{nodes}")).unwrap().generate(0);
    let limits = Limits::new(&path.graph, None);
    assert!(limits.rows.check(2 * nodes).is_ok() && limits.pieces.check(100 * nodes).is_ok());
    let small = Limits::new(&ring(NUMERALS).graph, None);
    assert!(small.rows.check(2 * nodes).is_err() && small.pieces.check(100 * nodes).is_err());
}
