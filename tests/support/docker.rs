//! Docker, if the machine has it, and a way to tell what a test left in it.

use std::path::Path;
use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard};

use tempfile::TempDir;

use super::{Running, finish, launcher, skip, wait_until};

/// A command from space-separated words.
pub(crate) fn command(words: &str) -> Command {
    let mut words = words.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

pub(crate) fn works(words: &str) -> bool {
    command(words).output().is_ok_and(|ended| ended.status.success())
}

/// The standard output of a `docker` command that must succeed.
#[track_caller]
pub(crate) fn docker(words: &str) -> String {
    finish(&mut command(&format!("docker {words}"))).expect(0, "").stdout.trim().to_owned()
}

/// One test's turn with the engine. Starting containers takes every core, so tests take turns.
pub(crate) struct Engine {
    compose: &'static str,
    /// The launcher's temporary folder, where each run makes one of its own name.
    temporary: TempDir,
    _turn: MutexGuard<'static, ()>,
}

impl Engine {
    /// `None`, with a notice, on a machine that lacks Docker or Compose.
    pub(crate) fn get() -> Option<Engine> {
        static TURN: Mutex<()> = Mutex::new(());
        static COMPOSE: LazyLock<Result<&str, &str>> = LazyLock::new(|| {
            works("docker version").then_some(()).ok_or("no Docker engine answers")?;
            let installed = |compose: &&str| works(&format!("{compose} version"));
            ["docker compose", "docker-compose"].into_iter().find(installed).ok_or("Compose is not installed")
        });
        let compose = COMPOSE.inspect_err(|why| skip(why)).ok()?;
        let _turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        Some(Engine { compose, temporary: TempDir::new().unwrap(), _turn })
    }

    /// Starts the launcher, and returns the name of its run too.
    pub(crate) fn start(&self, command: &mut Command) -> (Running, String) {
        let (running, mut run) = (Running::start(command.env("TMPDIR", self.temporary.path())), None);
        wait_until(
            || format!("the folder of a run that said:\n{}", running.said()),
            || {
                let names =
                    std::fs::read_dir(&self.temporary).unwrap().flatten().map(|entry| entry.file_name());
                run = names.flat_map(|name| name.into_string()).find(|name| name.starts_with("spanlab-"));
                run.is_some()
            },
        );
        (running, run.unwrap())
    }

    /// All that bears a run's name.
    pub(crate) fn remains_of(&self, run: &str) -> Vec<String> {
        let mut listings = vec!["ps --all", "network ls", "volume ls", "images"];
        if self.manages_swarm() {
            listings.extend(["service ls", "secret ls"]);
        }
        let listed: Vec<_> = listings.into_iter().map(docker).collect();
        let folder = self.temporary.path().join(run).exists().then_some(run);
        let lines = listed.iter().flat_map(|listing| listing.lines());
        lines.filter(|line| line.contains(run)).chain(folder).map(Into::into).collect()
    }

    #[track_caller]
    pub(crate) fn assert_clean(&self, run: &str) {
        assert_eq!(self.remains_of(run), [""; 0]);
    }

    /// The report of a `launcher run` that must be right, and must leave nothing.
    #[track_caller]
    pub(crate) fn report(&self, command: &mut Command) -> serde_json::Value {
        let (running, run) = self.start(command.arg("--json"));
        let report = running.wait().expect(0, "").json();
        super::assert_right(&report);
        self.assert_clean(&run);
        report
    }

    pub(crate) fn manages_swarm(&self) -> bool {
        docker("info --format {{.Swarm.ControlAvailable}}") == "true"
    }

    pub(crate) fn project<'e>(&'e self, dir: &'e Path) -> Project<'e> {
        Project { engine: self, dir, name: unique_name() }
    }
}

pub(crate) fn unique_name() -> String {
    format!("spanlab-test-{:08x}", fastrand::u32(..))
}

/// A Compose project, with a name and an image of the test's own. Both go when it is dropped.
pub(crate) struct Project<'e> {
    engine: &'e Engine,
    dir: &'e Path,
    pub(crate) name: String,
}

impl Project<'_> {
    pub(crate) fn compose(&self, words: &str) -> Command {
        let mut compose = command(&format!("{} -p {} {words}", self.engine.compose, self.name));
        compose.current_dir(self.dir).env("SPANLAB_IMAGE", &self.name);
        compose
    }

    /// The option that keeps a newer Compose from asking a registry before it builds.
    pub(crate) fn no_pull(&self) -> &'static str {
        let help = self.compose("up --help").output().unwrap().stdout;
        if String::from_utf8_lossy(&help).contains("--pull ") { "--pull never" } else { "" }
    }

    pub(crate) fn build_image(&self) {
        finish(&mut launcher(&format!("image {}", self.name))).expect(0, "Built");
    }
}

impl Drop for Project<'_> {
    fn drop(&mut self) {
        let _ = self.compose("down --volumes").output();
        works(&format!("docker rmi {}", self.name));
    }
}
