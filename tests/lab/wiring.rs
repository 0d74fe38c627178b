//! A verdict is about what the nodes hold, whatever their files say.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;

use spanlab_proto::wire;
use spanlab_proto::wire::control::Request;

use crate::support::*;

#[test]
fn verify_names_each_file_whose_neighbors_were_reordered() {
    let lab = Lab::generated("ring:4 -a lakshmanan-two-kind-dfs");
    let _nodes = lab.start_all();
    assert_eq!(fathers(&lab.report()), "- 0 1 2");
    lab.reverse_neighbors("2");
    let ended =
        lab.verify("").expect(3, "2.toml has neighbors [3, 1], but node 2 runs with neighbors [1, 3]");
    assert_eq!(ended.stderr.matches(".toml").count(), 1, "{ended:?}");
    ["0", "1", "3"].iter().for_each(|node| lab.reverse_neighbors(node));
    let ended = lab.verify("").expect(3, "0.toml has neighbors [3, 1]");
    assert_eq!((ended.stderr.matches(".toml").count(), ended.stdout.as_str()), (4, ""));
}

#[test]
fn verify_names_every_other_key_that_was_edited() {
    for (algorithm, from, to, code, words) in [
        ("stabilizing-bfs", "bound = 2", "bound = 9", 3, "1.toml has bound 9, but node 1 runs with bound 2"),
        ("recursive-bfs --strips 4", "[4]", "[8]", 3, "has strips [8], but node 0 runs with strips [4]"),
        ("ghs-mst", "address", "weight = 2.5\naddress", 3, "2.5 to 1, but node 0 runs with weight 1 to 1"),
        ("chang-echo", "chang", "segall", 3, "0.toml has algorithm \"segall-echo\", but node 0 runs with"),
        ("cheung-dfs", "algorithm", "pace_ms = 5\nalgorithm", 0, "but node 1 runs with pace_ms 0"),
    ] {
        let lab = Lab::generated(&format!("path:2 -a {algorithm}"));
        let _nodes = lab.start_all();
        lab.edit_all(from, to);
        lab.verify("").expect(code, words);
    }
    let lab = Lab::generated("path:2 -a stabilizing-bfs");
    let _nodes = lab.start_all();
    lab.edit("0", "root = true", "");
    lab.edit("1", "algorithm", "root = true\nalgorithm");
    lab.verify("").expect(3, "1.toml has root true, but node 1 runs with root false");
}

#[test]
fn a_node_that_is_restarted_with_another_config_while_verify_waits_is_caught() {
    let lab = Lab::generated("ring:3 -a stabilizing-bfs");
    let [_zero, one] = ["0", "1"].map(|node| lab.start(node));
    let verify = lab.start_verify("--all --timeout 60");
    verify.await_words("waiting for 2");
    drop(one);
    lab.reverse_neighbors("1");
    let _others = ["1", "2"].map(|node| lab.start(node));
    verify.wait().expect(3, "1.toml has neighbors [0, 2], but node 1 runs with neighbors [2, 0]");
}

#[test]
fn a_link_that_is_refused_for_its_key_or_its_address_is_not_a_cut_one() {
    let labs = [(); 3].map(|()| Lab::generated("ring:3 -a stabilizing-bfs"));
    let [keys, addresses, cut] = &labs;
    std::fs::write(keys.path("other.key"), "ab".repeat(32)).unwrap();
    keys.edit("2", "cluster.key", "other.key");
    for (lab, port) in [(addresses, ":7001"), (cut, ":7009")] {
        lab.edit("1", ":7003", port);
        lab.edit("2", ":7002", port);
    }
    let _nodes = labs.each_ref().map(Lab::start_all);
    let [keys, addresses, cut] = labs.each_ref().map(|lab| lab.start_verify("")).map(Running::wait);
    keys.expect(3, "node 0 cannot link to node 2 (it has a different cluster key)");
    addresses.expect(3, "miswired").expect(3, "node 1 expected node 2 at this address, but reached node 0");
    cut.expect(0, "the link between 1 and 2 is taken to be cut");
}

#[test]
fn a_link_is_not_taken_to_be_cut_before_its_second_end_has_dialed() {
    let lab = Lab::generated("path:2 -a stabilizing-bfs");
    lab.edit_all("algorithm", "heartbeat_ms = 8000\nalgorithm");
    // Only node 1 can make the link, and it leaves node 0 half a heartbeat.
    lab.edit("0", ":7002", ":7009");
    let _nodes = lab.start_all();
    assert_eq!(fathers(&lab.verify("--json --timeout 1").expect(0, "").json()), "- 0");
}

/// Makes the nodes of a keyless lab look like those of the first release to `verify`, by hanging up
/// on the requests that those do not know. Its threads end with the tests.
fn age(lab: &Lab, nodes: u16) {
    let unknown = [Request::Describe, Request::Miswirings].map(|request| {
        let mut frame = Vec::new();
        wire::put_frame(&request, &mut frame).unwrap();
        frame
    });
    for port in 7001..7001 + nodes {
        let (listener, node) = (TcpListener::bind("127.0.0.1:0").unwrap(), lab.address(port));
        let listen = |address: String| format!("listen = \"{address}\"");
        lab.edit_all(&listen(node.clone()), &listen(listener.local_addr().unwrap().to_string()));
        let unknown = unknown.clone();
        thread::spawn(move || {
            for caller in listener.incoming().flatten() {
                let (Ok(callee), unknown) = (TcpStream::connect(&node), unknown.clone()) else { continue };
                thread::spawn(move || relay_until(&unknown, &caller, &callee));
            }
        });
    }
}

fn relay_until(frames: &[Vec<u8>], mut caller: &TcpStream, mut callee: &TcpStream) {
    thread::scope(|scope| {
        scope.spawn(move || io::copy(&mut callee, &mut caller));
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = caller.read(&mut buffer) {
            if frames.iter().any(|frame| buffer[..count] == *frame)
                || callee.write_all(&buffer[..count]).is_err()
            {
                break;
            }
        }
        let _ = (caller.shutdown(Shutdown::Both), callee.shutdown(Shutdown::Both));
    });
}

#[test]
fn nodes_of_the_first_release_are_verified_with_a_warning_and_reordering_still_shows() {
    let lab = Lab::generated("ring:4 -a lakshmanan-two-kind-dfs --no-key");
    let _nodes = lab.start_all();
    assert!(!lab.verify("").expect(0, "VALID").stderr.contains("could not compare"));
    age(&lab, 4);
    let report =
        lab.verify("--json").expect(0, "could not compare the configs").expect(0, ": 0, 1, 2, 3").json();
    assert_eq!(fathers(&report), "- 0 1 2");
    lab.reverse_neighbors("2");
    lab.verify("").expect(3, "node 2 is linked to 1 where its config lists 3");
}

#[test]
fn a_link_that_is_refused_for_its_bound_never_ends_in_a_verdict() {
    let lab = Lab::generated("ring:3 -a stabilizing-bfs --no-key");
    lab.edit("2", "bound = 3", "bound = 9");
    let _nodes = lab.start_all();
    lab.edit("2", "bound = 9", "bound = 3");
    lab.verify("").expect(3, "2.toml has bound 3, but node 2 runs with bound 9");
    age(&lab, 3);
    lab.verify("").expect(3, "miswired").expect(3, "node 2 has bound 9, but node 0 has 3");
}
