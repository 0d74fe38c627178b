use super::*;

fn cities() -> Topology {
    read(
        "-",
        r#"graph { 0 [label="New York"] 1 [label=Chicago] 2 [label=0] 3 [label=BBN] 4 [label=BBN] seattle }"#,
    )
}

#[test]
fn an_id_comes_first_then_a_unique_label() {
    assert_eq!(["0", "Chicago", " New York "].map(|name| cities().find(name).unwrap()), [0, 1, 0]);
}

#[test]
fn any_other_name_gets_suggestions() {
    for (name, advice) in [
        ("BBN", "give an id: `3` (BBN), `4` (BBN)"),
        ("Chicgao", "did you mean `1` (Chicago)?"),
        ("new york", "did you mean `0` (New York)?"),
        ("York", "did you mean `0` (New York)?"),
        ("seatle", "did you mean `seattle`?"),
        ("9", "its nodes are `0` (New York), `1` (Chicago), `2` (0), `3` (BBN), `4` (BBN) and 1 more"),
    ] {
        let error = cities().find(name).unwrap_err().to_string();
        assert!(error.ends_with(advice), "{error}");
    }
}
