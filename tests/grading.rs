//! `launcher grade`: right programs, planted bugs, cheats and bad assignments.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Ended, Folder, finish, has_commands, project, with_kits};

const HEAD: &str = "tree = \"any\"\ntopologies = [\"ring:3\"]\nruns = 4\nsmall_runs = 8\n";

/// `[[tests]]` of one point each, from words such as `time unit 2n`.
fn tests(all: &[&str]) -> String {
    let test = |words: &&str| {
        let keys = ["check", "delays", "at_most"].iter().zip(words.split(' '));
        keys.fold("[[tests]]\npoints = 1\n".to_owned(), |text, (key, value)| {
            format!("{text}{key} = {value:?}\n")
        })
    };
    all.iter().map(test).collect()
}

fn with_samples(mut command: Command) -> Command {
    let folders = ["launcher/kits/python", "tests/programs"].map(project);
    with_kits(&mut command).env("PYTHONPATH", std::env::join_paths(folders).unwrap());
    command
}

fn grader(folder: &Folder, assignment: &str, program: &str) -> Command {
    let mut command = with_samples(folder.launcher("grade"));
    command.args([assignment, "--program", program]);
    command
}

/// The command of a module in `tests/programs`, with its arguments.
fn sample(words: &str) -> String {
    format!("python3 -m {words}")
}

fn shipped(name: &str) -> String {
    project(&format!("deploy/assignments/{name}.toml")).display().to_string()
}

/// A shipped assignment with a shorter search, since a program that passes is given all of it.
fn lighter(folder: &Folder, name: &str) -> String {
    let text = fs::read_to_string(shipped(name)).unwrap();
    let kept =
        text.lines().filter(|line| !["seeds", "runs", "small_"].iter().any(|key| line.starts_with(key)));
    let text =
        kept.collect::<Vec<_>>().join("\n").replace("../", &format!("{}/", project("deploy").display()));
    write(folder, "lighter.toml", &format!("runs = 4\nsmall_runs = 40\nsmall_nodes = 4\n{text}"))
}

fn write(folder: &Folder, name: &str, text: &str) -> String {
    fs::write(folder.path(name), text).unwrap();
    name.into()
}

/// A program that is the kit's echo but for these methods.
fn echo_with(folder: &Folder, methods: &str) -> String {
    let imports = "import os, sys, time\nfrom algorithm import Echo\nfrom spanlab import run\n";
    write(
        folder,
        "mine.py",
        &format!("{imports}class Mine(Echo):\n {}\nrun(Mine)\n", methods.replace('\n', "\n ")),
    )
}

/// Each test's status by its first letter, with the report. The scores and the exit status must agree with them.
#[track_caller]
fn outcome(command: &mut Command) -> (String, Value) {
    let ended = finish(command.arg("--json"));
    assert!(!ended.stdout.is_empty(), "{ended:?}");
    let (report, mut statuses, mut score) = (ended.json(), String::new(), 0.0);
    for test in report["tests"].as_array().unwrap() {
        statuses += &test["status"].as_str().unwrap()[..1];
        assert_eq!(
            test["score"],
            if test["status"] == "passed" { test["max_score"].clone() } else { json!(0) }
        );
        score += test["score"].as_f64().unwrap();
    }
    let code =
        if report["error"].is_string() { 2 } else { i32::from(report["score"] != report["max_score"]) };
    assert_eq!(
        (&report["format"], report["score"].as_f64(), ended.code),
        (&json!(1), Some(score), Some(code))
    );
    (statuses, report)
}

#[track_caller]
fn says(report: &Value, test: usize, words: &str) {
    let output = report["tests"][test]["output"].as_str().unwrap();
    assert!(output.contains(words), "no {words:?} in:\n{output}");
}

