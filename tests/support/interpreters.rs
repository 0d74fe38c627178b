//! The interpreters of the kits' languages, and the programs in `tests/programs`.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use super::{project, skip};

/// Led by Python's own folder, since a version manager's shim can take a second to start. Without
/// Cargo's, where `node` would be ours.
pub(crate) static PATH: LazyLock<String> = LazyLock::new(|| {
    let asked = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    let python =
        asked.map(|asked| String::from_utf8_lossy(&asked.stdout).trim().to_owned()).unwrap_or_default();
    let inherited = env::var_os("PATH").unwrap_or_default();
    let others = env::split_paths(&inherited).filter(|folder| !folder.join("launcher").is_file());
    let folders = Path::new(&python).parent().map(PathBuf::from).into_iter().chain(others);
    env::join_paths(folders).unwrap().into_string().unwrap()
});

/// Whether all these commands are installed. If not, it says that the test is skipped.
pub(crate) fn has_commands(names: &[&str]) -> bool {
    let is_missing = |name: &&&str| !env::split_paths(&*PATH).any(|folder| folder.join(name).is_file());
    names.iter().find(is_missing).inspect(|name| skip(&format!("{name} is not installed"))).is_none()
}

/// Lets the Python and JavaScript programs of `tests/programs` find their kits.
pub(crate) fn with_kits(command: &mut Command) -> &mut Command {
    let kit = |language| project("launcher/kits").join(language);
    command.env("PATH", &*PATH).env("PYTHONDONTWRITEBYTECODE", "1");
    command.env("PYTHONPATH", kit("python")).env("NODE_PATH", kit("javascript"))
}

/// The class path of the Java kit and programs. They are compiled at the first use.
pub(crate) static JAVA_CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("classes");
    let sources = ["launcher/kits/java", "tests/programs"]
        .iter()
        .flat_map(|folder| fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path()))
        .filter(|path| path.extension().is_some_and(|ending| ending == "java"));
    let mut javac = Command::new("javac");
    super::finish(javac.args(["-J-XX:TieredStopAtLevel=1", "-d"]).arg(&classes).args(sources)).expect(0, "");
    classes
});
