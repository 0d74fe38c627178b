//! A program in containers, on a base image that is made of this machine's Python.

use std::fs;
use std::process::Command;

use super::{assert_right_as, kit};
use crate::support::docker::{Engine, docker, unique_name, works};
use crate::support::*;

/// Packs the interpreter, the modules that the kit loads, and their libraries.
const PACK: &str = r"
import sys, runpy
runpy.run_path('awerbuch.py')
import os, re, subprocess, tarfile, encodings.utf_8
modules = {module.__file__ for module in list(sys.modules.values()) if getattr(module, '__file__', None)}
programs = [os.path.realpath(sys.executable)] + [file for file in modules if file.endswith('.so')]
libraries = re.findall(r'(/\S+) \(0x', subprocess.run(['ldd', *programs], capture_output=True, text=True).stdout)
with tarfile.open('.base.tar', 'w', dereference=True) as tar:
    for file in {*modules, *programs, *libraries, os.__file__}:
        if os.path.isfile(file) and not file.startswith(os.getcwd()):
            tar.add(file)
print(programs[0])
";

struct Base(String);

impl Drop for Base {
    fn drop(&mut self) {
        works(&format!("docker rmi {}", self.0));
    }
}

#[test]
fn a_python_program_runs_on_a_base_image_under_the_launcher_and_as_a_project() {
    let (true, Some(engine)) = (has_commands(&["python3"]), Engine::get()) else { return };
    let folder = Folder::new();
    fs::copy(kit("python").join("spanlab.py"), folder.path("spanlab.py")).unwrap();
    fs::copy(project("tests/programs/awerbuch.py"), folder.path("awerbuch.py")).unwrap();
    fs::write(folder.path("secret.key"), "").unwrap();
    let interpreter =
        finish(Command::new("python3").env("PATH", &*PATH).args(["-c", PACK]).current_dir(folder.path("")))
            .expect(0, "")
            .stdout;
    let base = Base(unique_name());
    docker(&format!("import {} {}", folder.path(".base.tar").display(), base.0));
    let command = |words: &str| {
        let mut command = folder.launcher(&format!("{words} --tree dfs --base-image {} --program", base.0));
        command.arg(format!("{} awerbuch.py", interpreter.trim()));
        command
    };

    let (running, run) =
        engine.start(&mut command("run ring:3 --backend compose --nodes-per-container 2 --json"));
    let report = running.wait().expect(0, "").json();
    assert_right_as("awerbuch-dfs", &report);
    assert_eq!(report["messages"]["total"], 4 * 3);
    engine.assert_clean(&run);

    finish(&mut command("compose path:2 --out project")).expect(0, "Wrote");
    let (dir, files) = (folder.path("project"), folder.path("project/image/root/program"));
    assert!(files.join("spanlab.py").exists() && !files.join("secret.key").exists());
    let project = engine.project(&dir);
    let up = format!("up --exit-code-from verifier {}", project.no_pull());
    finish(&mut project.compose(&up)).expect(0, "VALID: the father pointers form a DFS tree of 2 nodes");
}