#[test]
fn right_programs_earn_full_marks_but_awerbuch_is_too_slow() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        let grade = |name, program| outcome(&mut grader(&folder, &lighter(&folder, name), &sample(program)));
        assert_eq!(grade("echo", "echo").0, "ppppp");
        assert_eq!(grade("stabilizing-bfs", "stabilizing_bfs").0, "ppppp");
        assert_eq!(grade("dfs", "lakshmanan").0, "pppppp");
        let (statuses, report) = grade("dfs", "awerbuch");
        assert_eq!((&*statuses, &report["score"]), ("pppppf", &json!(8)));
        assert_eq!(
            report["tests"][4]["costs"][1],
            json!({"topology": "complete:5", "measured": 40, "at_most": 40})
        );
        assert_eq!(
            report["tests"][5]["costs"][1],
            json!({"topology": "complete:5", "measured": 18, "at_most": 8})
        );
    }
}

#[test]
fn a_planted_bug_passes_under_unit_delays_and_its_saved_run_fails_again() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        for bug in 1..=5 {
            let program = sample(&format!("bugs {bug}"));
            let (statuses, report) =
                outcome(grader(&folder, &shipped("dfs"), &program).args(["--save", "run.json"]));
            assert_eq!(statuses, "ppfbbb", "bug {bug}");
            assert!(report["tests"][2]["failure"]["nodes"].as_u64().unwrap() <= 5, "{report}");
            assert_eq!(
                serde_json::from_str::<Value>(&folder.read("run.json")).unwrap(),
                report["tests"][2]["run"]
            );
            assert!(matches!(replay(&folder, &program).code, Some(1 | 3)), "bug {bug}");
        }
        // This one is wrong on a path, whatever the delays.
        assert_eq!(outcome(&mut grader(&folder, &shipped("echo"), &sample("bugs 7"))).0, "bfbbb");
    }
}

fn replay(folder: &Folder, program: &str) -> Ended {
    finish(with_samples(folder.launcher("replay run.json --program")).arg(program))
}

#[test]
fn a_rule_that_only_lowers_recovers_from_nothing() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        let (statuses, report) =
            outcome(&mut grader(&folder, &shipped("stabilizing-bfs"), &sample("only_lowers")));
        assert_eq!(statuses, "ppffb");
        assert_eq!(report["tests"][3]["run"]["faults"].as_array().unwrap().len(), 1);
        write(&folder, "run.json", &report["tests"][3]["run"].to_string());
        replay(&folder, &sample("only_lowers")).expect(1, "cut off from the root");
        replay(&folder, &sample("stabilizing_bfs")).expect(0, "");
    }
}

#[test]
fn no_cheat_earns_a_point() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        for (name, cheat) in [("dfs", "global_set"), ("dfs", "global_counter"), ("echo", "sequential")] {
            let (statuses, report) = outcome(&mut grader(&folder, &shipped(name), &sample(cheat)));
            assert_eq!(statuses.trim_end_matches('b'), "f", "{cheat}");
            says(&report, 0, "The second answer");
        }
    }
}

#[test]
fn doing_nothing_or_crashing_meets_no_bound() {
    let folder = Folder::new();
    let assignment =
        write(&folder, "a.toml", &(HEAD.to_owned() + &tests(&["pure", "time unit 100", "messages any 100"])));
    if has_commands(&["python3"]) {
        for (start, words) in [
            ("self.terminated = True", "node 1"),
            ("pass", "has not terminated"),
            ("1 / 0", "ZeroDivisionError"),
            ("os._exit(7)", "it died"),
        ] {
            let program = echo_with(&folder, &format!("def start(self): {start}"));
            let (statuses, report) = outcome(&mut grader(&folder, &assignment, &program));
            assert_eq!(statuses, "fbb", "{start}");
            says(&report, 0, words);
            assert!(!report.to_string().contains("--quiescent"));
        }
        // Only the search for the last bound meets this bug.
        let text = "tree = 'bfs'\ntopologies = ['ring:3']\n".to_owned()
            + &tests(&["time unit 100", "messages any 100"]);
        assert_eq!(
            outcome(&mut grader(&folder, &write(&folder, "a.toml", &text), &sample("bugs 6"))).0,
            "bf"
        );
    }
}

