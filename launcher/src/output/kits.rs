//! The starter programs that `launcher new` writes.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::system::shell_word;
use crate::terminal::{files, folder};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Language {
    /// Python 3.9 or later
    #[value(alias = "py", alias = "python3")]
    Python,
    /// Java 11 or later
    Java,
    /// Node.js 18 or later
    #[value(alias = "js", alias = "node")]
    Javascript,
}

impl Language {
    /// Each file's name and text. The first is the one to change.
    fn files(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Language::Python => &[
                ("algorithm.py", include_str!("../../kits/python/algorithm.py")),
                ("spanlab.py", include_str!("../../kits/python/spanlab.py")),
            ],
            Language::Java => &[
                ("Algorithm.java", include_str!("../../kits/java/Algorithm.java")),
                ("Spanlab.java", include_str!("../../kits/java/Spanlab.java")),
            ],
            Language::Javascript => &[
                ("algorithm.js", include_str!("../../kits/javascript/algorithm.js")),
                ("spanlab.js", include_str!("../../kits/javascript/spanlab.js")),
                ("package.json", include_str!("../../kits/javascript/package.json")),
            ],
        }
    }
}

/// Writes the kit into a new or empty folder, and returns what to tell the user.
pub(crate) fn write(language: Language, out: &Path) -> Result<String> {
    let is_users = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with(".spanlab-");
    ensure!(
        !fs::read_dir(out).is_ok_and(|entries| entries.flatten().any(is_users)),
        "{} is not empty, and nothing in it was changed; name a new folder",
        out.display()
    );
    ensure!(
        language != Language::Java || !out.to_string_lossy().contains(':'),
        "Java cannot find classes in a folder whose name has a colon; choose another name"
    );
    folder::write(out, |draft| {
        language.files().iter().try_for_each(|(name, text)| files::write(&draft.join(name), text))
    })?;
    Ok(advice(language, out))
}

fn advice(language: Language, out: &Path) -> String {
    // An interpreter would take `-x` or `@x` for an option.
    let out = Path::new(if out.to_string_lossy().starts_with(['-', '@']) { "." } else { "" }).join(out);
    let source = out.join(language.files()[0].0);
    let folder = shell_word(&out);
    let command = match language {
        Language::Python => format!("python3 {}", shell_word(&source)),
        Language::Java => format!("java -cp {folder} Algorithm"),
        Language::Javascript => format!("node {}", shell_word(&source)),
    };
    let program = format!("--program {} --tree any", shell_word(Path::new(&command)));
    let run = format!("launcher run grid:3x3 {program}");
    let [first, second] = match language {
        Language::Java => [
            (
                "Compile it, now and after every change",
                format!("javac {}/*.java", folder.trim_end_matches('/')),
            ),
            ("Run it, with a page that replays the run", format!("{run} --html run.html")),
        ],
        _ => [
            ("Run it, with one process for each node", run.clone()),
            ("Write a page that replays a run, step by step", format!("{run} --backend sim --html run.html")),
        ],
    };
    let third = ("Search for an order of messages that breaks it", format!("launcher explore {program}"));
    let steps = [first, second, third].map(|(purpose, command)| format!("\n{purpose}:\n  {command}\n"));
    format!(
        "Wrote {}, a working echo algorithm for you to change, and its kit.\n{}",
        source.display(),
        steps.concat()
    )
}
