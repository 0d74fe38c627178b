//! `launcher check`, on a student's own output.

use crate::support::*;

#[test]
fn accepts_any_valid_tree_however_it_is_written() {
    for pointers in [
        "1 0\n2 1\n3 2\n",
        "3 0\n2 3\n1 2\n",
        "father,node\n,0\n0,1\n1,2\n2,3\n",
        "1: 0\n2: 1\n3: 2\n",
        "0.0,NaN\n1.0,0.0\n2.0,1.0\n3.0,2.0\n",
        "My father pointers\n\nNode;Parent;Remarks\n0;;the root\n1;0;\n2;1;two words\n3;2;\n",
        "0 -\n1 0\n2 1\n3 2",
        "0 0\n1\t0\n\n2 1 # so far so good\n3 -> 2\n",
        "\u{feff}node,father\r\n0,\r\n1,0\r\n2,1\r\n3,2\r\n",
        "# mine\n0 None\n\"1\";\"0\"\n2 1\n3 2\n",
        r#"{"nodes": [{"id": 1, "father": 0}, {"id": 2, "father": 1}, {"id": 3, "father": 2}]}"#,
    ] {
        feed("check ring:4 - --tree dfs", pointers)
            .expect(0, "VALID: the father pointers form a DFS tree of 4 nodes");
    }
    let run = report("run deploy/topologies/campus.toml --backend sim");
    let row = |row: &serde_json::Value| {
        format!("{},{}\n", row["id"].as_str().unwrap(), row["father"].as_str().unwrap_or(""))
    };
    let by_label = run["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect::<String>()
        .replace("cs", "Computer Science");
    feed("check deploy/topologies/campus.toml - --tree dfs", &by_label).expect(0, "VALID");
    feed("check ring:4 - --tree bfs --root 2", "1 2\n3 2\n0 3\n").expect(0, "from root 2");
}

#[test]
fn rejects_a_wrong_tree_and_names_the_witness() {
    for (tree, pointers, witness) in [
        ("dfs", "1 2\n2 1\n3 0\n", "cycle"),
        ("dfs", "1 0\n2 1\n3 0\n", "the link 2 - 3 is a cross edge"),
        ("dfs", "1 0\n2 0\n3 2\n", "node 2 has father 0, but no link"),
        ("dfs", "1 0\n2 1\n", "node 3 is missing"),
        ("bfs", "1 0\n2 1\n3 2\n", "node 3 is too deep"),
        ("dfs", "1 0\n2 1\n3 2\n9 3\n", "no node \"9\""),
        ("dfs", "0 9\n1 0\n2 1\n3 2\n", "father \"9\""),
    ] {
        feed(&format!("check ring:4 - --tree {tree}"), pointers).expect(1, witness);
    }
}

#[test]
fn an_unreadable_file_is_bad_input_and_not_a_verdict() {
    for (pointers, reason) in [
        ("", "standard input: it holds no pointers"),
        ("a b\nb c\n", "no pointers of this topology"),
        ("1 0\n2 1 3\n", "line 2"),
        ("1 0\n1 2\n", "two different fathers"),
        ("{\"nodes\": [", "JSON report"),
    ] {
        feed("check ring:4 - --tree dfs", pointers).expect(2, reason);
    }
}

#[test]
fn reads_the_launchers_own_reports() {
    let dfs = report("run grid:3x3 --backend sim --root 4").to_string();
    assert_eq!(feed("check grid:3x3 - --tree dfs --json", &dfs).expect(0, "").json()["root"], "4");
    feed("check grid:3x3 - --tree bfs", &dfs).expect(1, "too deep");
    let healed = report("run grid:4x4 --backend sim -a stabilizing-bfs --chaos 9").to_string();
    feed("check grid:4x4 - --tree bfs", &healed).expect(0, "the report has faults");
}
