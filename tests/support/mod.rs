//! Running the binaries, and waiting for what they do.

mod browser;
#[cfg(target_os = "linux")]
pub(crate) mod docker;
mod folder;
mod http;
mod interpreters;
mod judge;
#[cfg(target_os = "linux")]
mod lab;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod manual;
mod proxy;
#[cfg(target_os = "linux")]
pub(crate) mod swarm;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub(crate) use browser::Browser;
pub(crate) use folder::{AWKWARD, Folder};
pub(crate) use http::http;
pub(crate) use interpreters::{JAVA_CLASSES, PATH, has_commands, with_kits};
pub(crate) use judge::{assert_right, fathers};
pub(crate) use proxy::Proxy;
use serde_json::Value;
use tempfile::TempDir;
#[cfg(target_os = "linux")]
pub(crate) use {lab::Lab, linux::*, manual::Reader};

pub(crate) const LAUNCHER: &str = env!("CARGO_BIN_EXE_launcher");

/// Far more than anything here takes. It ends a test that hangs; it measures nothing.
const PATIENCE: Duration = Duration::from_secs(180);

/// A path within the repository.
pub(crate) fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// The launcher, in the repository's root, with these space-separated arguments.
pub(crate) fn launcher(words: &str) -> Command {
    let mut command = Command::new(LAUNCHER);
    command.args(words.split_whitespace()).current_dir(project(""));
    command
}

/// Runs a command to its end, with empty input.
pub(crate) fn finish(command: &mut Command) -> Ended {
    Running::start(command).wait()
}

/// Runs the launcher to its end with this input.
pub(crate) fn feed(words: &str, input: &str) -> Ended {
    let mut running = Running::start(&mut launcher(words));
    running.type_in(input);
    running.wait()
}

/// The JSON document of a launcher command that must succeed.
pub(crate) fn report(words: &str) -> Value {
    finish(launcher(words).arg("--json")).expect(0, "").json()
}

/// The names of all that are built in.
pub(crate) fn algorithms() -> Vec<String> {
    let listed = report("algorithms");
    listed.as_array().unwrap().iter().map(|about| about["name"].as_str().unwrap().into()).collect()
}

#[track_caller]
pub(crate) fn wait_until(what: impl Fn() -> String, mut has_happened: impl FnMut() -> bool) {
    let began = Instant::now();
    while !has_happened() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting for {}", what());
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Says that the present test is skipped, past the harness's capture. In CI nothing may be.
pub(crate) fn skip(why: &str) {
    let thread = std::thread::current();
    let test = thread.name().unwrap_or("a test");
    assert!(!std::env::var("CI").is_ok_and(|ci| ci == "true"), "CI must run {test}, but {why}");
    let _ = std::io::stderr().write_all(format!("SKIPPED {test}: {why}\n").as_bytes());
}

/// A process whose output goes to files. It is killed if the test ends first.
pub(crate) struct Running {
    child: Child,
    output: TempDir,
}

impl Running {
    pub(crate) fn start(command: &mut Command) -> Running {
        #[cfg(target_os = "linux")]
        restore_signals();
        let output = TempDir::new().unwrap();
        let file = |name| File::create(output.path().join(name)).unwrap();
        let child = command.stdin(Stdio::piped()).stdout(file("stdout")).stderr(file("stderr")).spawn();
        Running { child: child.unwrap_or_else(|error| panic!("{command:?}: {error}")), output }
    }

    pub(crate) fn pid(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn type_in(&mut self, text: &str) {
        // A command that has already refused its arguments reads nothing.
        let _ = self.child.stdin.as_mut().unwrap().write_all(text.as_bytes());
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.output.path().join(name)).unwrap()).into()
    }

    /// Standard output and standard error so far.
    pub(crate) fn said(&self) -> String {
        self.read("stdout") + &self.read("stderr")
    }

    #[track_caller]
    pub(crate) fn await_words(&self, words: &str) {
        wait_until(|| format!("{words:?} in:\n{}", self.said()), || self.said().contains(words));
    }

    /// The word that follows these words, once its line is complete.
    #[track_caller]
    pub(crate) fn word_after(&self, words: &str) -> String {
        let find =
            || Some(self.said().split_once(words)?.1.split_once('\n')?.0.split(' ').next()?.to_owned());
        wait_until(|| format!("{words:?} in:\n{}", self.said()), || find().is_some());
        find().unwrap()
    }

    pub(crate) fn end_input(&mut self) {
        drop(self.child.stdin.take());
    }

    /// Closes its input and waits for its end.
    #[track_caller]
    pub(crate) fn wait(mut self) -> Ended {
        self.end_input();
        self.wait_with_input_open()
    }

    #[track_caller]
    pub(crate) fn wait_with_input_open(mut self) -> Ended {
        let stderr = self.output.path().join("stderr");
        let what = || format!("the end of a process that said:\n{}", fs::read_to_string(&stderr).unwrap());
        wait_until(what, || self.child.try_wait().unwrap().is_some());
        Ended {
            code: self.child.wait().unwrap().code(),
            stdout: self.read("stdout"),
            stderr: self.read("stderr"),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[derive(Debug)]
pub(crate) struct Ended {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ended {
    /// Asserts the exit status, and that it said these words.
    #[track_caller]
    pub(crate) fn expect(self, code: i32, words: &str) -> Ended {
        let said = format!("{}{}", self.stdout, self.stderr);
        assert!(
            self.code == Some(code) && said.contains(words),
            "wanted {code} and {words:?}, got {:?}:\n{said}",
            self.code
        );
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect("standard output is exactly one JSON document")
    }
}
