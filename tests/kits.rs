//! `launcher new`, and each kit's side of the protocol.

use std::fs;
use std::process::Command;

use crate::support::{Folder, JAVA_CLASSES, Reader, Running, finish, has_commands, project, with_kits};

fn printed_commands_work(language: &str, folder: &str, files: &[&str]) {
    let reader = Reader::new();
    let (status, advice) = reader.run(&format!("launcher new {language} -- \"{folder}\""));
    assert_eq!(status, Some(0), "{advice}");
    for file in files {
        let kit = project("launcher/kits").join(language).join(file);
        assert_eq!(fs::read(reader.path(folder).join(file)).unwrap(), fs::read(kit).unwrap());
    }
    let commands: Vec<_> = advice.lines().filter_map(|line| line.strip_prefix("  ")).collect();
    assert_eq!(commands.len(), 3, "{advice}");
    let mut said = String::new();
    for command in commands {
        // The whole search would take a debug build ten seconds.
        let shorter = if command.starts_with("launcher explore") { " --runs 8" } else { "" };
        let (status, printed) = reader.run(&format!("{command}{shorter}"));
        assert_eq!(status, Some(0), "{command}\n{printed}");
        said += &printed;
    }
    assert!(said.contains("VALID") && said.contains("PASSED") && reader.path("run.html").is_file(), "{said}");
}

#[test]
fn the_python_kit_works_as_printed() {
    if has_commands(&["python3"]) {
        printed_commands_work("python", "-Zoë's first try", &["algorithm.py", "spanlab.py"]);
    }
}

#[test]
fn the_java_kit_works_as_printed() {
    if has_commands(&["javac", "java"]) {
        printed_commands_work("java", "lab 1/echo/", &["Algorithm.java", "Spanlab.java"]);
    }
}

#[test]
fn the_javascript_kit_works_as_printed() {
    if has_commands(&["node"]) {
        printed_commands_work("javascript", "echo", &["algorithm.js", "spanlab.js", "package.json"]);
    }
}

#[test]
fn a_kit_is_never_written_over_a_users_files() {
    let folder = Folder::new();
    finish(&mut folder.launcher("new Python mine")).expect(0, "mine/algorithm.py");
    fs::write(folder.path("mine/algorithm.py"), "my work").unwrap();
    for language in ["python", "java"] {
        finish(&mut folder.launcher(&format!("new {language} mine"))).expect(2, "name a new folder");
    }
    finish(&mut folder.launcher("new python mine/algorithm.py")).expect(2, "cannot create");
    finish(&mut folder.launcher("new java a:b")).expect(2, "colon");
    assert_eq!(folder.read("mine/algorithm.py"), "my work");
    assert_eq!(folder.names("mine"), ["algorithm.py", "spanlab.py"]);
    assert_eq!(folder.names(""), ["awkward.toml", "mine"]);
}

/// Plays every conversation that holds for a language to the program that `command` starts, given its name.
fn converse(language: &str, command: impl Fn(&str) -> Command) {
    let mut played = 0;
    for path in
        fs::read_dir(project("tests/programs/conversations")).unwrap().map(|entry| entry.unwrap().path())
    {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let (name, only) = stem.split_once('.').unwrap_or((stem, language));
        assert!(["python", "java", "javascript"].contains(&only), "{stem} names no language");
        if only != language {
            continue;
        }
        let (mut events, mut replies) = (String::new(), String::new());
        for line in fs::read_to_string(&path).unwrap().split_inclusive('\n') {
            match line.split_at_checked(2) {
                Some(("> ", event)) => events += event,
                Some(("< ", reply)) => replies += reply,
                _ => assert!(line.starts_with('#'), "{stem}: {line}"),
            }
        }
        let mut program = Running::start(with_kits(&mut command(name)).env("PYTHONHASHSEED", "0"));
        program.type_in(&events);
        let said = program.wait().expect(0, "").stdout;
        let difference = said.lines().zip(replies.lines()).find(|(said, wanted)| said != wanted);
        assert!(said == replies && !said.is_empty(), "{stem} in {language}: {difference:#?}\n{said}");
        played += 1;
    }
    assert!(played >= 7, "only {played} conversations were found");
}

fn script(interpreter: &str, language: &str, name: &str, ending: &str) -> Command {
    let kit = format!("launcher/kits/{language}");
    let mut command = Command::new(interpreter);
    command.arg(
        project(if name == "algorithm" { &kit } else { "tests/programs" }).join(format!("{name}.{ending}")),
    );
    command
}

#[test]
fn python_programs_reply_as_recorded() {
    if has_commands(&["python3"]) {
        converse("python", |name| script("python3", "python", name, "py"));
    }
}

#[test]
fn javascript_programs_reply_as_recorded() {
    if has_commands(&["node"]) {
        converse("javascript", |name| script("node", "javascript", name, "js"));
    }
}

#[test]
fn java_programs_reply_as_recorded() {
    if has_commands(&["javac", "java"]) {
        converse("java", |name| {
            let class: String = name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
            let mut command = Command::new("java");
            command.arg("-cp").arg(&*JAVA_CLASSES).arg(class);
            command
        });
    }
}
