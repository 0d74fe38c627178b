//! `launcher compare` and `launcher sweep`.

use serde_json::Value;

use crate::support::*;

#[test]
fn compare_sets_every_algorithm_beside_its_bound() {
    let compared = report("compare complete:6");
    let runs = compared["runs"].as_array().unwrap();
    assert_eq!(runs.len(), report("algorithms").as_array().unwrap().len());
    assert!(runs.iter().all(|run| run["valid"] == true));
    let figures = |run: &Value| ["messages", "bytes", "time_units"].map(|field| run[field].as_f64().unwrap());
    assert_eq!([0, 1, 2].map(|at| figures(&runs[at])), [[30.0; 3], [60.0, 60.0, 22.0], [30.0, 30.0, 10.0]]);
    assert_eq!(runs[1]["message_bound"], serde_json::json!({"formula": "4m", "value": 60}));
    let text = finish(&mut launcher("compare complete:6 -a awerbuch-dfs")).expect(0, "").stdout;
    assert!(
        text.split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .contains("awerbuch-dfs 60 = 60 60 22 = 22 valid")
    );
}

#[test]
fn compare_fits_80_columns_and_drops_nothing() {
    let algorithms = report("algorithms");
    // The second has numbers too wide for one table.
    for topology in ["grid:4x4", "star:900"] {
        let text = finish(&mut launcher(&format!("compare {topology}"))).expect(0, "").stdout;
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
        for about in algorithms.as_array().unwrap() {
            let [name, messages, time] =
                ["name", "messages", "time"].map(|field| about[field].as_str().unwrap());
            let cells: String =
                text.lines().filter_map(|line| line.strip_prefix(&format!("{name} "))).collect();
            assert!(cells.contains("valid") && cells.ends_with(&format!("{messages}; {time}")), "{text}");
        }
    }
}

#[test]
fn sweep_reproduces_the_papers_comparisons() {
    let dir = tempfile::tempdir().unwrap();
    let mut command =
        launcher("sweep complete path --sizes 128,32,64,64 --csv costs.csv --svg costs.svg --json");
    let swept = finish(command.current_dir(&dir)).expect(0, "").json();
    let exponent = |at: usize, of: &str| swept["series"][at][of].as_f64().unwrap();
    let near = |at, of, power: f64| (exponent(at, of) - power).abs() < 0.05;
    assert!(near(0, "time_exponent", 2.0) && near(1, "time_exponent", 1.0) && near(2, "time_exponent", 1.0));
    let [layered, bootstrap, recursive] = [9, 10, 11].map(|at| exponent(at, "message_exponent"));
    assert!(near(9, "message_exponent", 2.0) && bootstrap < 1.55 && recursive < bootstrap);
    let read = |file| std::fs::read_to_string(dir.path().join(file)).unwrap();
    assert_eq!(read("costs.csv").lines().count(), 1 + 2 * 6 * 3);
    assert!(read("costs.csv").lines().all(|row| row.split(',').count() == 8));
    assert!(read("costs.csv").contains("\npath,layered-bfs,32,31,1054,"));
    assert!(read("costs.svg").contains(&format!("layered-bfs ~ n^{layered:.2}")));
}

#[test]
fn sweep_copes_with_one_size_and_refuses_what_it_cannot_do() {
    let dir = tempfile::tempdir().unwrap();
    let swept =
        finish(launcher("sweep path --sizes 1 --svg one.svg --json").current_dir(&dir)).expect(0, "").json();
    assert_eq!(swept["series"][0]["message_exponent"], Value::Null);
    for (words, reason) in [
        ("sweep moebius", "choose from path"),
        ("sweep path --sizes 0", "not 0"),
        ("sweep path --csv /no/such.csv", "cannot write"),
    ] {
        finish(&mut launcher(words)).expect(2, reason);
    }
}

