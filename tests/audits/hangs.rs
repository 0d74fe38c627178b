//! A program that hangs is waited for once. The programs note each hang in a file, and the tests count them.

use std::process::Command;

use super::{folder_with_echo, launch};
use crate::support::*;

/// It also notes whether this is its process's first event, whose reply would be given 30 s.
const HANG: &str = "def hang(self):
  print(sys.modules['spanlab']._question['step'], file=open('hangs', 'a'), flush=True)
  time.sleep(170)
";

const AT_NODE_2: &str = "def on_explore(self, sender):
  if self.id == '2': self.hang()
  super().on_explore(sender)";

const SEARCHES: [&str; 5] = [
    "explore --tree any",
    "explore complete:3 --tree any --html page.html",
    "explore --tree any --exhaustive",
    "explore complete:3 --tree any --worst messages",
    "grade a.toml",
];

fn on_one_core(folder: &Folder, words: &str) -> Ended {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let core = allowed.trim().split([',', '-']).next().unwrap();
    let mut command = Command::new("taskset");
    command.args(["-c", core, LAUNCHER]).args(words.split(' ')).current_dir(folder.path(""));
    finish(with_kits(&mut command).args(["--step-timeout", "3", "--program", "python3 kit/mine.py"]))
}

#[test]
fn a_run_or_a_search_on_one_core_waits_for_one_hang() {
    if !has_commands(&["python3", "taskset"]) {
        return;
    }
    let runs = [("run ring:3 --tree any --backend sim", 3), ("run ring:3 --tree any", 3)];
    for (words, code) in runs.into_iter().chain(SEARCHES.map(|words| (words, 1))) {
        let folder = folder_with_echo(&format!("{HANG}{AT_NODE_2}"));
        on_one_core(&folder, words).expect(code, "no reply in 3 s");
        assert_eq!(folder.read("hangs").lines().count(), 1, "{words}");
    }
}

#[test]
fn on_many_cores_no_hang_follows_another_or_gets_the_time_of_a_first_reply() {
    if !has_commands(&["python3"]) {
        return;
    }
    let cores = std::thread::available_parallelism().unwrap().get();
    for words in SEARCHES {
        let folder = folder_with_echo(&format!("{HANG}{AT_NODE_2}"));
        launch(&folder, &format!("{words} --step-timeout 3"), "python3").expect(1, "it gave no reply in");
        let hangs = folder.read("hangs");
        assert!(hangs.lines().count() <= cores && hangs.lines().all(|step| step != "1"), "{words}: {hangs}");
    }
}

#[test]
fn a_hang_that_only_an_exhaustive_search_meets_is_not_repeated_to_tell_it() {
    if !has_commands(&["python3", "taskset"]) {
        return;
    }
    let late = "def on_explore(self, sender):
  if self.id == '2' and sender == '1' and not self.reached: self.hang()
  super().on_explore(sender)";
    let folder = folder_with_echo(&format!("{HANG}{late}"));
    on_one_core(&folder, "explore complete:3 --tree any --exhaustive").expect(1, "no reply in 3 s");
    assert_eq!(folder.read("hangs").lines().count(), 1);
}

#[test]
fn shrinking_another_failure_stops_at_the_first_hang() {
    if !has_commands(&["python3", "taskset"]) {
        return;
    }
    // The first run fails without a hang, and every smaller graph hangs.
    let methods = "def start(self):
  if len(self.neighbors) < 3: self.hang()
  super().start()
def on_explore(self, sender):
  if self.id == '3' and not self.reached: raise ValueError('a slip')
  if self.id == '3' or sender == '3' or sender == '2' and not self.reached: self.hang()
  super().on_explore(sender)";
    let folder = folder_with_echo(&format!("{HANG}{methods}"));
    on_one_core(&folder, "explore complete:4 --tree any").expect(1, "a slip");
    assert_eq!(folder.read("hangs").lines().count(), 1);
}
