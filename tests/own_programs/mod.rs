//! A user's own program, in the simulator, on processes, in a lab and in containers.

mod containers;
mod slips;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::*;

fn kit(language: &str) -> PathBuf {
    project("launcher/kits").join(language)
}

/// The launcher with a Python program of tests/programs, such as `bugs.py 3`.
pub(crate) fn with_program(words: &str, program: &str) -> Command {
    let mut command = launcher(words);
    with_kits(&mut command).arg("--program").arg(format!("tests/programs/{program}"));
    command
}

/// As the judge of the tests knows it: a program that tries its neighbors in order builds the first DFS tree.
fn assert_right_as(algorithm: &str, report: &Value) {
    assert_eq!(report["algorithm"], "program");
    let mut renamed = report.clone();
    renamed["algorithm"] = algorithm.into();
    assert_right(&renamed);
}

const CAMPUS: &str = "deploy/topologies/campus.toml";

fn assert_is_awerbuchs(report: &Value) {
    let built_in = crate::support::report(&format!("run {CAMPUS} -a awerbuch-dfs --backend sim"));
    assert_right_as("awerbuch-dfs", report);
    let children = |report: &Value| {
        report["nodes"].as_array().unwrap().iter().map(|row| row["children"].clone()).collect::<Vec<_>>()
    };
    assert_eq!((fathers(report), children(report)), (fathers(&built_in), children(&built_in)));
    assert_eq!(report["messages"], built_in["messages"]);
}

#[test]
fn awerbuchs_dfs_with_each_kit_gives_the_built_in_tree_and_counts() {
    if !has_commands(&["python3", "node", "javac"]) {
        return;
    }
    let java = format!("java -XX:TieredStopAtLevel=1 -cp '{}' Awerbuch", JAVA_CLASSES.display());
    let commands = ["tests/programs/awerbuch.py", "tests/programs/awerbuch.js", &java];
    for (program, backend) in
        commands.iter().flat_map(|program| ["sim", "local"].map(|backend| (program, backend)))
    {
        let mut run = launcher(&format!("run {CAMPUS} --tree dfs --json --backend {backend} --program"));
        with_kits(run.arg(program));
        assert_is_awerbuchs(&finish(&mut run).expect(0, "").json());
    }
}

#[test]
fn a_lab_runs_a_program_from_generated_and_from_handwritten_configs() {
    if !has_commands(&["python3"]) {
        return;
    }
    let lab = Lab::handwritten();
    // The nodes start elsewhere, and find the program beside their configs.
    lab.edit_all("algorithm = \"awerbuch-dfs\"", "program = \"python3 awerbuch.py\"\ntree = \"dfs\"");
    fs::copy(kit("python").join("spanlab.py"), lab.path("spanlab.py")).unwrap();
    fs::copy(project("tests/programs/awerbuch.py"), lab.path("awerbuch.py")).unwrap();
    let nodes = lab.start_all();
    let report = lab.verify("--json --timeout 60").expect(0, "").json();
    assert_eq!((fathers(&report).as_str(), &report["messages"]["total"]), ("- a b c", &20.into()));
    nodes[2].await_words("[c] received DISCOVER from b");
    drop(nodes);

    let folder = Folder::new();
    finish(
        with_program("configs ring:3 --tree bfs --stabilizing", "stabilizing_bfs.py")
            .args(["--out".as_ref(), folder.path("lab").as_os_str()]),
    )
    .expect(0, "not copied");
    let lab = Lab::copied(&folder.path("lab"));
    let _nodes = ["0", "1", "2"]
        .map(|node| Running::start(with_kits(&mut lab.command(node)).current_dir(project(""))));
    assert_right_as("stabilizing-bfs", &lab.verify("--json --all --timeout 60").expect(0, "").json());
}

