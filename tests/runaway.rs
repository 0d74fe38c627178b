//! Input without end, or of an absurd size, gets a diagnosis and never exhausts the memory.

use crate::support::*;

/// Runs the launcher on the output of a shell command, with so many MiB of memory.
fn piped(source: &str, words: &str, mib: u32) -> Ended {
    let line = format!("({source}) | (ulimit -v {} && exec \"$0\" {words})", mib << 10);
    let ended = finish(std::process::Command::new("sh").args(["-c", &line, LAUNCHER]));
    assert!(ended.stderr.len() < 10_000, "the diagnosis repeats the input");
    ended
}

/// A shell command that prints a text again and again, with no line's end between.
fn repeated(text: &str, bytes: &str) -> String {
    format!("yes '{text}' | tr -d '\\n' | head -c {bytes}")
}

#[test]
fn a_program_that_prints_its_tree_in_a_loop_is_told_so() {
    piped("yes '1 0' | head -c 40M", "check ring:4 - --tree any", 1000).expect(
        2,
        "line 1000017: more than 1,000,016 rows, which is the limit for a topology of 4 nodes; does the program \
         print in a loop?",
    );
}

#[test]
fn so_is_one_that_never_ends_its_line_or_its_value() {
    for source in [
        repeated("1 0 ", "20M"),
        format!("echo node,father; {}", repeated("1,", "20M")),
        "echo [; yes '(1, 0),' | head -c 20M".into(),
        format!(r#"echo '{{"nodes": ['; {}; echo '{{"id": 1}}]}}'"#, repeated(r#"{"id":1},"#, "18000000")),
    ] {
        piped(&source, "check ring:4 - --tree any", 400).expect(2, "does the program print in a loop?");
    }
}

#[test]
fn a_config_that_would_fill_the_memory_is_refused() {
    let source = format!("printf 'a = ['; {}", repeated("{a=1},", "15M"));
    piped(&source, "node --config /dev/stdin", 1000).expect(2, "which is the limit");
    piped(&repeated("x", "1M"), "node --config /dev/stdin", 1000).expect(2, "line 1: key with no value");
}

#[test]
fn small_kinds_of_file_have_small_limits() {
    let folder = Folder::new();
    let configs = format!("configs ring:4 --hosts - --out '{}'", folder.path("lab").display());
    piped("yes a.local", &configs, 200).expect(2, "larger than 4 MiB, which is the limit");
    piped("yes a.local | head -c 5M | gzip", &configs, 200).expect(2, "larger than 4 MiB when unpacked");
    piped("yes '# test'", "grade - --program true", 200).expect(2, "larger than 1 MiB, which is the limit");
}

#[test]
fn the_console_skips_a_line_that_is_too_long() {
    let source = "head -c 600M /dev/zero; echo; echo kill 1";
    piped(source, "up ring:3 -a stabilizing-bfs --backend sim", 400)
        .expect(0, "a line is longer than 64 KiB")
        .expect(0, "kill 1: settled");
}
