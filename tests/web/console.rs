//! The console of `up` on a terminal, which `script` provides.

use std::process::Command;

use crate::support::*;

/// A shell's line on a terminal of its own. `$LAUNCHER` is ours.
fn on_terminal(line: &str) -> Running {
    let mut script = Command::new("script");
    script.args(["-qefc", line, "/dev/null"]).env("LAUNCHER", LAUNCHER).env("SHELL", "/bin/sh");
    Running::start(script.env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR"))
}

/// The editor turns bracketed paste on as it begins to read a line.
fn type_at_prompt(up: &mut Running, number: usize, keys: &str) {
    wait_until(|| up.said(), || up.said().matches("\x1b[?2004h").count() >= number);
    up.type_in(keys);
}

#[test]
fn a_line_can_be_completed_recalled_and_edited_and_a_verdict_has_color() {
    if !has_commands(&["script"]) {
        return;
    }
    let mut up = on_terminal("$LAUNCHER up ring:4 -a stabilizing-bfs --backend sim");
    type_at_prompt(&mut up, 1, "ki\t2\r");
    up.await_words("kill 2: settled");
    type_at_prompt(&mut up, 2, "\x1b[A\x7f1\r");
    up.await_words("kill 1: settled");
    type_at_prompt(&mut up, 3, "\x03");
    up.wait_with_input_open().expect(130, "\x1b[32mVALID\x1b[0m at the start and after 2 faults");

    let plain = on_terminal("NO_COLOR=1 $LAUNCHER run ring:4 --backend sim").wait_with_input_open();
    assert!(!plain.expect(0, "VALID").stdout.contains('\x1b'));
}

#[test]
fn a_signal_during_a_line_leaves_the_terminal_as_it_was() {
    if !has_commands(&["script"]) {
        return;
    }
    for with in [Signal::TERM, Signal::INT] {
        let launch = "sh -c 'echo process $$; exec $LAUNCHER up ring:4 --backend sim'";
        let mut up =
            on_terminal(&format!("before=$(stty -g); {launch}; test $before = $(stty -g) && echo restored"));
        type_at_prompt(&mut up, 1, "half");
        up.await_words("half");
        signal(up.word_after("process ").trim().parse().unwrap(), with);
        up.wait_with_input_open().expect(0, "restored");
    }
}

#[test]
fn an_unfinished_line_is_drawn_again_below_a_fault_from_the_page() {
    if !has_commands(&["script"]) {
        return;
    }
    let mut up = on_terminal("NO_COLOR=1 $LAUNCHER up ring:4 -a stabilizing-bfs --backend sim --web");
    let (port, token) = super::address(&up);
    // The cursor goes one to the left.
    type_at_prompt(&mut up, 1, "cut 0 1\x1b[D");
    up.await_words("cut 0 1\x1b[D");
    assert_eq!(http(port, &format!("POST /fault?token={}", token.trim()), &[], "kill 2").unwrap().0, 202);
    up.await_words("> cut 0 \x1b71\x1b8");
    up.type_in("\r");
    up.await_words("cut 0 1: settled");
}
