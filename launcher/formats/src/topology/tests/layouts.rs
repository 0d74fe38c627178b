//! Plain text as courses, spreadsheets, NumPy and pandas write it. `/` stands for the end of a line.

use super::*;

/// The links in any order, then any nodes that have none, then the root: `a-b:2 b-c:1 d @a`.
fn sketch(topology: &Topology) -> String {
    let (graph, mut parts) = (&topology.graph, Vec::new());
    for (link, ends) in graph.links().iter().enumerate() {
        let mut ends = ends.map(|end| graph.id(end as usize));
        ends.sort();
        let weight = if graph.is_weighted() { format!(":{}", graph.weight(link)) } else { String::new() };
        parts.push(format!("{}-{}{weight}", ends[0], ends[1]));
    }
    parts.sort();
    parts.extend(
        (0..graph.node_count())
            .filter(|&node| graph.degree(node) == 0)
            .map(|node| graph.id(node).to_string()),
    );
    format!("{} @{}", parts.join(" "), graph.id(topology.root))
}

fn outcome(options: &str, file: &str) -> String {
    let read = try_read(format!("- {options}").trim(), file.replace('/', "\n") + "\n");
    read.map_or_else(|error| format!("{error:#}"), |topology| sketch(&topology))
}

#[track_caller]
fn assert_read(cases: &[(&str, &[&str])]) {
    let files = cases
        .iter()
        .flat_map(|(graph, files)| files.iter().map(move |file| (graph, file, outcome("", file))));
    let wrong = files.filter(|(graph, _, read)| read != *graph);
    let wrong: Vec<_> = wrong.map(|(graph, file, read)| format!("{file:?} is {graph}, not {read}")).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn matrices_are_read() {
    assert_read(&[
        (
            "0-1 0-2 2-3 @0",
            &[
                "0 1 1 0/1 0 0 0/1 0 0 1/0 0 1 0",
                "4/0,1,1,0,/1,0,0,0,/1,0,0,1,/0,0,1,0,",
                "4/1 1 1 0/1 1 0 0/1 0 1 1/0 0 1 1",
                "4/0/0110/1000/1001/0010",
                "0110/1000/1001/0010",
                "Campus, spring term/Links between the main buildings/0 1 1 0/1 0 0 0/1 0 0 1/0 0 1 0",
                "Number of nodes:/4/Adjacency matrix:/0 1 1 0/1 0 0 0/1 0 0 1/0 0 1 0",
                "n = 4/0 1 1 0/0 0 0 0/0 0 0 1/0 0 0 0",
                "0/1 0/1 0 0/0 0 1 0",
                "[[0 1 1 0]/ [1 0 0 0]/ [1 0 0 1]/ [0 0 1 0]]",
                "array([[0., 1., 1., 0.],/  [1., 0., 0., 0.],/  [1., 0., 0., 1.],/  [0., 0., 1., 0.]])",
                "[[0, 1, 1, 0], [1, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]",
                "array([[0, 1, 1, 0],/  [1, 0, 0, 0],/  [1, 0, 0, 1],/  [0, 0, 1, 0]], dtype=int8)",
                "{/{0, 1, 1, 0},/{1, 0, 0, 0},/{1, 0, 0, 1},/{0, 0, 1, 0}/};",
                ",0,1,2,3/0,0.0,1.0,1.0,0.0/1,1.0,0.0,0.0,0.0/2,1.0,0.0,0.0,1.0/3,0.0,0.0,1.0,0.0",
                "0,1,2,3/0,1,1,0/1,0,0,0/1,0,0,1/0,0,1,0",
                "   0  1  2  3/0  0  1  1  0/1  1  0  0  0/2  1  0  0  1/3  0  0  1  0",
                "0: 0 1 1 0/1: 1 0 0 0/2: 1 0 0 1/3: 0 0 1 0",
                "FALSE;TRUE;TRUE;FALSE/TRUE;FALSE;FALSE;FALSE/TRUE;FALSE;FALSE;TRUE/FALSE;FALSE;TRUE;FALSE",
                r#"{"matrix": [[0, 1, 1, 0], [1, 0, 0, 0], [1, 0, 0, 1], [0, 0, 1, 0]]}"#,
            ],
        ),
        (
            "0-1:4 1-2:2.5 @0",
            &[
                "0 4 0/4 0 2.5/0 2.5 0",
                "3/-1 4 -1/4 -1 2.5/-1 2.5 -1",
                "0 4 -1/4 0 2.5/-1 2.5 0",
                "0 4 inf/4 0 2.5/INF 2.5 0",
                "0 4 9999/4 0 2.5/9999 2.5 0",
                "0 4 2147483647/4 0 2.5/2147483647 2.5 0",
                "3/100000 4 100000/4 100000 2.5/100000 2.5 100000",
                "- 4 -/4 - 2.5/- 2.5 -",
                "0 4 x/4 0 2.5/x 2.5 0",
                "０,４,０/４,０,２.５/０,２.５,０",
                ",4,/4,,2.5/,2.5,",
                "\t4\t/4\t\t2.5/\t2.5\t",
                "0;4;0/4;0;2,5/0;2,5;0",
                ",,,/,0,4,0/,4,0,2.5/,0,2.5,0",
                "0.0e+00 4.0e+00 0.0e+00/4.0e+00 0.0e+00 2.5e+00/0.0e+00 2.5e+00 0.0e+00",
            ],
        ),
        (
            "a-b:4 b-c:2 @a",
            &[
                ",a,b,c/a,0,4,0/b,4,0,2/c,0,2,0",
                "node;a;b;c/a;;4;/b;4;;2/c;;2;",
                "Distances/from,a,b,c/a,0,4,0/b,4,0,2/c,0,2,0",
                ",c,a,b/a,0,0,4/b,2,4,0/c,0,0,2",
                "\"a\" \"b\" \"c\"/\"a\" 0 4 0/\"b\" 4 0 2/\"c\" 0 2 0",
                "a b c/0 4 0/4 0 2/0 2 0",
                r#"{"a":{"a":0,"b":4,"c":0},"b":{"a":4,"b":0,"c":2},"c":{"a":0,"b":2,"c":0}}"#,
                "a 0 4 0/b 4 0 2/c 0 2 0",
                "3/a b c/a/0 4 0/4 0 2/0 2 0",
                "a/b/c/0 4 0/4 0 2/0 2 0",
                "|   | a | b | c |/|---|---|---|---|/| **a** | 0 | 4 | 0 |/| b | 4 | 0 | 2 |/| c | 0 | 2 | 0 |",
            ],
        ),
        (
            "1-2 2-3 @2",
            &["3/2/0 1 0/1 0 1/0 1 0", "3, 2/0 1 0/1 0 1/0 1 0", "root 2/nodes 3/0 1 0/1 0 1/0 1 0"],
        ),
        (
            "5-70 9-70 @9",
            &["3/9/5 70 9/0 1 0/1 0 1/0 1 0", "3/5 70 9/9/0 1 0/1 0 1/0 1 0", "3/5,70,9/0 1 0/1 0 1/0 1 0/9"],
        ),
        ("0-1:4 2 @0", &[",4,/4,,/,,", "0 4 0/4 0 0/0 0 0"]),
        ("0-1:5 @0", &["2/0 5/5 0", ",0,1/0,0,5/1,5,0"]),
        ("0-1:0 1-2:3 @0", &["inf 0 inf/0 inf 3/inf 3 inf", "-1 0 -1/0 -1 3/-1 3 -1"]),
        ("0-1:1 0-2:2 0-3:3 1-2:4 @0", &["0 1 2 3/1 0 4 0/2 4 0 0/3 0 0 0"]),
    ]);
}

#[test]
fn counts_and_nodes_above_links_are_read() {
    assert_read(&[
        (
            "1-2 1-3 1-4 2-3 3-4 @1",
            &[
                "4 5/1 2/2 3/3 4/4 1/1 3",
                "4/5/1 2/2 3/3 4/4 1/1 3",
                "4/1 2/2 3/3 4/4 1/1 3",
                "5/1 2/2 3/3 4/4 1/1 3",
                "4 4 5/1 2/2 3/3 4/4 1/1 3",
                "4 nodes, 5 edges/1,2/2,3/3,4/4,1/1,3",
                "V 4/E 5/1 2/2 3/3 4/4 1/1 3",
                "v 1/v 2/v 3/v 4/e 1 2/e 2 3/e 3 4/e 4 1/e 1 3",
                "4/1 5001/2 5002/3 5003/4 5004/1 2/2 3/3 4/4 1/1 3",
                "N=4 M=5/1-2/2-3/3-4/4-1/1-3",
                "num_nodes: 4/Edges:/(1, 2)/(2, 3)/(3, 4)/(4, 1)/(1, 3)",
                "Homework/4 5/1 2/2 3/3 4/4 1/1 3",
                "4/source,target/1,2/2,3/3,4/4,1/1,3",
                "4/1/2/3/4/1 2/2 3/3 4/4 1/1 3",
                "4/1 2 3 4/1 2/2 3/3 4/4 1/1 3",
                "Nodes: 1, 2, 3, 4/Edges:/1 2/2 3/3 4/4 1/1 3",
                "2024/1 2/2 3/3 4/4 1/1 3",
            ],
        ),
        (
            "0-1:5 1-2:7 @2",
            &["3 2 2/0-1,5/1-2,7", "3/2/2/0 1 5/1 2 7", "3 2/0 1 5/1 2 7/2", "root: 2/0 1 5/1 2 7"],
        ),
        (
            "0-1 1-2 3 @0",
            &["4/2/0 1/1 2", "4/0 1/1 2", "0/1/2/3/0 1/1 2", r#"{"nodes": 4, "edges": [[0, 1], [1, 2]]}"#],
        ),
        (
            "a-b b-c d @a",
            &["a/b/c/d/a b/b c", "a b c d/a b/b c", "nodes/a/b/c/d/edges/a-b/b-c", "a/b/c/d/#/a b/b c"],
        ),
        ("Lyon-New York Lyon-Paris Rome @Rome", &["Rome/Paris/Lyon/New York/Paris,Lyon/Lyon,New York"]),
        (
            "a-b:4 a-c:5 @a",
            &[
                "(a,b) 4/(a,c) 5",
                "(a, b) 4/(a, c) 5",
                "(a, b, 4)/(a, c, 5)",
                "('a', 'b', {'weight': 4})/('a', 'c', {'weight': 5})",
                "[('a', 'b', 4), ('a', 'c', 5)]",
                "a-b,4/a-c,5",
                "a-b 4/a-c 5",
                "a,b 4/a,c 5",
                "a->b: 4/a->c: 5",
                "a -> b (4)/a -> c (5)",
                "a - b : 4/a - c : 5",
                "3/a-b,4/a-c,5",
                "3/a b c/a b 4/a c 5",
            ],
        ),
        ("a-b a-c b-c @a", &["3/a-b/a-c/b-c"]),
        ("leaf-1-spine-1:-2 leaf-2-spine-1:3 @leaf-1", &["(leaf-1, spine-1, -2)/(leaf-2, spine-1, 3)"]),
    ]);
}

#[test]
fn counts_that_repeat_a_link_are_counts() {
    assert_read(&[
        ("1-2 2-3 3-4 @1", &["4 3/1 2/2 3/3 4", "4,3/1,2/2,3/4,3"]),
        ("1-2 2-3 3-4 4-5 @1", &["5 4/1 2/2 3/3 4/4 5"]),
        ("1-2 2-3 @1", &["3 2/1 2/2 3"]),
        ("1-2 @1", &["2 1/1 2"]),
        ("1-2:5 2-3:6 3-4:7 @2", &["4 3 2/1 2 5/2 3 6/3 4 7"]),
    ]);
}

#[test]
fn a_reading_with_another_root_or_other_ports_gets_a_note() {
    assert_noted(&read("-", "4 3\n1 2\n2 3\n3 4\n"), "also be read, with the root `4`, as");
    assert_noted(&read("-", "4 3\n1 2\n2 3\n3 4\n4 1\n"), "also be read, with the root `3`, as");
    assert_noted(&read("-", "4 3\n4 1\n2 3\n3 4\n"), "also be read, with other ports, as");
}

#[test]
fn tables_of_hosts_give_only_their_ids() {
    assert_read(&[
        (
            "5-8:3 5-90:1 @5",
            &[
                "3/5 pc1 5001/90 pc2 5002/8 pc3 5003/(5,8) 3/(5,90) 1",
                "3 # nodes//5 10.0.0.1 80/90 10.0.0.2 80/8 10.0.0.3 80//5 8 3 # slow/5 90 1",
                "5 localhost 7000/90 localhost 7100/8 localhost 7200/5 8 3/5 90 1",
                "3/UID Hostname Port/5 pc1:5001/90 pc2:5002/8 pc3:5003/(5, 8) 3/(5, 90) 1",
                "3/#/5 pc1 5001/90 pc2 5002/8 pc3 5003/#/(5,8) 3/(5,90) 1",
            ],
        ),
        (
            "5-8:3 5-90:1 @90",
            &[
                "3/5 a 5001/90 b 5002/8 c 5003/(5,8) 3/(5,90) 1/90",
                "3 90/5 a 5001/90 b 5002/8 c 5003/5 8 3/5 90 1",
            ],
        ),
        (
            "0-1 0-3 1-2 2-3 @0",
            &[
                "4/0 a 5001/1 b 5002/2 c 5003/3 d 5004/1 3/0 2/1 3/0 2",
                "4 6 10 100 2000 15/0 a 5001/1 b 5002/2 c 5003/3 d 5004/1 3 # of 0/0 2/1 3/0 2",
                "4/0 a 5001/1 b 5002/2 c 5003/3 d 5004/0 1 3/1 0 2/2 1 3/3 0 2",
                "4/0 a 5001 1 3/1 b 5002 0 2/2 c 5003 1 3/3 d 5004 0 2",
            ],
        ),
        ("10-20 20-30 @10", &["3/10 a 5001/20 b 5002/30 c 5003/20/10 30/20"]),
    ]);
}

#[test]
fn adjacency_lists_are_read() {
    assert_read(&[
        (
            "0-1 0-2 1-2 2-3 @0",
            &[
                "0: 1 2/1: 0 2/2: 0 1 3/3: 2",
                "0: [1, 2]/1: [2]/2: [3]/3: []",
                "0: 1 2/1: 2/2: 3",
                "0:1,2/1:0,2/2:0,1,3/3:2",
                "Node 0: 1, 2/Node 1: 0, 2/Node 2: 0, 1, 3/Node 3: 2",
                "0 -> 1 -> 2 -> NULL/1 -> 0 -> 2 -> NULL/2 -> 0 -> 1 -> 3 -> NULL/3 -> 2 -> NULL",
                "0 -> 1, 2/1 -> 2/2 -> 3",
                "0 1 2/1 0 2/2 0 1 3/3 2",
                "0 1 2/1 2/2 3/3",
                "#x.py/# GMT Mon Jan  1/# /0 1 2/1 2/2 3/3",
                "4/0 2 1 2/1 2 0 2/2 3 0 1 3/3 1 2",
                "1 2/0 2/0 1 3/2",
                "4/1,2,-1/0,2,-1/0,1,3,-1/2,-1",
                "[[1, 2], [0, 2], [0, 1, 3], [2]]",
                "node,neighbors/0,\"1,2\"/1,2/2,3/3,",
                "source,targets/0,1;2/1,2/2,3",
                "{0: [1, 2], 1: [2], 2: [3],}",
                r#"{"0": [1, 2], "1": [0, 2], "2": [0, 1, 3], "3": [2]}"#,
            ],
        ),
        ("1-2 2-3 4 @1", &["4/2/1 3/2/", "4 2/2/1 3/2/", "1: 2/2: 1 3/3: 2/4:"]),
        (
            "a-b:4 a-c:2.5 @a",
            &[
                "a: b(4) c(2.5)/b: a(4)/c: a(2.5)",
                "a: (b, 4), (c, 2.5)/b:/c:",
                "a: b:4, c:2.5/b: a:4/c: a:2.5",
                "a b 4 c 2.5/b a 4/c a 2.5",
                "a\tb,4\tc,2.5/b\ta,4/c\ta,2.5",
                "{'a': {'b': 4, 'c': 2.5}, 'b': {'a': 4}}",
                "{'a': [('b', 4), ('c', 2.5)], 'b': [('a', 4)]}",
                r#"{"a": {"b": {"weight": 4}, "c": {"weight": 2.5}}, "c": {}}"#,
            ],
        ),
        ("1-2:3 1-3:2 @1", &["1 2 3 3 2/2 1 3/3 1 2", "1: 2 3 3 2/2: 1 3/3: 1 2", "3 2 1/2 3 3 2/1 3/1 2"]),
        ("0-1 0-3 1-2 2-3 @0", &["0 1 3/1 0 2/2 1 3/3 2 0", "4/1 3/0 2/1 3/2 0"]),
        (
            "Boston-New York Los Angeles-New York @New York",
            &["New York: Boston, Los Angeles/Boston: New York"],
        ),
    ]);
}

#[test]
fn the_ends_are_found_among_other_columns() {
    assert_read(&[
        (
            "a-b:4 a-c:1 b-c:2 @a",
            &[
                "0,a,b,4/1,b,c,2/2,c,a,1",
                "0.0,a,b,4/1.0,b,c,2/2.0,c,a,1",
                "link a b 4/link b c 2/link c a 1",
                "a knows b 4/b knows c 2/c knows a 1",
                "Nr;Von;Nach;Gewicht/1;a;b;4/2;b;c;2/3;c;a;1",
                "Linja;Alku;Loppu;weight/x;a;b;4/y;b;c;2/z;c;a;1",
                "  source target  weight/0  a  b  4/1  b  c  2/2  c  a  1",
                "\"from\" \"to\" \"weight\"/\"1\" \"a\" \"b\" 4/\"2\" \"b\" \"c\" 2/\"3\" \"c\" \"a\" 1",
                "# Links/```/Router | Peer | Cost/:-- | :-: | --:/`a` | b | 4/b | c | 2/c | a | 1/```",
            ],
        ),
        ("a-b a-c b-c @a", &["source,target/a,b c/b,c", "source,target/a,\"['b', 'c']\"/b,['c']"]),
    ]);
}

#[test]
fn edge_lists_that_could_pass_for_something_else_stay_edge_lists() {
    assert_read(&[
        ("1-2 1-5 2-3 3-4 4-5 @5", &["5 1/1 2/2 3/3 4/4 5"]),
        ("0-1 0-2 1-3 1-4 2-5 @5", &["5 2/4 1/3 1/2 0/1 0"]),
        ("0-1 0-2 1-2 3-4 @3", &["3 4/0 1/1 2/2 0"]),
        ("2-3 2-7 7-9 @3", &["3 2/2 7/7 9"]),
        ("1-3 2-3 @2", &["2 3/1 3"]),
        ("0-1 0-2 1-2 @1", &["1 2/0 2/0 1"]),
        ("0-1:1 1-2:1 2-3:1 @3", &["3 2 1/2 1 1/1 0 1"]),
        ("0-1:5 0-2:7 0-3:2 @1", &["1 0 5/2 0 7/3 0 2"]),
        ("0-1:2 0-2:3 0-3:1 @0", &["0 1 2/0 2 3/0 3 1"]),
        ("0-1:1 1-2:2.5 2-3:4.5 @0", &["0 1/1 2 2.5/2 3 4.5"]),
        ("1-2 1-3 2-3 @1", &["1 2/2 3/#/1 3"]),
        ("a-b a-root b-root @root", &["3/root a/a b/b root"]),
        ("0-1 @1", &["1 0"]),
        ("0-1 0-2 @1", &["1 0/2 0"]),
        (
            "10.0.0.1-10.0.0.2:2000 10.0.0.2-10.0.0.3:3000 @10.0.0.1",
            &["10.0.0.1 10.0.0.2 2000/10.0.0.3 10.0.0.2 3000"],
        ),
        ("New York-Paris New York-York Paris-York @Paris", &["Paris,New York/New York,York/York,Paris"]),
        ("1-2 1-root @root", &["root 1/1 2"]),
        ("1-hub:2000 2-hub:3500 @1", &["1 hub 2000/2 hub 3500"]),
        ("100-leaf-1 100-leaf-2 @leaf-1", &["leaf-1 100/leaf-2 100"]),
        ("h1:eth0-s1:eth1 h2:eth0-s1:eth2 @h1:eth0", &["h1:eth0 s1:eth1/h2:eth0 s1:eth2"]),
        ("London-London, Ontario London-Paris @Paris", &["from,to/Paris,London/London,\"London, Ontario\""]),
    ]);
}

/// Past the sample, a quick look decides which readers see the whole file.
#[test]
fn long_files_are_read_as_short_ones_are() {
    let count = crate::topology::lines::SAMPLE_ROWS + 9;
    let ring = |row: &dyn Fn(usize, usize, usize) -> String| -> String {
        (0..count).map(|node| row(node, (node + 1) % count, (node + count - 1) % count) + "\n").collect()
    };
    for (format, text) in [
        ("edge list", format!("{count} {count}\n{}", ring(&|node, next, _| format!("{node} {next}")))),
        ("adjacency list", ring(&|node, next, last| format!("{node} {next} {last}"))),
        (
            "adjacency list without ids",
            format!("{count}\n{}", ring(&|_, next, last| format!("{last} {next}"))),
        ),
    ] {
        let Topology { graph, format: read_as, .. } = read("-", text);
        assert_eq!((read_as, graph.node_count(), graph.is_weighted()), (format, count, false));
        assert!(
            graph.links().len() == count
                && graph.links().iter().all(|&[a, b]| [1, count as u32 - 1].contains(&a.abs_diff(b)))
        );
    }
}

/// Each option that a message or a note advises, with the graph that it must give.
#[test]
fn the_options_that_are_advised_give_each_reading() {
    let cases: &[(&str, &[(&str, &str)])] = &[
        ("4 3/1 2/2 3/1 4", &[("--header yes", "1-2 1-4 2-3 @1"), ("--header no", "1-2 1-4 2-3 3-4 @4")]),
        (
            "4 3 2/1 2 5/2 3 6/1 4 7",
            &[("--header yes", "1-2:5 1-4:7 2-3:6 @2"), ("--header no", "1-2:5 1-4:7 2-3:6 3-4:2 @4")],
        ),
        ("4 2/3 1/1 2/0 1/0 3", &[("--header yes", "0-1 0-3 1-2 1-3 @2")]),
        ("4 3/1 2/2 3/3 4", &[("--header no", "1-2 2-3 3-4 @4")]),
        ("4 0/0 1/1 2/2 3", &[("--header no", "0-1 0-4 1-2 2-3 @4")]),
        (
            "0 1 5/2 0 7/1 2 0",
            &[("--format edges", "0-1:5 0-2:7 1-2:0 @0"), ("--format matrix", "0-1:1 0-2:1 1-2:2 @0")],
        ),
        (
            "[[0, 1, 5], [2, 0, 7], [1, 2, 0]]",
            &[("--format json", "0-1:5 0-2:7 1-2:0 @0"), ("--format matrix", "0-1:1 0-2:1 1-2:2 @0")],
        ),
        (
            "1 2 3/2 3 1/3 1 2",
            &[("--format edges", "1-2:3 1-3:2 2-3:1 @1"), ("--format lists", "1-2 1-3 2-3 @1")],
        ),
        (
            "1 4/0 2/1 3/2 4/3 0",
            &[("--format edges", "0-2 0-3 1-3 1-4 2-4 @1"), ("--format neighbors", "0-1 0-4 1-2 2-3 3-4 @0")],
        ),
        ("0 1 2/1 2/2 3", &[("--format lists", "0-1 0-2 1-2 2-3 @0")]),
        (
            "0: 1 50 2 7/1: 2 3",
            &[
                ("--format weighted-lists", "0-1:50 0-2:7 1-2:3 @0"),
                ("--format lists", "0-1 0-2 0-50 0-7 1-2 1-3 @0"),
            ],
        ),
        ("1 2/2 3/3 1/#/1 3", &[("--format tgf", "1-3 2 @1"), ("--format edges", "1-2 1-3 2-3 @1")]),
        ("3/1/0 1 0/1 0 1/0 1 0", &[("--first-id 0", "0-1 1-2 @1")]),
        ("4/1 2/2 3", &[("--first-id 0", "1-2 2-3 0 @1")]),
        (
            "0 60 99/60 0 5/99 5 0",
            &[("--no-link=99", "0-1:60 1-2:5 @0"), ("--no-link=inf", "0-1:60 0-2:99 1-2:5 @0")],
        ),
        ("0 4 999/4 0 5/999 5 0", &[("--no-link=inf", "0-1:4 0-2:999 1-2:5 @0")]),
        (
            "0 0 -1/0 0 5/-1 5 0",
            &[
                ("--no-link=0,-1", "1-2:5 0 @0"),
                ("--no-link=-1", "0-1:0 1-2:5 @0"),
                ("--no-link=0", "0-2:-1 1-2:5 @0"),
            ],
        ),
        ("0 0 inf/0 0 5/inf 5 0", &[("--no-link=0", "1-2:5 0 @0"), ("--no-link=inf", "0-1:0 1-2:5 @0")]),
        (
            "0,0,1,5/1,1,2,6/2,2,0,7",
            &[("--columns 2,3,4", "0-1:5 0-2:7 1-2:6 @0"), ("--columns 1,2,3", "0 1 2 @0")],
        ),
        ("0,1,2/1,2,3/2,3,1", &[("--columns 2,3", "1-2 1-3 2-3 @1")]),
        ("a knows b/b likes c", &[("--columns 1,3", "a-b b-c @a"), ("--columns 1,2", "a-knows b-likes @a")]),
        ("source,target,weight/0,1,2,5/1,2,0,6", &[("--columns 2,3,4", "0-2:6 1-2:5 @1")]),
        (
            "hub-ash,4/hub-bay,5",
            &[
                ("--columns 1,2,3", "ash-hub:4 bay-hub:5 @hub"),
                ("--columns 1,2", "4-hub-ash 5-hub-bay @hub-ash"),
            ],
        ),
        ("from,to/a,\"b, c\"/b,\"d, e\"", &[("--columns 1,2", "a-b, c b-d, e @a")]),
        (
            "a b c/b d e/c f g",
            &[("--format lists", "a-b a-c b-d b-e c-f c-g @a"), ("--columns 1,2", "a-b b-d c-f @a")],
        ),
        ("u v/a b/b c", &[("--header no", "a-b b-c u-v @u")]),
        ("i j/a b/b c/c d", &[("--header yes", "a-b b-c c-d @a")]),
    ];
    let mut wrong = Vec::new();
    for (file, options) in cases {
        let said = try_read("-", file.replace('/', "\n") + "\n")
            .map_or_else(|error| error.to_string(), |read| read.notes.join("\n"));
        let advised = said.matches(" --").count() - said.matches("--columns chooses").count();
        if advised != options.len()
            || options.iter().any(|(option, graph)| !said.contains(option) || outcome(option, file) != *graph)
        {
            let graphs: Vec<_> = options.iter().map(|(option, _)| outcome(option, file)).collect();
            wrong.push(format!("{file:?}: {said}\n{graphs:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_damaged_file_is_refused_as_what_it_is() {
    let cases = [
        ("5/6/0 1/1 2/2 3/3 4", "promises 6 links, but the file has 4"),
        ("5/5/1 2/2 3/3 4/4 5", "promises 5 links"),
        ("5 6/1 2 7/2 3 1/3 4 4", "promises 6 links"),
        ("4 5/ash bay/bay cob", "promises 5 links"),
        ("5 8/1 2/2 3/3 4/4 5", "promises 8 links"),
        ("nodes 3/0 1/1 2/2 3", "promises 3 nodes, but the file has 4"),
        ("4/0 1/1 2/2 3/3", "line 5"),
        ("0 4 0 2 9/4 0 5 0 0/0 5 0 3 0/2 0 3 0 1", "4 rows, but 5 cells"),
        ("4/0 4 0 2/4 0 5 0/0 5 0 3/2 0 3", "line 5"),
        ("5/0 4 0 2/4 0 5 0/0 5 0 3/2 0 3 0/0 0 0 0", "matrix"),
        ("4/0 4 0 2/4 0 5 0/0 5 0 3/2 0 3 0/The end", "matrix"),
        ("0 4 0 2/4 0 5 0/0 5 0 ?/2 0 3 0", "line 3: expected a weight"),
        ("3/7/0 1 0/1 0 1/0 1 0", "line 2: expected the id of a node as the root"),
        (",a,b,c/a,0,4,0/b,4,0,2/d,0,2,0", "line"),
        ("1 1 0/1 0 1/0 1 0/0 0 1", "incidence matrix"),
        ("3/1 a 5001/2 b 5002/3 c 5003/1 2 4/2 4 5", "line 6: expected the id of a node that the file lists"),
        ("3/1 a 5001/2 b 5002/3 c 5003", "table of hosts"),
        ("4/1 a 5001/2 b 5002/3 c 5003/1 2 4/2 3 5", "promises 4 nodes"),
        ("5/0: 1 2/1: 0 2/2: 0 1", "promises 5 nodes"),
        ("name: campus/version: 2", "adjacency list"),
        ("4/0 3 1000 5/3 0 2 1000/1000 2 0 700/5 1000 700 0", "1000 may be a weight"),
        ("0 3 50 5/3 0 2 50/50 2 0 7/5 50 7 0", "50 may be a weight"),
        (",a,b,c/a,,x,/b,x,,x/c,,x,", "line"),
        (",e1,e2/a,1,0/b,1,1/c,0,1", "whose rows and columns differ"),
        ("c,b,a,/0,4,0,a/2,0,4,b/0,2,0,c", "a matrix that is damaged"),
        ("4/0 1 0 1 1 0 1 0 0 1 0 1 1 0 1 0", "line"),
        ("1 2/2 3/3 4/-1 -1", "a mark for the end"),
        ("(1,2) (2,3)/(3,4) (4,1)", "lists in brackets"),
        ("1-2,2-3,3-4", "several links on a row"),
        ("   source target/0  a  b/.. ... .../99  c  d", "line"),
    ];
    let wrong = cases
        .iter()
        .map(|(file, cause)| (file, cause, outcome("", file)))
        .filter(|(_, cause, said)| !said.contains(*cause));
    let wrong: Vec<_> =
        wrong.map(|(file, cause, said)| format!("{file:?}: no {cause:?} in {said}")).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