#[test]
fn a_config_that_names_a_program_wrongly_is_refused() {
    for (keys, code, reason) in [
        ("program = \"a.py\"", 2, "missing field `tree`"),
        ("program = \"a.py\"\ntree = \"oak\"", 2, "unknown variant `oak`"),
        (
            "program = \"a.py\"\ntree = \"dfs\"\nalgorithm = \"cheung-dfs\"",
            2,
            "either an `algorithm` or a `program`",
        ),
        ("program = \"a.py\"\ntree = \"dfs\"\nbound = 4", 2, "takes no bound"),
        ("algorithm = \"cheung-dfs\"\ntree = \"dfs\"", 2, "unknown field `tree`"),
        ("program = \"no-such-interpreter a\"\ntree = \"dfs\"", 3, "not installed, or not on PATH"),
    ] {
        let lab = Lab::handwritten();
        lab.edit("a", "algorithm = \"awerbuch-dfs\"", keys);
        finish(&mut lab.command("a")).expect(code, reason);
    }
}

#[test]
fn a_register_rule_heals_on_processes_and_in_the_simulator() {
    if !has_commands(&["python3"]) {
        return;
    }
    for options in [
        "--backend sim --chaos 40 --arbitrary",
        "--backend sim --chaos 40 --schedule pct",
        "--chaos 8 --seed 3",
    ] {
        let mut run = with_program(
            &format!("run grid:2x3 --tree bfs --stabilizing --json {options}"),
            "stabilizing_bfs.py",
        );
        let report =
            finish(run.args(["--fault", "corrupt all", "--fault", "kill 0", "--fault", "restart 0"]))
                .expect(0, "")
                .json();
        assert_right_as("stabilizing-bfs", &report);
        assert_eq!(fathers(&report["phases"][2]), "- - - - - -");
    }
    let mut up =
        Running::start(&mut with_program("up ring:4 --tree bfs --stabilizing", "stabilizing_bfs.py"));
    up.type_in("cut 0 1\n");
    up.wait().expect(0, "New fathers: 1 (0 → 2)");
}

#[test]
fn a_flood_that_never_knows_its_end_passes_only_if_it_may() {
    if !has_commands(&["python3"]) {
        return;
    }
    for backend in ["sim", "local"] {
        let run = |option| {
            finish(&mut with_program(
                &format!("run ring:4 --tree any --backend {backend} {option}"),
                "flood.py",
            ))
        };
        run("").expect(3, "pass --quiescent");
        run("--quiescent").expect(0, "VALID: the father pointers form a spanning tree of 4 nodes");
    }
}

#[test]
fn cheats_and_globals_fail_on_every_backend() {
    if !has_commands(&["python3"]) {
        return;
    }
    for program in ["global_set.py", "global_counter.py", "sequential.py"] {
        for words in ["run grid:2x3 --backend sim", "run grid:2x3", "explore --runs 100"] {
            let tree = if program == "sequential.py" { "bfs" } else { "dfs" };
            let ended = finish(&mut with_program(&format!("{words} --tree {tree}"), program));
            let said = ended.stdout + &ended.stderr;
            let is_accused = ["not pure", "The event:", "The first answer:", "The second answer:"]
                .iter()
                .all(|words| said.contains(words));
            assert!(matches!(ended.code, Some(1 | 3)) && is_accused, "{program}, {words}: {said}");
            assert!(!said.contains("\nVALID") && !said.contains("PASSED"), "{said}");
        }
    }
}

#[test]
fn a_program_stands_beside_the_built_ins_in_compare_and_sweep() {
    if !has_commands(&["python3"]) {
        return;
    }
    let compared =
        finish(&mut with_program("compare complete:5 -a awerbuch-dfs --tree dfs --json", "awerbuch.py"))
            .expect(0, "")
            .json();
    let costs = |run: &Value| (run["messages"].clone(), run["time_units"].clone());
    assert_eq!(
        (&compared["runs"][1]["algorithm"], costs(&compared["runs"][1])),
        (&"program".into(), costs(&compared["runs"][0]))
    );
    let swept =
        finish(&mut with_program("sweep path --sizes 4,8 -a awerbuch-dfs --tree dfs --json", "awerbuch.py"))
            .expect(0, "")
            .json();
    assert_eq!(swept["series"][0]["message_exponent"], swept["series"][1]["message_exponent"]);
    finish(&mut with_program("compare ring:4 -a cheung-dfs --tree any", "flood.py"))
        .expect(1, "FAILED")
        .expect(1, "valid");
}

