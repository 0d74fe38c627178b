//! Links stay reliable and FIFO over connections that do not.

use crate::support::*;

/// Sends every call between the lab's nodes through a proxy. `launcher verify` still goes direct.
fn behind_proxies(lab: &Lab, nodes: u16, bytes: std::ops::Range<usize>) -> Vec<Proxy> {
    let proxy = |port| {
        let proxy = Proxy::start(lab.address(port), bytes.clone(), port.into());
        lab.edit_all(
            &format!("address = \"{}\"", lab.address(port)),
            &format!("address = \"{}\"", proxy.address),
        );
        proxy
    };
    (7001..7001 + nodes).map(proxy).collect()
}

#[test]
fn awerbuch_takes_exactly_4m_messages_through_connections_cut_at_random_bytes() {
    // Each range runs from inside the handshake to a message or two beyond it.
    for (key, bytes) in [("", 110..260), ("--no-key", 30..130)] {
        let lab = Lab::generated(&format!("complete:6 -a awerbuch-dfs {key}"));
        let proxies = behind_proxies(&lab, 6, bytes);
        let nodes = lab.start_all();
        let report = lab.report();
        assert_eq!(
            (fathers(&report).as_str(), &report["messages"]["total"]),
            ("- 0 1 2 3 4", &(4 * 15).into())
        );
        let cuts: usize = proxies.iter().map(Proxy::cuts).sum();
        assert!(cuts >= 15, "only {cuts} cuts");
        assert!(nodes.iter().any(|node| node.said().contains("broke in the middle of a frame")));
    }
}

#[test]
fn heartbeats_find_a_frozen_peer_and_the_tree_takes_it_back_when_it_thaws() {
    let lab = Lab::generated("ring:4 -a stabilizing-bfs");
    lab.edit_all("algorithm", "heartbeat_ms = 100\nalgorithm");
    let nodes = lab.start_all();
    assert_eq!(fathers(&lab.report()), "- 0 1 0");
    signal(nodes[1].pid(), Signal::STOP);
    nodes[2].await_words("lost the link to 1: no heartbeat for 0.5 s");
    assert_eq!(fathers(&lab.verify("--json").expect(0, "node 1 is taken to be down").json()), "- - 3 0");
    signal(nodes[1].pid(), Signal::CONT);
    assert_eq!(fathers(&lab.report()), "- 0 1 0");
}

#[test]
fn a_one_shot_run_outlasts_a_frozen_peer() {
    let lab = Lab::generated("path:3 -a cheung-dfs");
    lab.edit_all("algorithm", "heartbeat_ms = 100\nalgorithm");
    let [one, two] = ["1", "2"].map(|node| lab.start(node));
    one.await_words("linked to 2");
    signal(two.pid(), Signal::STOP);
    let _root = lab.start("0");
    one.await_words("sent DISCOVER to 2");
    one.await_words("lost the link to 2: no heartbeat");
    signal(two.pid(), Signal::CONT);
    assert_eq!(lab.report()["messages"]["total"], 4);
}

#[test]
fn a_restart_fails_a_one_shot_run_by_name_and_no_old_message_reaches_the_next() {
    let lab = Lab::generated("path:3 -a awerbuch-dfs");
    let [zero, one] = ["0", "1"].map(|node| lab.start(node));
    one.await_words("sent VISITED to 2");
    drop(zero);
    let zero = lab.start("0");
    one.await_words("this run has failed: node 0 was restarted");
    zero.await_words("it is still in an earlier run; restart it too");
    lab.verify("").expect(3, "node 0 was restarted");
    assert!(!zero.said().contains("received"));
    drop(one);
    let _others = ["1", "2"].map(|node| lab.start(node));
    assert_eq!(lab.report()["messages"]["total"], 8);
}

#[test]
fn the_messages_of_two_roots_never_mix() {
    let lab = Lab::generated("path:2");
    lab.edit("1", "algorithm", "root = true\nalgorithm");
    for node in lab.start_all() {
        node.await_words("is in another run: there are two roots");
        assert!(!node.said().contains("received"));
    }
}
