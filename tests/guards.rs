//! Who gets in. Each test bothers a node of its own lab, then shows that the run still ends well.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;

use spanlab_proto::wire::control::Request;
use spanlab_proto::wire::{self, Greeting, Hello, LinkFrame, Opening, Resume};

use crate::support::*;

/// Sends these bytes, and returns all that the node says before it hangs up.
fn say(address: &str, bytes: &[u8]) -> Vec<u8> {
    let mut stream = TcpStream::connect(address).unwrap();
    let _ = stream.write_all(bytes);
    await_hang_up(&mut stream)
}

fn await_hang_up(stream: &mut TcpStream) -> Vec<u8> {
    let mut heard = Vec::new();
    stream.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
    let outcome = stream.read_to_end(&mut heard).map_err(|error| error.kind());
    assert!(matches!(outcome, Ok(_) | Err(std::io::ErrorKind::ConnectionReset)), "{outcome:?}");
    heard
}

fn contains(bytes: &[u8], words: &str) -> bool {
    String::from_utf8_lossy(bytes).contains(words)
}

#[test]
fn garbage_an_oversized_frame_and_another_version_cost_one_connection_each() {
    let lab = Lab::generated("path:2 --no-key");
    let (one, address) = (lab.start("1"), lab.address(7002));
    let noise: Vec<_> = std::iter::repeat_with({
        let mut rng = fastrand::Rng::with_seed(1);
        move || rng.u8(..)
    })
    .take(5000)
    .collect();
    for garbage in [&b"GET / HTTP/1.1\r\n\r\n"[..], &[255; 4], &[0, 0, 0, 2, 7, 7], &noise] {
        assert!(say(&address, garbage).is_empty());
    }
    one.await_words("a frame of 4294967295 bytes, over the cap");
    let frames = opening(99, "1", None);
    assert!(contains(&say(&address, &frames), "speaks protocol version 1, but its caller speaks version 99"));
    let _zero = lab.start("0");
    assert_eq!(fathers(&lab.report()), "- 0");
}

/// A keyless greeting and an opening, as a neighbor or as a launcher.
fn opening(version: u32, to: &str, hello: Option<Hello>) -> Vec<u8> {
    let mut frames = Vec::new();
    wire::put_frame(&Greeting { magic: Greeting::MAGIC, noise: None }, &mut frames).unwrap();
    wire::put_frame(&Opening { version, to: to.into(), hello }, &mut frames).unwrap();
    frames
}

#[test]
fn no_decodable_frame_out_of_turn_brings_a_node_down() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (algorithm, bound) in [("awerbuch-dfs", None), ("recursive-bfs", None), ("collin-dolev-dfs", Some(2))]
    {
        let lab = Lab::generated(&format!("path:2 -a {algorithm} --no-key"));
        let one = lab.start("1");
        let parameters = spanlab_proto::Parameters { bound, strips: Vec::new() };
        let hello = Hello { from: "0".into(), algorithm: algorithm.into(), parameters, weight: 1.0 };
        let mut number = || [0, 0, 1, 2, 3, u64::MAX][rng.usize(..6)];
        for _ in 0..200 {
            let mut link = opening(wire::VERSION, "1", Some(hello.clone()));
            let resume = Resume {
                incarnation: 1,
                met: None,
                received: number(),
                heartbeat_ms: number(),
                committed: false,
            };
            wire::put_frame(&LinkFrame::Resume(resume), &mut link).unwrap();
            for sequence in 0..4 {
                let payload = &[number() as u8, number() as u8, number() as u8][..number().min(3) as usize];
                let frame = match number() {
                    2 => LinkFrame::Heartbeat { received: number() },
                    3 => LinkFrame::Resume(resume),
                    _ => LinkFrame::Message {
                        run: 0,
                        sequence: sequence.max(number() / 3),
                        sent_in: number(),
                        payload,
                    },
                };
                wire::put_frame(&frame, &mut link).unwrap();
            }
            let mut control = opening(wire::VERSION, "1", None);
            let (port, configure) = (number() as u32, Request::Configure { toml: String::new(), key: None });
            for request in [
                Request::Cut(port),
                Request::Heal(port),
                Request::Corrupt(number()),
                Request::Record(port == 1),
                configure,
                Request::Start,
                Request::Status,
            ] {
                wire::put_frame(&request, &mut control).unwrap();
            }
            // The last frame is no frame, so that the node hangs up when it has read the rest.
            [link, control]
                .iter()
                .for_each(|frames| drop(say(&lab.address(7002), &[frames, &[255; 4][..]].concat())));
        }
        one.stop(Signal::TERM).expect(0, "node 0 sent").expect(0, "the link to 0 is cut");
    }
}

