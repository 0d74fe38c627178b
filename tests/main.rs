//! End to end: the real binaries, over real sockets.
//!
//! A module that uses signals, `/proc`, a shell or a `Lab`'s own loopback address is marked for Linux.
//! Other systems leave it out, and say so.

#![cfg_attr(not(target_os = "linux"), allow(dead_code, unused_imports))]

mod algorithms;
#[cfg(target_os = "linux")]
mod audits;
#[cfg(target_os = "linux")]
mod bridges;
mod check;
#[cfg(target_os = "linux")]
mod compose;
mod costs;
#[cfg(target_os = "linux")]
mod dying;
#[cfg(target_os = "linux")]
mod explore;
#[cfg(target_os = "linux")]
mod faults;
mod formats;
mod grading;
#[cfg(target_os = "linux")]
mod guards;
#[cfg(target_os = "linux")]
mod kits;
#[cfg(target_os = "linux")]
mod lab;
mod layout;
#[cfg(target_os = "linux")]
mod links;
#[cfg(target_os = "linux")]
mod machines;
#[cfg(target_os = "linux")]
mod own_programs;
#[cfg(target_os = "linux")]
mod page;
#[cfg(target_os = "linux")]
mod pictures;
#[cfg(target_os = "linux")]
mod projects;
#[cfg(target_os = "linux")]
mod proofs;
mod released;
#[cfg(target_os = "linux")]
mod run;
#[cfg(target_os = "linux")]
mod runaway;
#[cfg(target_os = "linux")]
mod shrinking;
#[cfg(target_os = "linux")]
mod stored;
mod support;
#[cfg(target_os = "linux")]
mod swarm;
#[cfg(target_os = "linux")]
mod traces;
#[cfg(target_os = "linux")]
mod tutorials;
#[cfg(target_os = "linux")]
mod web;

#[test]
#[cfg(not(target_os = "linux"))]
fn tests_that_need_linux_are_skipped_aloud() {
    let marked = include_str!("main.rs").split("\n#[cfg(target_os = \"linux\")]\nmod ").skip(1);
    let modules: Vec<_> = marked.filter_map(|rest| rest.split(';').next()).collect();
    assert!(modules.contains(&"dying"));
    // Past the harness's capture.
    let notice = format!("SKIPPED, since they need Linux: {}\n", modules.join(", "));
    std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
}
