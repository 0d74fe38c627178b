//! In a lab, each node is held to its own program.

use std::fs;

use super::write_echo;
use crate::support::*;

/// A ring whose node k runs `k.py`, which is beside the configs with the kit.
fn ring(nodes: usize) -> Lab {
    let lab = Lab::generated(&format!("ring:{nodes} --program PROGRAM --tree any"));
    let folder = Folder::new();
    finish(&mut folder.launcher("new python kit")).expect(0, "");
    for file in folder.names("kit") {
        fs::copy(folder.path("kit").join(&file), lab.path(&file)).unwrap();
    }
    for node in 0..nodes {
        lab.edit(&node.to_string(), "PROGRAM", &format!("python3 {node}.py"));
    }
    lab
}

fn start(lab: &Lab, nodes: usize) -> Vec<Running> {
    (0..nodes).map(|node| Running::start(with_kits(&mut lab.command(&node.to_string())))).collect()
}

/// Verifies a ring of the kit's echo, an echo with these methods, and one with other variables and no kit.
fn verify_mixed(methods: &str) -> Ended {
    let lab = ring(3);
    write_echo(&lab.path("0.py"), "pass");
    write_echo(&lab.path("1.py"), methods);
    // It dies of the others' states.
    let bare = "import json, sys
for line in sys.stdin:
    event = json.loads(line)
    state, send = event.get('state', {'father': None, 'heard': 0}), []
    if event['event'] == 'message':
        state['heard'] += 1
        state['father'] = state['father'] or event['from']
        others = [other for other in event['node']['neighbors'] if other != state['father']]
        to, kind = (others[0], 'EXPLORE') if state['heard'] == 1 else (state['father'], 'ECHO')
        send = [{'to': to, 'message': {'kind': kind}}]
    print(json.dumps({'reply': event['step'], 'state': state, 'send': send}))";
    fs::write(lab.path("2.py"), bare).unwrap();
    let _nodes = start(&lab, 3);
    lab.verify("--timeout 60")
}

#[test]
fn different_right_programs_make_a_valid_tree() {
    if has_commands(&["python3"]) {
        verify_mixed("extra = 1").expect(0, "VALID");
    }
}

#[test]
fn a_wrong_tree_of_different_programs_is_told_as_that() {
    if has_commands(&["python3"]) {
        let ended = verify_mixed(
            "def echo_if_done(self):\n  super().echo_if_done()\n  if not self.waiting: self.father = None",
        );
        assert!(!ended.expect(1, "node 1 is missing from the tree").stdout.contains("not pure"));
    }
}

#[test]
fn the_one_impure_program_among_others_is_named() {
    if has_commands(&["python3"]) {
        verify_mixed("def spread(self):\n  self.coin = random.random()\n  super().spread()")
            .expect(1, "at node 1, the program is not pure")
            .expect(1, "`coin` in the state");
    }
}

#[test]
fn a_variable_that_nodes_would_share_is_found_although_each_has_its_own() {
    if !has_commands(&["python3"]) {
        return;
    }
    for program in ["global_set.py", "global_counter.py", "sequential.py"] {
        let lab = ring(4);
        fs::copy(project("tests/programs/awerbuch.py"), lab.path("awerbuch.py")).unwrap();
        for node in 0..4 {
            fs::copy(project("tests/programs").join(program), lab.path(&format!("{node}.py"))).unwrap();
        }
        let _nodes = start(&lab, 4);
        let ended = lab.verify("--timeout 60");
        let said = ended.stdout + &ended.stderr;
        assert!(matches!(ended.code, Some(1 | 3)) && said.contains("not pure"), "{program}: {said}");
    }
}

#[test]
fn an_audit_that_a_node_cannot_make_is_no_verdict_and_can_be_made_later() {
    if !has_commands(&["python3"]) {
        return;
    }
    let lab = ring(3);
    for node in 0..3 {
        write_echo(&lab.path(&format!("{node}.py")), "pass");
    }
    let nodes = start(&lab, 3);
    nodes[0].await_words("the algorithm has terminated");
    fs::rename(lab.path("1.py"), lab.path("moved.py")).unwrap();
    lab.verify("--timeout 60").expect(3, "node 1 could not audit the program");
    fs::rename(lab.path("moved.py"), lab.path("1.py")).unwrap();
    lab.verify("--timeout 60").expect(0, "VALID");
}