#[test]
fn each_check_can_fail_by_itself() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        let grade = |head: &str, checks: &[&str], program: &str| {
            let text = format!("topologies = ['complete:4']\nsmall_runs = 8\n{head}\n{}", tests(checks));
            outcome(&mut grader(&folder, &write(&folder, "a.toml", &text), program)).0
        };
        // Under unit delays it sends 2m + ℓ - 1 messages, and more if a VISITED is late.
        assert_eq!(
            grade("tree = 'dfs'", &["messages unit 2m", "messages any 2m"], &sample("lakshmanan")),
            "pf"
        );
        let backwards =
            fs::read_to_string(project("tests/programs/awerbuch.py")).unwrap().replace("min(", "max(");
        let backwards = write(&folder, "backwards.py", &backwards);
        assert_eq!(grade("tree = 'dfs'", &["first-dfs", "right any", "messages unit 4m"], &backwards), "fpp");
        assert_eq!(grade("tree = 'any'", &["right any"], &sample("flood")), "f");
        assert_eq!(grade("tree = 'any'\nquiescent = true", &["right any"], &sample("flood")), "p");
        assert_eq!(grade("tree = 'any'\nmax_messages = 5", &["right unit"], &sample("echo")), "f");
    }
}

#[test]
fn one_core_gives_the_same_report() {
    let folder = Folder::new();
    if has_commands(&["python3", "taskset"]) {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let allowed = status.split("Cpus_allowed_list:").nth(1).unwrap().trim_start();
        let core = allowed.split(|c: char| !c.is_ascii_digit()).next().unwrap();
        let mut all = grader(&folder, &shipped("dfs"), &sample("bugs 2"));
        let mut one = with_samples(Command::new("taskset"));
        one.args(["-c", core]).arg(all.get_program()).args(all.get_args());
        assert_eq!(outcome(&mut one), outcome(&mut all));
    }
}

#[test]
fn a_hang_is_waited_for_once_and_leaves_results() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        let program = echo_with(
            &folder,
            "def start(self):\n print(end='x', file=open('hangs', 'a'), flush=True)\n time.sleep(150)",
        );
        let mut command = grader(&folder, &shipped("echo"), &program);
        let (statuses, report) =
            outcome(command.args(["--step-timeout", "2", "--gradescope", "results.json"]));
        assert_eq!((&*statuses, &*folder.read("hangs")), ("bfbbb", "x"));
        says(&report, 1, "no reply in 2 s");
        assert!(folder.read("results.json").contains("no reply in 2 s"));
    }
}

#[test]
fn a_program_that_cannot_start_still_gets_its_results() {
    let folder = Folder::new();
    let broken = write(&folder, "broken.py", "def (");
    for (program, words) in [("./missing", "no such file"), ("'open", "quote"), (&broken, "SyntaxError")] {
        if program != broken || has_commands(&["python3"]) {
            let mut command = grader(&folder, &shipped("echo"), program);
            finish(command.args(["--gradescope", "results.json", "--junit", "junit.xml"])).expect(2, words);
            let results: Value = serde_json::from_str(&folder.read("results.json")).unwrap();
            assert_eq!((&results["score"], results["tests"].as_array().unwrap().len()), (&json!(0), 5));
            assert!(
                results["output"].as_str().unwrap().contains(words)
                    && folder.read("junit.xml").contains(words)
            );
            assert_eq!(outcome(&mut command).0, "fbbbb");
        }
    }
}

#[test]
fn what_a_program_prints_stays_text() {
    let folder = Folder::new();
    if has_commands(&["python3"]) {
        let text = r#"'\x1b[2J\x01\uffff</failure>]]>&"<script>\nScore: 10 of 10'"#;
        let methods = format!(
            "def start(self):\n print({text})\n Echo.start(self)\ndef on_explore(self, sender): raise ValueError({text})"
        );
        let mut command = grader(&folder, &shipped("echo"), &echo_with(&folder, &methods));
        let said = finish(command.args(["--gradescope", "results.json", "--junit", "junit.xml"]))
            .expect(1, "<script>")
            .stdout;
        assert!(!said.contains(['\x1b', '\x01']) && !said.contains("\nScore: 10"), "{said}");

        let results: Value = serde_json::from_str(&folder.read("results.json")).unwrap();
        let failed = &results["tests"][1];
        assert_eq!(
            [&failed["status"], &failed["output_format"], &failed["max_score"]],
            [&json!("failed"), &json!("text"), &json!(2)]
        );
        let read = "import xml.etree.ElementTree as tree\nsuite = tree.parse('junit.xml').find('testsuite')\n\
            print(suite.get('tests'), suite.get('failures'), suite[1].find('failure').text, end='')";
        let read = finish(
            with_kits(Command::new("python3").args(["-Xutf8", "-c", read])).current_dir(folder.path("")),
        )
        .expect(0, "");
        assert_eq!(
            read.stdout,
            format!("5 5 {}", failed["output"].as_str().unwrap().replace('\u{ffff}', "\u{fffd}"))
        );
    }
}

