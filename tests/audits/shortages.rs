//! What the machine refuses us is status 3, and never a score or a verdict.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use super::{folder_with_echo, launch, write_echo};
use crate::support::*;

const COMMANDS: [&str; 8] = [
    "run path:2 --tree any --backend sim",
    "explore --tree any --runs 16",
    "explore complete:3 --tree any --exhaustive",
    "grade a.toml --gradescope results.json",
    "replay run.json --tree any",
    "compare path:2 -a cheung-dfs --tree any",
    "sweep path --sizes 2,3 -a cheung-dfs --tree any",
    "play path:2 --tree any",
];

/// A folder in which all those commands succeed.
fn prepared() -> Folder {
    let folder = folder_with_echo("pass");
    let run = r#"{"format":1,"root":"0","neighbors":{"0":["1"],"1":["0"]},"deliver":[["0","1"]]}"#;
    fs::write(folder.path("run.json"), run).unwrap();
    folder
}

/// Raises the limit until the command succeeds. Until then it must end with status 3, and judge nothing.
fn raise_until_it_works(folder: &Folder, words: &str, least: u32, under: impl Fn(u32) -> Command) {
    for limit in least..200 {
        let mut command = under(limit);
        command
            .args(words.split(' '))
            .args(["--program", "python3 kit/mine.py"])
            .current_dir(folder.path(""));
        let mut running = Running::start(&mut command);
        running.type_in("quit\n");
        let ended = running.wait();
        if ended.code == Some(0) {
            assert!(limit > least, "{words} was never refused anything");
            let _ = fs::remove_file(folder.path("results.json"));
            return;
        }
        let said = format!("{}{}", ended.stdout, ended.stderr);
        let judges =
            ["VALID", "PASSED", "FAILED", "Score", "not pure"].iter().any(|word| said.contains(word));
        assert!(
            ended.code == Some(3) && said.contains("ulimit") && !judges,
            "{words}, under {limit}: {said}"
        );
        assert!(!folder.path("results.json").exists());
    }
    panic!("{words} never succeeds");
}

#[test]
fn too_few_open_files_give_no_verdict() {
    if !has_commands(&["python3", "prlimit"]) {
        return;
    }
    let folder = prepared();
    for words in COMMANDS {
        // With fewer, the system cannot load a program at all.
        raise_until_it_works(&folder, words, 4, |limit| {
            let mut command = Command::new("prlimit");
            with_kits(&mut command).arg(format!("--nofile={limit}")).arg(LAUNCHER);
            command
        });
    }
}

#[test]
fn too_few_processes_give_no_verdict() {
    // The limit counts all of a user's processes, and does not bind root.
    if !rustix::process::geteuid().is_root() || !Path::new("/usr/bin/python3").exists() {
        return skip("it takes root, and a Python that any user can run");
    }
    if !has_commands(&["prlimit"]) {
        return;
    }
    let folder = prepared();
    finish(Command::new("cp").arg(LAUNCHER).arg(folder.path("launcher"))).expect(0, "");
    finish(Command::new("chmod").args(["-R", "a+rX"]).arg(folder.path(""))).expect(0, "");
    fs::set_permissions(folder.path(""), Permissions::from_mode(0o777)).unwrap();
    let unused_user = 57_000 + std::process::id() % 1000;
    for words in COMMANDS {
        raise_until_it_works(&folder, words, 1, |limit| {
            let mut command = Command::new("prlimit");
            command.arg(format!("--nproc={limit}")).arg(folder.path("launcher"));
            command.uid(unused_user).env("PATH", "/usr/bin:/bin").env("PYTHONDONTWRITEBYTECODE", "1");
            command
        });
    }
}

#[test]
fn a_program_that_starts_only_once_gets_no_score() {
    if !has_commands(&["python3"]) {
        return;
    }
    for words in &COMMANDS[..7] {
        let folder = prepared();
        write_echo(&folder.path("kit/mine.py"), "os.remove(__file__)");
        let ended = launch(&folder, words, "python3").expect(3, "a further process of it does not");
        assert!(!ended.stdout.contains("VALID") && !ended.stderr.contains("not pure"), "{words}");
        assert!(!folder.path("results.json").exists());
    }
}

#[test]
fn an_interpreter_that_dies_for_want_of_files_gets_no_score() {
    if !has_commands(&["python3", "prlimit"]) {
        return;
    }
    let folder = folder_with_echo("needed = [os.pipe() for _ in range(14)]");
    let mut command = Command::new("prlimit");
    with_kits(&mut command).args(["--nofile=24", LAUNCHER, "grade", "a.toml", "--program", "kit/mine.py"]);
    finish(command.current_dir(folder.path(""))).expect(3, "ulimit -n").expect(3, "Too many open files");
}

#[test]
fn a_game_ends_when_its_run_cannot_be_audited() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = folder_with_echo("pass");
    let play =
        Running::start(with_kits(&mut folder.launcher("play path:2 --tree any --program kit/mine.py")));
    let url = play.word_after("Play at http://127.0.0.1:");
    let (port, token) = url.split_once("/?token=").unwrap();
    fs::remove_file(folder.path("kit/mine.py")).unwrap();
    // The launcher may end before its reply is written.
    let _ = http(
        port.parse().unwrap(),
        &format!("POST /move?token={token}"),
        &[],
        r#"{"make":[{"move":"run"},0]}"#,
    );
    play.wait_with_input_open().expect(3, "cannot check that the program is pure");
}
