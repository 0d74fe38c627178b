//! What a peer can send: frames of every type, and messages to every algorithm.

#![no_main]

use serde::{Deserialize, Serialize};
use spanlab_proto::limits::FRAME_BYTES;
use spanlab_proto::wire::control::{Reply, Request};
use spanlab_proto::wire::{self, Greeting, LinkFrame, Opening};
use spanlab_proto::model::Knowledge;
use spanlab_proto::{ALGORITHMS, Entry, Id, Input, LinkState, LocalLink, Parameters, Port};

const DEGREE: u8 = 3;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut rest = bytes;
    while let Ok(Some(body)) = wire::find_frame(rest, FRAME_BYTES) {
        decode_as_every_frame(&rest[body.clone()]);
        rest = &rest[body.end..];
    }
    decode_as_every_frame(bytes);
    if let [algorithm, role, script @ ..] = bytes {
        run(&ALGORITHMS[usize::from(*algorithm) % ALGORITHMS.len()], role % 2 == 1, script);
    }
});

fn decode_as_every_frame(body: &[u8]) {
    decode::<Greeting>(body);
    decode::<Opening>(body);
    decode::<LinkFrame>(body);
    decode::<Request>(body);
    decode::<Reply>(body);
}

/// Bincode takes an integer in more bytes than it needs, so an encoding may shrink but never grow.
fn decode<'a, T: Deserialize<'a> + Serialize>(body: &'a [u8]) {
    if let Ok(value) = wire::decode::<T>(body) {
        assert!(wire::encoded_len(&value) <= body.len());
    }
}

/// The script is a series of messages, each after a byte that gives its port and its length.
fn run(entry: &Entry, is_root: bool, mut script: &[u8]) {
    let link = |port: u8| LocalLink { neighbor: Id::from(2 * usize::from(port)), weight: port.into() };
    let links: Vec<LocalLink> = (0..DEGREE).map(link).collect();
    let parameters = Parameters { bound: entry.model().knows_bound.then_some(8), ..Parameters::default() };
    entry.check(&parameters).expect("these parameters suit every algorithm");
    let mut node =
        entry.boot(&Knowledge::new(&Id::from(3), is_root, &links, &parameters));
    let mut step = |input: Input| {
        for input in [input, Input::Idle(&|_| LinkState::Free)] {
            // A refusal is the right answer to most of these messages.
            let _ = node.step(input, &mut |sent| assert!(sent.port < Port::from(DEGREE)));
        }
        if let Input::Message(port, payload) = input {
            node.describe(port, payload);
        }
        node.output();
        node.state(&links);
    };
    if is_root {
        step(Input::Start);
    }
    while let [head, rest @ ..] = script {
        let payload;
        (payload, script) = rest.split_at(rest.len().min(usize::from(head / DEGREE)));
        step(if payload.is_empty() { Input::Tick } else { Input::Message((head % DEGREE).into(), payload) });
    }
}
