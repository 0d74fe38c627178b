//! `perlman-stp` against the spanning tree of the Linux kernel's own bridges.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;
use std::time::Duration;

use fastrand::Rng;
use serde_json::Value;

use crate::support::*;

const GRAPHS: u64 = 6;

/// By the ids of a port's node and of its neighbor.
type Roles = BTreeMap<(String, String), String>;

/// A connected graph of up to eight nodes: each link's ends and cost. Few costs, so that there are ties.
fn random_links(rng: &mut Rng) -> Vec<(u8, u8, u8)> {
    let mut ids: Vec<_> = (0..rng.u8(4..=8)).collect();
    rng.shuffle(&mut ids);
    let mut links = Vec::new();
    for new in 1..ids.len() {
        let father = rng.usize(..new);
        for old in 0..new {
            if old == father || rng.u8(..5) < 2 {
                links.push((ids[old], ids[new], rng.u8(1..=3)));
            }
        }
    }
    links
}

fn our_roles(links: &[(u8, u8, u8)]) -> Roles {
    let rows: String = links.iter().map(|(a, b, cost)| format!("{a},{b},{cost}\n")).collect();
    let report =
        feed("run - -a perlman-stp --json", &format!("source,target,weight\n{rows}")).expect(0, "").json();
    let mut roles = Roles::new();
    for node in report["nodes"].as_array().unwrap() {
        for (neighbor, role) in node["edges"].as_object().unwrap() {
            roles.insert(
                (node["id"].as_str().unwrap().into(), neighbor.clone()),
                role.as_str().unwrap().into(),
            );
        }
    }
    roles
}

/// A bridge for each node, with addresses in the order of the ids, and a veth pair for each link.
fn commands(links: &[(u8, u8, u8)]) -> String {
    let mut text = String::new();
    for node in 0..=links.iter().map(|&(a, b, _)| a.max(b)).max().unwrap() {
        let timers = "stp_state 1 hello_time 100 forward_delay 200 max_age 1200";
        writeln!(text, "link add b{node} address 02:00:00:00:00:0{node} type bridge {timers}").unwrap();
        writeln!(text, "link set b{node} addrgenmode none\nlink set b{node} up").unwrap();
    }
    for &(a, b, cost) in links {
        writeln!(text, "link add p{a}-{b} type veth peer name p{b}-{a}").unwrap();
        for (near, far) in [(a, b), (b, a)] {
            let port = format!("link set p{near}-{far}");
            writeln!(text, "{port} addrgenmode none\n{port} master b{near}").unwrap();
            writeln!(text, "{port} type bridge_slave cost {cost}\n{port} up").unwrap();
        }
    }
    text
}

/// A network namespace that lasts as long as this process's input is open.
struct Bridges(Running);

impl Bridges {
    fn start(links: &[(u8, u8, u8)]) -> Bridges {
        let script = "echo \"$0\" | ip -batch - && echo ready && exec cat";
        Bridges(Running::start(Command::new("unshare").args(["--net", "sh", "-c", script, &commands(links)])))
    }

    /// A port that is still listening or learning has no role yet.
    fn roles(&self) -> Roles {
        self.0.await_words("ready");
        let mut list = Command::new("nsenter");
        list.args(["--net", "--target", &self.0.pid().to_string(), "ip", "-details", "-json", "link"]);
        let devices = finish(&mut list).expect(0, "").json();
        let named =
            |name: &Value| devices.as_array().unwrap().iter().find(|device| device["ifname"] == *name);
        let role = |port: &Value| {
            let (node, neighbor) = port["ifname"].as_str()?.strip_prefix('p')?.split_once('-')?;
            let own = &port["linkinfo"]["info_slave_data"];
            let number = u64::from_str_radix(own["no"].as_str()?.trim_start_matches("0x"), 16).ok()?;
            let role = match own["state"].as_str()? {
                "blocking" => "blocked",
                "forwarding" if named(&port["master"])?["linkinfo"]["info_data"]["root_port"] == number => {
                    "root"
                }
                "forwarding" => "designated",
                _ => return None,
            };
            Some(((node.into(), neighbor.into()), role.into()))
        };
        devices.as_array().unwrap().iter().filter_map(role).collect()
    }
}

#[test]
fn perlman_gives_every_port_the_role_that_linux_bridges_give_it() {
    let probe = Command::new("unshare").args(["--net", "ip", "link", "add", "b0", "type", "bridge"]).output();
    if !probe.is_ok_and(|probe| probe.status.success()) {
        return skip("it needs root, `unshare` and `ip`, to make bridges in a network namespace");
    }
    let graphs: Vec<_> = (0..GRAPHS).map(|seed| random_links(&mut Rng::with_seed(seed))).collect();
    let networks: Vec<_> = graphs.iter().map(|links| Bridges::start(links)).collect();
    let mut blocked = 0;
    for (links, bridges) in graphs.iter().zip(&networks) {
        let ours = our_roles(links);
        assert_eq!(ours.len(), 2 * links.len());
        wait_until(
            || format!("the bridges of {links:?} to have\n{ours:?}, and not\n{:?}", bridges.roles()),
            || {
                std::thread::sleep(Duration::from_millis(300));
                bridges.roles() == ours
            },
        );
        blocked += ours.values().filter(|&role| role == "blocked").count();
    }
    assert!(blocked >= 10, "only {blocked} ports were blocked");
}
