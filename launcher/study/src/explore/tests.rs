//! Contradictions between the search and the simulator. A pure program cannot cause one, so these
//! tests have a program that changes its answers, and an audit that does not notice.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use serde_json::{Value, json};
use spanlab_proto::Stuck;
use spanlab_proto::program::{Answer, Options, Program, Responder};
use spanlab_proto::{Entry, Graph, Id, TreeKind};

use super::*;
use crate::error::{Interrupted, OwnFailure};
use crate::monitor::Stage;

struct Silent;

impl Stage for Silent {
    fn show(&self, _: &str) {}
}

impl Monitor for Silent {
    fn stage(&self) -> Box<dyn Stage> {
        Box::new(Silent)
    }

    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn check_interrupt(&self) -> Result<(), Interrupted> {
        Ok(())
    }
}

/// The root of two nodes says HELLO and the other answers. `odd` changes the root's start in one run.
struct Fickle {
    starts: AtomicU64,
    odd_start: u64,
    odd: Value,
}

impl Responder for Fickle {
    fn answer(&self, question: &str) -> Result<Arc<Answer>, Stuck> {
        let question: Value = serde_json::from_str(question).unwrap();
        let hello = json!([{"to": question["node"]["neighbors"][0], "message": {"kind": "HELLO"}}]);
        let reply = match question["event"].as_str().unwrap() {
            "init" => json!({"state": {}}),
            "start" if self.starts.fetch_add(1, Relaxed) == self.odd_start => self.odd.clone(),
            "start" => json!({"state": {}, "send": hello}),
            _ if question["node"]["root"] == true => json!({"state": {"terminated": true}}),
            _ => json!({"state": {"father": "0"}, "send": hello}),
        };
        let Value::Object(reply) = reply else { unreachable!() };
        Ok(Arc::new(Answer::parse(reply, Vec::new()).unwrap()))
    }

    fn audit(&self) -> Result<(), String> {
        Ok(())
    }
}

fn our_failure(odd_start: u64, odd: Value, worst: Option<Measure>) -> String {
    let responder = Arc::new(Fickle { starts: AtomicU64::new(0), odd_start, odd });
    let entry = Entry::of_program(Program::new(Options::new(TreeKind::Any), responder));
    let graph = Graph::new(vec![Id::from(0), Id::from(1)], vec![[0, 1]]);
    let exhaustive = Some(Allowance { time: Duration::from_secs(1), bytes: 1 << 20 });
    let explored = Explorer::new(Algorithm::of(entry), &Silent).explore(
        Some(&Topology::bare(String::new(), "", graph, 0)),
        &Search { runs: 1, nodes: 0, exhaustive, worst },
    );
    let error = explored.err().expect("there is no verdict");
    assert!(error.is::<OwnFailure>() && error.to_string().contains("This is a bug in spanlab"), "{error}");
    error.to_string()
}

#[test]
fn a_counterexample_that_does_not_replay_is_our_bug() {
    // The second start is the search's own.
    let why = our_failure(1, json!({"state": {}}), None);
    assert!(why.contains("passed when it was repeated"), "{why}");
}

#[test]
fn a_run_that_beats_the_proven_maximum_is_our_bug() {
    let hello = json!({"to": "1", "message": {"kind": "HELLO"}});
    let why = our_failure(0, json!({"state": {}, "send": [hello, hello]}), Some(Measure::Messages));
    assert!(
        why.contains("a run costs 4, but the search of every order found that none costs more than 2"),
        "{why}"
    );
}
