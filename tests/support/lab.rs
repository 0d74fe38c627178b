//! Nodes started by hand, with the `node` binary.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU8, Ordering};

use serde_json::Value;
use tempfile::TempDir;

use super::{Ended, LAUNCHER, Running, finish, launcher, project};

/// A folder of configs. Hand-started nodes need fixed ports, so each lab has a loopback address of
/// its own, and tests can run side by side.
pub(crate) struct Lab {
    pub(crate) host: String,
    dir: TempDir,
}

impl Lab {
    fn fill(write: impl FnOnce(&Path)) -> Lab {
        static LABS: AtomicU8 = AtomicU8::new(2);
        let [.., high, low] = std::process::id().to_be_bytes();
        let host = format!("127.{}.{low}.{}", high.max(1), LABS.fetch_add(1, Ordering::Relaxed));
        let lab = Lab { host, dir: TempDir::new().unwrap() };
        write(lab.dir.path());
        lab.edit_all("127.0.0.1", &lab.host);
        lab
    }

    /// deploy/lab: the square a-b-c-d with the diagonal b-d, on ports 7001 to 7004, with no key.
    pub(crate) fn handwritten() -> Lab {
        Lab::copied(&project("deploy/lab"))
    }

    pub(crate) fn copied(from: &Path) -> Lab {
        Lab::fill(|dir| {
            for file in fs::read_dir(from).unwrap().map(Result::unwrap) {
                fs::copy(file.path(), dir.join(file.file_name())).unwrap();
            }
        })
    }

    /// What `launcher configs` writes for these arguments. Node k has port 7001 + k.
    pub(crate) fn generated(words: &str) -> Lab {
        Lab::fill(|dir| drop(finish(launcher(&format!("configs {words} --out")).arg(dir)).expect(0, "Wrote")))
    }

    pub(crate) fn path(&self, file: &str) -> PathBuf {
        self.dir.path().join(file)
    }

    pub(crate) fn address(&self, port: u16) -> String {
        format!("{}:{port}", self.host)
    }

    pub(crate) fn edit(&self, node: &str, from: &str, to: &str) {
        let path = self.path(&format!("{node}.toml"));
        fs::write(&path, fs::read_to_string(&path).unwrap().replace(from, to)).unwrap();
    }

    pub(crate) fn reverse_neighbors(&self, node: &str) {
        let path = self.path(&format!("{node}.toml"));
        let mut config = spanlab_node::NodeConfig::parse(&fs::read_to_string(&path).unwrap()).unwrap();
        config.neighbors.reverse();
        fs::write(path, config.to_toml()).unwrap();
    }

    pub(crate) fn edit_all(&self, from: &str, to: &str) {
        self.nodes().iter().for_each(|node| self.edit(node, from, to));
    }

    fn nodes(&self) -> Vec<String> {
        let files =
            fs::read_dir(&self.dir).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut nodes: Vec<String> =
            files.filter_map(|file| file.strip_suffix(".toml").map(Into::into)).collect();
        nodes.sort();
        nodes
    }

    pub(crate) fn command(&self, node: &str) -> Command {
        let program = Path::new(LAUNCHER).with_file_name("node");
        assert!(program.exists(), "run `cargo test` on the whole workspace, which builds the node binary");
        let mut command = Command::new(program);
        command.arg("--config").arg(self.path(&format!("{node}.toml")));
        command
    }

    /// Returns once the node listens.
    pub(crate) fn start(&self, node: &str) -> Running {
        let running = Running::start(&mut self.command(node));
        running.await_words("listening on");
        running
    }

    /// In the order of their file names.
    pub(crate) fn start_all(&self) -> Vec<Running> {
        self.nodes().iter().map(|node| self.start(node)).collect()
    }

    pub(crate) fn start_verify(&self, words: &str) -> Running {
        Running::start(launcher(&format!("verify {words}")).arg(self.dir.path()))
    }

    pub(crate) fn verify(&self, words: &str) -> Ended {
        self.start_verify(words).wait()
    }

    /// The report on the whole lab, which must be right.
    pub(crate) fn report(&self) -> Value {
        let report = self.verify("--json --all --timeout 60").expect(0, "").json();
        super::assert_right(&report);
        report
    }
}
