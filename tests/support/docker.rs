//! Docker, if the machine has it, and a way to tell what a test left in it.

use std::path::Path;
use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard};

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

/// Starting containers takes every core, so tests take turns.
pub(crate) fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

pub(crate) struct Engine {
    /// Its socket, unless it is the machine's own.
    host: Option<String>,
    _turn: Option<MutexGuard<'static, ()>>,
}

static COMPOSE: LazyLock<Result<&str, &str>> = LazyLock::new(|| {
    works("docker version").then_some(()).ok_or("no Docker engine answers")?;
    let installed = |compose: &&str| works(&format!("{compose} version"));
    ["docker compose", "docker-compose"].into_iter().find(installed).ok_or("Compose is not installed")
});

impl Engine {
    /// The machine's own. `None`, with a notice, if it lacks Docker or Compose.
    pub(crate) fn get() -> Option<Engine> {
        COMPOSE.inspect_err(|why| skip(why)).ok()?;
        Some(Engine { host: None, _turn: Some(take_turn()) })
    }

    pub(crate) fn at(host: String) -> Engine {
        Engine { host: Some(host), _turn: None }
    }

    /// Has a command use this engine.
    pub(crate) fn aim<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        match &self.host {
            Some(host) => command.env("DOCKER_HOST", host).env_remove("DOCKER_CONTEXT"),
            None => command,
        }
    }

    /// The standard output of a `docker` command that must succeed.
    #[track_caller]
    pub(crate) fn docker(&self, words: &str) -> String {
        finish(self.aim(&mut command(&format!("docker {words}")))).expect(0, "").stdout.trim().to_owned()
    }

    /// Starts the launcher, and returns the name of its run too, which its clean-up process is given.
    pub(crate) fn start(&self, command: &mut Command) -> (Running, String) {
        let running = Running::start(self.aim(command));
        let name = |pid| {
            let words = std::fs::read_to_string(format!("/proc/{pid}/cmdline")).ok()?;
            words.split('\0').skip_while(|&word| word != "cleanup").nth(1).map(String::from)
        };
        let mut run = None;
        wait_until(
            || format!("the name of a run that said:\n{}", running.said()),
            || {
                run = running.children().into_iter().find_map(name);
                run.is_some()
            },
        );
        (running, run.unwrap())
    }

    /// All that bears a run's name.
    pub(crate) fn remains_of(&self, run: &str) -> Vec<String> {
        let mut listings = vec!["ps --all", "network ls", "volume ls", "images"];
        if self.docker("info --format {{.Swarm.ControlAvailable}}") == "true" {
            listings.extend(["service ls", "secret ls"]);
        }
        let listed: Vec<_> = listings.into_iter().map(|words| self.docker(words)).collect();
        let lines = listed.iter().flat_map(|listing| listing.lines());
        lines.filter(|line| line.contains(run)).map(Into::into).collect()
    }

    #[track_caller]
    pub(crate) fn await_clean(&self, run: &str) {
        wait_until(
            || format!("the removal of {:?}", self.remains_of(run)),
            || self.remains_of(run).is_empty(),
        );
    }

    /// The numbered nodes in the containers with this in their names, in order, each with its process id.
    pub(crate) fn nodes(&self, name: &str) -> Vec<(u32, u32)> {
        let containers = self.docker(&format!("ps --quiet --filter name={name}"));
        let listed: Vec<_> =
            containers.lines().map(|id| self.docker(&format!("top {id} -o pid,args"))).collect();
        let node = |line: &str| {
            let number = |text: &str| text.split_whitespace().next()?.parse().ok();
            number(line.split_once("--child=")?.1).zip(number(line))
        };
        let mut nodes: Vec<_> = listed.iter().flat_map(|listing| listing.lines()).filter_map(node).collect();
        nodes.sort_unstable();
        nodes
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

    pub(crate) fn project<'e>(&'e self, dir: &'e Path) -> Project<'e> {
        Project { dir, name: unique_name() }
    }
}

pub(crate) fn unique_name() -> String {
    format!("spanlab-test-{:08x}", fastrand::u32(..))
}

/// A Compose project, with a name and an image of the test's own. Both go when it is dropped.
pub(crate) struct Project<'e> {
    dir: &'e Path,
    pub(crate) name: String,
}

impl Project<'_> {
    pub(crate) fn compose(&self, words: &str) -> Command {
        let mut compose = command(&format!("{} -p {} {words}", COMPOSE.unwrap(), self.name));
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