#[test]
fn the_trace_of_a_program_has_the_steps_of_the_built_in_and_its_variables() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = Folder::new();
    let steps = |command: &mut Command| {
        finish(command.arg("--trace").arg(folder.path("t.jsonl"))).expect(0, "");
        let lines: Vec<Value> =
            folder.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        lines.into_iter().filter(|line| line["event"] == "step").collect::<Vec<_>>()
    };
    let built_in = steps(&mut launcher("run path:3 -a awerbuch-dfs --backend sim"));
    for backend in ["sim", "local"] {
        let own =
            steps(&mut with_program(&format!("run path:3 --tree dfs --backend {backend}"), "awerbuch.py"));
        let talk = |steps: &[Value]| {
            steps
                .iter()
                .map(|step| [&step["node"], &step["received"], &step["sent"]].map(Value::to_string))
                .collect::<Vec<_>>()
        };
        assert_eq!(talk(&own), talk(&built_in));
        assert!(own[0]["state"]["variables"].as_array().unwrap().iter().any(|pair| pair[0] == "father"));
    }
}

/// A program without a kit: an echo between two nodes, with these lines of Python before each reply.
pub(crate) fn raw_program(folder: &Path, slip: &str) -> String {
    let source = format!(
        "import json, os, subprocess, sys, time
for line in sys.stdin:
    event = json.loads(line)
    node, state, send = event['node'], event.get('state', {{'father': None}}), []
    is_message = event['event'] == 'message'
    if event['event'] == 'start':
        send = [{{'to': node['neighbors'][0], 'message': {{'kind': 'PING'}}}}]
    elif is_message and node['root']:
        state['terminated'] = True
    elif is_message:
        state['father'], send = event['from'], [{{'to': event['from'], 'message': {{'kind': 'PONG'}}}}]
    reply = {{'reply': event['step'], 'state': state, 'send': send}}
    {}
    print(json.dumps(reply))
",
        slip.replace('\n', "\n    ")
    );
    fs::write(folder.join("raw.py"), source).unwrap();
    format!("python3 '{}'", folder.join("raw.py").display())
}

#[test]
fn a_slow_step_stops_no_heartbeat() {
    if !has_commands(&["python3"]) {
        return;
    }
    let lab = Lab::generated("path:2");
    let program = raw_program(&lab.path(""), "if is_message and not node['root']: time.sleep(1.5)");
    lab.edit_all(
        "algorithm = \"lakshmanan-dfs\"",
        &format!("program = \"{program}\"\ntree = \"any\"\nheartbeat_ms = 200"),
    );
    let nodes = lab.start_all();
    nodes[0].await_words("the algorithm has terminated");
    assert!(!nodes[0].said().contains("lost the link"), "{}", nodes[0].said());
}

#[test]
fn no_child_or_grandchild_outlives_its_node_or_the_launcher() {
    if !has_commands(&["python3"]) {
        return;
    }
    for (backend, with) in
        [("local", Signal::KILL), ("local", Signal::INT), ("sim", Signal::KILL), ("sim", Signal::INT)]
    {
        let folder = Folder::new();
        let slip = "if is_message:
    grandchild = subprocess.Popen(['sleep', '170'])
    open('pids', 'w').write(f'{os.getpid()} {grandchild.pid}\\n')
    time.sleep(170)";
        let mut run = folder.launcher(&format!(
            "run path:2 --tree any --step-timeout 170 --backend {backend} --html p.html --program"
        ));
        let running = Running::start(with_kits(&mut run).arg(raw_program(&folder.path(""), slip)));
        let listed = || fs::read_to_string(folder.path("pids")).ok().filter(|text| text.ends_with('\n'));
        wait_until(|| running.said(), || listed().is_some());
        let pids: Vec<u32> = listed().unwrap().split_whitespace().map(|pid| pid.parse().unwrap()).collect();
        assert!(pids.iter().all(|&pid| is_running(pid)));
        assert_eq!(running.stop(with).code, (with == Signal::INT).then_some(130));
        let mut looks = 0;
        wait_until(
            || "the program to end".into(),
            || {
                looks += 1;
                assert!(looks < 6000, "they would have ended by themselves by now");
                !pids.iter().copied().any(is_running)
            },
        );
    }
}