#[test]
fn strips_go_to_the_algorithms_that_take_them() {
    let messages =
        |words: &str| report(&format!("run path:64 --backend sim -a {words}"))["messages"]["total"].clone();
    let alone = ["layered-bfs", "bootstrap-bfs --strips 20", "recursive-bfs --strips 20,5,2"].map(messages);
    assert!(alone[1] != messages("bootstrap-bfs") && alone[2] != messages("recursive-bfs"));
    let options = "-a layered-bfs,bootstrap-bfs,recursive-bfs --strips 20,5,2";
    let compared = report(&format!("compare path:64 {options}"));
    let swept = report(&format!("sweep path --sizes 64 {options}"));
    for (at, total) in alone.iter().enumerate() {
        assert_eq!(
            [&compared["runs"][at]["messages"], &swept["series"][at]["runs"][0]["messages"]],
            [total; 2]
        );
    }
    finish(&mut launcher("compare path:4 -a layered-bfs --strips 2")).expect(2, "takes --strips");
    finish(&mut launcher("sweep path --strips 2,4")).expect(2, "positive and decreasing");
}

#[test]
fn so_do_the_options_that_choose_a_variant() {
    let messages =
        |words: &str| report(&format!("run grid:6x6 --backend sim -a {words}"))["messages"]["total"].clone();
    let alone = ["layered-bfs", "bootstrap-bfs --as-printed", "gamma-bfs --k 9"].map(messages);
    assert!(alone[1] != messages("bootstrap-bfs") && alone[2] != messages("gamma-bfs"));
    let compared = report("compare grid:6x6 -a layered-bfs,bootstrap-bfs,gamma-bfs --as-printed --k 9");
    assert_eq!([0, 1, 2].map(|at| compared["runs"][at]["messages"].clone()), alone);
    finish(&mut launcher("sweep path --k 4")).expect(2, "takes --k");
    finish(&mut launcher("compare path:4 --k 1")).expect(2, "from 2 to");
}

#[test]
fn every_output_names_the_variant_that_ran() {
    let dir = tempfile::tempdir().unwrap();
    let [compare, sweep] = ["compare path:4", "sweep path --sizes 4,8"]
        .map(|words| format!("{words} -a layered-bfs,gamma-bfs --k 3"));
    let swept = report(&sweep);
    for rows in [&report(&compare)["runs"], &swept["series"]] {
        assert_eq!([&rows[1]["algorithm"], &rows[1]["options"]], ["gamma-bfs", "--k 3"]);
        assert_eq!(rows[0].get("options"), None);
    }
    for words in [compare, format!("{sweep} --csv costs.csv --svg costs.svg")] {
        let table = finish(launcher(&words).current_dir(&dir)).expect(0, "").stdout;
        assert!(table.contains("gamma-bfs --k 3 "), "{table}");
    }
    let read = |file| std::fs::read_to_string(dir.path().join(file)).unwrap();
    assert!(read("costs.svg").contains("gamma-bfs --k 3 ~ n^"));
    let csv = read("costs.csv");
    let ends = Vec::from_iter(csv.lines().map(|row| row.split(',').nth(8).unwrap()));
    assert_eq!(ends, ["variant", "layered-bfs", "layered-bfs", "gamma-bfs --k 3", "gamma-bfs --k 3"]);
}

#[test]
fn the_ruler_takes_the_most_iterations_and_half_the_bootstraps_bound() {
    for (nodes, iterations) in [(256, 4), (1024, 5)] {
        let run =
            report(&format!("run ruler:{nodes} -a bootstrap-bfs --backend sim --schedule newest-first"));
        let start_nodes = run["counters"]["start_nodes"].as_u64().unwrap();
        assert_eq!(
            (start_nodes.ilog2() + 1, &run["counters"]["iterations"]),
            (iterations, &iterations.into())
        );
        let [measured, expected] =
            ["measured", "expected"].map(|field| run["claims"][0][field].as_f64().unwrap());
        assert!((0.45..=1.0).contains(&(measured / expected)), "{measured} of {expected}");
    }
}

#[test]
fn the_help_lists_every_family_as_a_generator() {
    let refusal = finish(&mut launcher("sweep nothing")).expect(2, "choose from").stderr;
    let help = finish(&mut launcher("compare --help")).expect(0, "").stdout;
    for family in refusal.split_once("choose from ").unwrap().1.trim_end().split(", ") {
        assert!(help.contains(&format!(" {family}:")), "{family}");
    }
}