#[test]
fn a_wrong_key_no_key_and_an_unlisted_id_do_not_get_in() {
    let lab = Lab::generated("path:2 -a awerbuch-dfs");
    let one = lab.start("1");
    let our_key = lab.path("cluster.key").display().to_string();
    for (edits, refusal) in [
        (vec![], "it has a different cluster key"),
        (vec![("key_file = \"cluster.key\"", "")], "it has a cluster key, and this end has none"),
        (
            vec![("cluster.key", &*our_key), ("id = \"0\"", "id = \"00\"")],
            "node 1 does not list 00 as a neighbor",
        ),
    ] {
        let other = Lab::generated("path:2 -a awerbuch-dfs");
        other.edit("0", &other.address(7002), &lab.address(7002));
        edits.iter().for_each(|(from, to)| other.edit("0", from, to));
        other.start("0").await_words(refusal);
    }
    assert!(!one.said().contains("linked to") && !one.said().contains("received"), "{}", one.said());
    let _zero = lab.start("0");
    assert_eq!(lab.report()["messages"]["total"], 4);
    std::fs::write(our_key, "ab".repeat(32)).unwrap();
    lab.verify("").expect(3, "it has a different cluster key");
}

#[test]
fn a_recorded_call_is_unreadable_and_does_not_get_in_when_replayed() {
    for (key, is_readable) in [("--no-key", true), ("", false)] {
        let lab = Lab::generated(&format!("path:2 -a awerbuch-dfs {key}"));
        let proxy = Proxy::start(lab.address(7002), 1 << 20..1 << 21, 0);
        lab.edit("0", &lab.address(7002), &proxy.address);
        // Node 1 must not make the link first, past the proxy.
        lab.edit("1", &lab.address(7001), &lab.address(7009));
        let nodes = lab.start_all();
        lab.report();
        let call = proxy.longest_call();
        assert_eq!(contains(&call, "awerbuch-dfs"), is_readable);
        if !is_readable {
            drop(nodes);
            let one = lab.start("1");
            say(&lab.address(7002), &call);
            one.await_words("a record that does not decrypt");
            assert!(!one.said().contains("linked to"));
            let _zero = lab.start("0");
            assert_eq!(lab.report()["messages"]["total"], 4);
        }
    }
}

#[test]
fn a_crowd_of_silent_clients_is_limited_in_number_and_time_and_stops_no_run() {
    let lab = Lab::generated("path:2");
    // Only node 0 can make the link, so it has to get through the crowd.
    lab.edit("1", &lab.address(7001), &lab.address(7009));
    let one = lab.start("1");
    let mut crowd: Vec<_> = (0..300).map(|_| TcpStream::connect(lab.address(7002)).unwrap()).collect();
    let _zero = lab.start("0");
    assert_eq!(fathers(&lab.report()), "- 0");
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", one.pid())).unwrap().count();
    assert!(descriptors < 100, "{descriptors} are open");
    assert!(crowd.iter_mut().all(|silent| await_hang_up(silent).is_empty()));
    one.await_words("it did not finish its handshake in time");
}

#[test]
fn listening_beyond_loopback_needs_a_key() {
    let lab = Lab::handwritten();
    lab.edit("a", &lab.address(7001), "0.0.0.0:7001");
    finish(&mut lab.command("a")).expect(2, "`allow_no_key = true`");
}

#[test]
fn each_cluster_has_a_fresh_key_that_only_its_owner_can_read() {
    let labs = [Lab::generated("path:2"), Lab::generated("path:2")];
    let [key, other] = labs.each_ref().map(|lab| std::fs::read_to_string(lab.path("cluster.key")).unwrap());
    assert_ne!(key, other);
    assert_eq!(std::fs::metadata(labs[0].path("cluster.key")).unwrap().permissions().mode() & 0o777, 0o600);
    assert!(!std::fs::read_to_string(labs[0].path("0.toml")).unwrap().contains(key.trim()));
}

#[test]
fn a_launched_cluster_has_a_key_unless_told_otherwise_and_never_shows_it() {
    for (option, has_key) in [("", true), ("--no-key", false)] {
        let launcher = Running::start(launcher(&format!("up path:2 --verbose {option}")).env_clear());
        launcher.await_words("The cluster is up");
        launcher.await_words("listening on");
        let said = launcher.said();
        let address = said.split("listening on ").nth(1).unwrap().lines().next().unwrap();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let gets_in =
            |id: &str| runtime.block_on(spanlab_node::call_control(address, &id.into(), None)).is_ok();
        assert_eq!(gets_in("0") || gets_in("1"), !has_key);
        let exposed =
            |file| std::fs::read_to_string(format!("/proc/{}/{file}", launcher.nodes()[0])).unwrap();
        assert!(exposed("cmdline").ends_with("launcher\0node\0--child=0\0") && exposed("environ").is_empty());
    }
}
