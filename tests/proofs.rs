//! What a search calls proven is true, and a slip gets a diagnosis. The programs are in `tests/verdicts`.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::support::*;

/// The launcher in a folder, with one of those programs and its arguments.
pub(crate) fn with_case(folder: &Folder, words: &str, program: &str) -> Command {
    let mut command = folder.launcher(words);
    let program = format!("python3 '{}'/{program}", project("tests/verdicts").display());
    with_kits(&mut command).args(["--program", &program]);
    command
}

#[test]
fn a_message_that_passes_several_replies_is_tried() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    finish(&mut with_case(&folder, "explore complete:3 --exhaustive --tree any", "race.py"))
        .expect(1, "X came before any PING")
        .expect(1, "It goes wrong after 2 messages");
    let words = "explore complete:3 --worst messages --runs 1 --tree any --json";
    let found = finish(&mut with_case(&folder, words, "costly.py")).expect(0, "").json();
    assert_eq!([&found["worst"]["messages"], &found["worst"]["proven"]], [&json!(20), &json!(true)]);
}

#[test]
fn a_fair_cycle_is_told_as_a_lead_in_and_a_loop_and_replays() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    for links in ["", "--unordered"] {
        let words = format!("explore star:3 --exhaustive --tree any {links} --save loop.json");
        finish(&mut with_case(&folder, &words, "livelock.py"))
            .expect(1, "repeats for ever")
            .expect(1, "The loop begins here");
        let found = finish(with_case(&folder, &words, "livelock.py").arg("--json")).expect(1, "").json();
        let [lead_in, turn] = ["lead_in", "loop"].map(|key| found["failure"][key].as_u64().unwrap());
        assert_eq!(
            [&found["complete"], &found["failure"]["deliveries"]],
            [&json!(false), &json!(lead_in + turn)]
        );
        finish(&mut with_case(&folder, "replay loop.json", "livelock.py")).expect(3, "the run has not ended");
        finish(&mut folder.launcher("replay loop.json -a segall-echo")).expect(0, "VALID");
    }
    finish(&mut with_case(&folder, "explore star:3 --tree any --worst time --runs 1", "livelock.py"))
        .expect(1, "has not ended");
}

#[test]
fn a_cycle_that_holds_a_message_back_is_no_failure() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    finish(&mut with_case(&folder, "explore star:3 --exhaustive --tree any", "polls.py"))
        .expect(0, "PASSED")
        .expect(0, "for as long as a message is held back");
    let words = "explore star:3 --worst messages --runs 4 --tree any --json";
    let found = finish(&mut with_case(&folder, words, "polls.py")).expect(0, "").json();
    assert_eq!([&found["complete"], &found["worst"]["proven"]], [&json!(true), &json!(false)]);
    // A saved loop must not starve the message that would end it.
    let starving = json!({
        "format": 1, "root": "0", "neighbors": {"0": ["1", "2"], "1": ["0"], "2": ["0"]},
        "deliver": [], "repeat": [["0", "1"], ["1", "0"]],
    });
    fs::write(folder.path("run.json"), starving.to_string()).unwrap();
    finish(&mut with_case(&folder, "replay run.json --tree any", "polls.py")).expect(0, "VALID");
}

#[test]
fn fairness_that_is_not_decided_is_not_called_complete() {
    if !has_commands(&["python3"]) {
        return;
    }
    let words = "explore star:3 --exhaustive --memory 1 --tree any --json";
    let found = finish(&mut with_case(&Folder::new(), words, "polls.py counting")).expect(0, "").json();
    assert_eq!(
        [&found["complete"], &found["unfinished"]["ran_out"], &found["unfinished"]["fairness_undecided"]],
        [&json!(false), &json!("memory"), &json!(true)],
        "{found}"
    );
}

#[test]
fn a_search_for_time_goes_on_after_termination() {
    if has_commands(&["python3"]) {
        let words = "explore star:5 --worst time --runs 1 --tree any";
        finish(&mut with_case(&Folder::new(), words, "late.py")).expect(1, "bad order");
    }
}

#[test]
fn a_flood_with_no_end_and_a_huge_saved_run_get_a_diagnosis() {
    if !has_commands(&["python3", "prlimit"]) {
        return;
    }
    let folder = Folder::new();
    let limited = |command: Command| {
        let mut limited = Command::new("prlimit");
        limited.arg("--as=1500000000").arg(command.get_program()).args(command.get_args());
        finish(with_kits(&mut limited).current_dir(folder.path("")))
    };
    limited(with_case(&folder, "run grid:30x30 --backend sim --tree any", "resend.py 8"))
        .expect(3, "are in flight at once, which is the limit");
    let deliveries = r#"["0","1"],"#.repeat(8_000_000);
    let run = r#"{"format":1,"root":"0","neighbors":{"0":["1"],"1":["0"]},"deliver":["#;
    fs::write(folder.path("huge.json"), format!(r#"{run}{deliveries}["0","1"]]}}"#)).unwrap();
    limited(folder.launcher("replay huge.json")).expect(2, "MiB of memory");
}
