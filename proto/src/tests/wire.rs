//! The bytes on the wire. If a golden value has to change, so does `wire::VERSION`.

use std::collections::{BTreeMap, VecDeque};

use serde::Serialize;

use super::every_algorithm::assert_transcript;
use super::support::{KITE, graph, processors, setup};
use crate::limits::FRAME_BYTES;
use crate::wire::control::{Reply, Request};
use crate::wire::*;
use crate::{ALGORITHMS, Id, Input, LinkState, Outgoing, Parameters};

fn frame(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    put_frame(value, &mut bytes).unwrap();
    hex::encode(bytes)
}

fn opening() -> Opening {
    let parameters = Parameters { bound: Some(300), strips: vec![4] };
    let hello = Hello { from: Id::from("a"), algorithm: "x".into(), parameters, weight: 1.0 };
    Opening { version: VERSION, to: Id::from("b"), hello: Some(hello) }
}

#[test]
fn golden_bytes() {
    assert_eq!(frame(&Greeting { magic: Greeting::MAGIC, noise: None }), "000000087370616e6c616200");
    assert_eq!(frame(&opening()), "00000016010162010161017801fb2c010104000000000000f03f");
    assert_eq!(frame(&Verdict::Ok(())), "0000000100");
    assert_eq!(frame(&Verdict::Err("no".into())), "0000000401026e6f");
    let resume = Resume { incarnation: 7, met: Some(8), received: 9, heartbeat_ms: 1000, committed: true };
    assert_eq!(frame(&LinkFrame::Resume(resume)), "000000090007010809fbe80301");
    let message = LinkFrame::Message { run: 5, sequence: 2, sent_in: 0, payload: &[3] };
    assert_eq!(frame(&message), "00000006010502000103");
    assert_eq!(frame(&LinkFrame::Heartbeat { received: 4 }), "000000020204");
    assert_eq!(frame(&Request::Cut(3)), "000000020503");
    assert_eq!(frame(&Reply::Listening(7001)), "0000000400fb591b");
}

#[test]
fn later_requests_and_replies_come_after_the_first_ones() {
    assert_eq!(frame(&Request::TakeSteps), "000000010a");
    assert_eq!(frame(&Request::Describe), "000000010b");
    assert_eq!(frame(&Request::Audit(Vec::new())), "000000020d00");
    assert_eq!(
        frame(&Request::AuditAmong { own: Vec::new(), others: vec!["x".into()] }),
        "000000050e00010178"
    );
    assert_eq!(frame(&Reply::Transcript(Vec::new())), "000000020700");
    assert_eq!(frame(&Reply::Unable("x".into())), "00000003080178");
    assert_eq!(frame(&Request::Miswirings), "000000010f");
    assert_eq!(frame(&Reply::Miswirings(vec![(2, "x".into())])), "000000050901020178");
    assert_eq!(frame(&Reply::Steps { steps: Vec::new(), more: true, overflowed: false }), "0000000405000100");
    let description = Description {
        algorithm: "x".into(),
        parameters: Parameters { bound: Some(3), strips: vec![4] },
        is_root: true,
        neighbors: vec![(Id::from("b"), 1.0)],
        pace_ms: 5,
        heartbeat_ms: 6,
    };
    assert_eq!(
        frame(&Reply::Description(Box::new(description))),
        "000000150601780103010401010162000000000000f03f0506"
    );
}

/// The last message of each kind that each algorithm sends on a kite.
#[test]
fn golden_messages() {
    let (graph, mut text) = (graph(5, &KITE), String::new());
    for entry in ALGORITHMS {
        let (mut nodes, mut last) = (processors(entry, &graph, &setup(entry, &graph)), BTreeMap::new());
        let mut due = VecDeque::from([(0, None::<(u32, Vec<u8>)>)]);
        while let Some((node, arrival)) = due.pop_front() {
            let input = arrival.as_ref().map_or(Input::Start, |(port, bytes)| Input::Message(*port, bytes));
            let mut send = |Outgoing { port, kind, payload }: Outgoing| {
                let (to, port) = graph.far_end(node, port);
                due.push_back((to, Some((port, payload.to_vec()))));
                last.insert(kind, hex::encode(payload));
            };
            nodes[node].step(input, &mut send).unwrap();
            nodes[node].step(Input::Idle(&|_| LinkState::Free), &mut send).unwrap();
        }
        let kinds: Vec<_> = last.iter().map(|(kind, bytes)| format!("{kind}={bytes}")).collect();
        text += &format!("{}: {}\n", entry.name(), kinds.join(" "));
    }
    assert_transcript("message-bytes", &text);
}

#[test]
fn a_frame_is_found_only_when_whole() {
    let bytes = hex::decode(frame(&opening())).unwrap();
    for cut in 0..bytes.len() {
        assert_eq!(find_frame(&bytes[..cut], FRAME_BYTES).unwrap(), None);
    }
    let body = find_frame(&bytes, FRAME_BYTES).unwrap().unwrap();
    assert_eq!(decode::<Opening>(&bytes[body]).unwrap(), opening());
}

#[test]
fn the_cap_holds_in_both_directions() {
    let header = (FRAME_BYTES as u32 + 1).to_be_bytes();
    assert!(matches!(find_frame(&header, FRAME_BYTES), Err(WireError::TooLong { .. })));
    let mut bytes = vec![1];
    assert!(put_frame(&"x".repeat(FRAME_BYTES), &mut bytes).is_err());
    assert_eq!(bytes, [1]);
}

#[test]
fn trailing_bytes_are_refused() {
    assert!(matches!(decode::<LinkFrame>(&[2, 4, 0]), Err(WireError::Trailing(1))));
}

#[test]
fn a_forged_length_is_an_error_and_not_an_allocation() {
    let huge_string = [253, 0, 0, 0, 0, 0, 0, 0, 16];
    assert!(matches!(decode::<String>(&huge_string), Err(WireError::Malformed(_))));
    assert!(matches!(decode::<Vec<u64>>(&huge_string), Err(WireError::Malformed(_))));
}

#[test]
fn the_version_is_readable_whatever_follows_it() {
    assert_eq!(version_of(&[9, 255, 255]).unwrap(), 9);
}