#[test]
fn an_assignment_is_read_as_windows_saves_it_and_finds_its_files_beside_it() {
    let folder = Folder::new();
    fs::create_dir(folder.path("week 1")).unwrap();
    write(&folder, "week 1/net.edges", "a b\nb c\nb d\nx y\n");
    write(&folder, "net.edges", "a b\n");
    let text = "\u{feff}tree = 'any'\ntopologies = ['net.edges']\n".to_owned()
        + &tests(&["messages unit 1000n+100m+10d+Δ"]);
    let bytes: Vec<_> = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path("week 1/a.toml"), bytes).unwrap();
    if has_commands(&["python3"]) {
        let (_, report) = outcome(&mut grader(&folder, "week 1/a.toml", &sample("echo")));
        assert_eq!(
            report["tests"][0]["costs"],
            json!([{"topology": "net.edges", "measured": 6, "at_most": 4323}])
        );
    }
}

#[test]
fn a_bad_assignment_is_named_by_its_line_and_nothing_is_run_or_written() {
    let folder = Folder::new();
    let good = HEAD.to_owned() + &tests(&["pure", "time unit 2n"]);
    for (right, wrong, words) in [
        ("runs = 4", "rnus = 4", "line 3: unknown field `rnus`"),
        ("runs = 4", "program = 'touch ran'", "line 3: an assignment never names a command"),
        ("runs = 4", "runs = 0", "line 3: expected a number from 1 to 1,000,000"),
        ("runs = 4", "format = 2", "only format 1"),
        ("runs = 4", "seeds = []", "`seeds` is empty"),
        ("runs = 4", "arbitrary = true", "needs `stabilizing = true`"),
        ("tree = \"any\"", "", "missing field `tree`"),
        ("\"ring:3\"", "", "`topologies` is empty"),
        ("ring:3", "rign:3", "line 2: rign:3 is neither a file nor one of"),
        ("ring:3", "net.gml", "line 2: cannot read ./net.gml"),
        ("ring:3", "-", "cannot read ./-"),
        ("ring:3", "path:1", "has no link"),
        ("pure", "faults", "line 5: only a rule can recover"),
        ("pure", "first-dfs", "needs `tree = \"dfs\"`"),
        ("pure", "right", "needs `delays"),
        ("pure", "fast", "line 7: unknown variant `fast`"),
        ("points = 1", "points = -1", "`points` must be"),
        ("points = 1", "points = nan", "`points` must be"),
        ("points = 1", "points = 0", "no [[tests]] with points"),
        ("points = 1", "points = 1\nname = 'One'", "also called"),
        ("at_most", "atmost", "unknown field `atmost`"),
        ("2n", "O(n)", "line 8: the formula `O(n)`: an order of growth"),
        ("2n", "n - 2m", "negative or has no value on ring:3"),
    ] {
        let mut command =
            grader(&folder, &write(&folder, "a.toml", &good.replace(right, wrong)), "touch ran");
        finish(command.args(["--gradescope", "results.json"])).expect(2, words).expect(2, "error: a.toml");
        assert_eq!(folder.names(""), ["a.toml", "awkward.toml"]);
    }
    finish(grader(&folder, &write(&folder, "a.toml", &good), "touch ran").args(["--junit", "a.toml"]))
        .expect(2, "would overwrite the assignment");
    assert_eq!(folder.read("a.toml"), good);
}
