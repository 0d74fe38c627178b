use super::*;

#[test]
fn every_rule_of_the_grammar_is_read() {
    for (body, expected) in [
        ("a -- b -- c; c -- a", "a-b b-c c-a"),
        ("a--b b--c", "a-b b-c"),
        ("a:eth0 -- b:\"eth 1\":ne", "a-b"),
        ("-1.5 -- .5--2.--_x9", "-1.5-.5 .5-2. 2.-_x9"),
        ("\"a\" + /* */ \"b\" -- \"c\\\"d\" -- \"e\\\nf\" -- \"g\\\\\"", "ab-c\"d c\"d-ef ef-g\\\\"),
        ("<<b>x</b>> -- \"node\"", "<b>x</b>-node"),
        ("a -- {b; c} -- d", "a-b a-c b-d c-d"),
        ("a, b -- c", "a-c b-c"),
        ("{a -- b} -- {c {d c}}", "a-b a-c a-d b-c b-d"),
        ("subgraph s {a} subgraph s {b} c -- subgraph s {}", "c-a c-b"),
        ("subgraph s {a} {subgraph s {b} -- c}", "b-c"),
        ("rankdir=LR; {rank=same; a b} NODE [shape=box] Graph [] a -- b [x=1; y=2, z=3 w=4][]", "a-b"),
        ("a -- b /* b -- c */ // c -- d\n# d -- e\n", "a-b"),
        (
            "edge [weight=2] a -- b {b -- c edge [weight=3] c -- d} d -- e -- f [weight=4] f -- a",
            "a-b:2 b-c:2 c-d:3 d-e:4 e-f:4 f-a:2",
        ),
    ] {
        assert_eq!(links(&read("-", format!("strict graph \"a name\"\n{{ {body} }}"))), expected, "{body}");
    }
}

#[test]
fn labels_and_positions_are_kept() {
    let body = r#"a [label="A\nB &amp; C", pos="1,2!"]; b [label=<<i>x</i><br/>y>]; c [label="\N"]; d [label="n \N"]; a [color=red]"#;
    let topology = read("-", format!("digraph {{ {body} }}"));
    assert_eq!(
        (labels(&topology), topology.positions[0]),
        (vec!["A B & C", "x y", "", "n d"], Some([1.0, 2.0]))
    );
}

#[test]
fn an_id_that_graphviz_would_split_is_refused() {
    for id in ["leaf-1", "2b", "10.0.0.1", "a.b", "New-York"] {
        assert_refused(
            "-",
            format!("graph {{ x -- {id} }}"),
            &format!("found `{id}` (put it in double quotes)"),
        );
    }
}

#[test]
fn a_malformed_file_is_refused_with_its_cause() {
    for (body, cause) in [
        ("a - b", "expected an id, `--` or `->`"),
        ("“a” -- b", "straight quotes"),
        ("a -- node", "expected a node or a subgraph, found `node`"),
        ("edge -- a", "needs double quotes"),
        ("a [bold]", "expected `=`"),
        ("a /* b", "close this comment"),
        ("a -- <b", "close this HTML string"),
        ("\"a\" + b", "a quoted string after `+`"),
        ("a } graph { b", "a second graph"),
        ("a } b", "nothing after"),
        ("{ a", "close the `{` on line 1"),
    ] {
        assert_refused("a.gv", format!("graph {{ {body} }}"), cause);
    }
}
