//! A right program is never accused, and one that is wrong is told what is wrong with it.

mod hangs;
mod labs;
mod shortages;

use std::fs;

use crate::support::*;

/// Writes a program that is the kit's echo but for these methods. The kit must be beside it.
fn write_echo(path: &std::path::Path, methods: &str) {
    let imports = "import os, random, sys, time\nfrom algorithm import Echo\nfrom spanlab import run\n";
    let methods = methods.replace('\n', "\n ");
    fs::write(path, format!("{imports}seen = []\nclass Mine(Echo):\n {methods}\nrun(Mine)\n")).unwrap();
}

/// A folder with the Python kit, such an echo as `kit/mine.py`, and a short assignment as `a.toml`.
fn folder_with_echo(methods: &str) -> Folder {
    let folder = Folder::new();
    finish(&mut folder.launcher("new python kit")).expect(0, "");
    write_echo(&folder.path("kit/mine.py"), methods);
    let assignment = "tree = 'any'\ntopologies = ['path:2']\nruns = 4\nsmall_runs = 16\nsmall_nodes = 4
        [[tests]]\ncheck = 'pure'\npoints = 1
        [[tests]]\ncheck = 'right'\ndelays = 'any'\npoints = 1
        [[tests]]\ncheck = 'messages'\ndelays = 'any'\nat_most = '2m'\npoints = 1";
    fs::write(folder.path("a.toml"), assignment).unwrap();
    folder
}

/// Runs a launcher command on `kit/mine.py`, with this interpreter.
fn launch(folder: &Folder, words: &str, python: &str) -> Ended {
    finish(with_kits(&mut folder.launcher(words)).args(["--program", &format!("{python} kit/mine.py")]))
}

const SIM: &str = "run complete:6 --tree any --backend sim";

/// Hashes then differ in each process, whatever the kit does. So does that of None before Python 3.12.
const UNSEEDED: &str = "python3 -E";

#[test]
fn sends_to_different_neighbors_and_lists_from_sets_may_come_in_any_order() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = folder_with_echo(
        "def spread(self):
  self.reached = True
  self.others = list({(neighbor, None) for neighbor in self.neighbors})
  for neighbor in set(self.neighbors) - {self.father}:
    self.send(neighbor, 'EXPLORE', known=list(set(self.neighbors)))
def on_explore(self, sender, known):
  super().on_explore(sender)",
    );
    launch(&folder, SIM, UNSEEDED).expect(0, "VALID");
    launch(&folder, "run complete:4 --tree any", UNSEEDED).expect(0, "VALID");
    launch(&folder, "grade a.toml", UNSEEDED).expect(0, "Score: 3 of 3");
}

#[test]
fn the_python_kit_fixes_its_hashes_where_the_seed_is_not_passed_on() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder =
        folder_with_echo("def spread(self):\n  self.chosen = set(self.neighbors).pop()\n  super().spread()");
    launch(&folder, SIM, "env -u PYTHONHASHSEED python3").expect(0, "VALID");
    launch(&folder, SIM, "env PYTHONHASHSEED=random python3").expect(0, "VALID");
    launch(&folder, SIM, UNSEEDED).expect(1, "`chosen` in the state is first").expect(1, "not pure");
}

#[test]
fn a_stored_frozenset_comes_back_sorted() {
    if !has_commands(&["python3"]) {
        return;
    }
    let folder = folder_with_echo(
        "def __init__(self):
  super().__init__()
  self.all = frozenset(self.neighbors)
def spread(self):
  assert list(self.all) == sorted(self.all) == list(self.all - {None})
  super().spread()",
    );
    launch(&folder, SIM, UNSEEDED).expect(0, "VALID");
}

#[test]
fn an_impure_program_is_told_the_field_that_differs_and_the_likely_cause() {
    if !has_commands(&["python3"]) {
        return;
    }
    for (line, field, cause) in [
        ("seen.append(1); self.count = len(seen)", "`count` in the state", "a global or static variable"),
        ("self.coin = random.random()", "`coin` in the state", "random numbers, a clock"),
        ("self.order = random.sample(range(50), 50)", "`order` in the state", "random numbers, a clock"),
        ("self.first = set(map(str, range(5000))).pop()", "`first` in the state", "the order of a set"),
        ("self.send(self.neighbors[0], 'NOTE', at=time.time_ns())", "`at` in the NOTE to", "random numbers"),
        (
            "[self.send(self.neighbors[0], 'NOTE', at=at) for at in set(map(str, range(50)))]",
            "`at` in the NOTE to",
            "the order of a set",
        ),
    ] {
        let methods =
            format!("def on_note(self, sender, at): pass\ndef spread(self):\n  {line}\n  super().spread()");
        launch(&folder_with_echo(&methods), "run path:3 --tree any --backend sim", UNSEEDED)
            .expect(1, "not pure")
            .expect(1, &format!("What differs:      {field}"))
            .expect(1, &format!("The likely cause:  {cause}"));
    }
}
