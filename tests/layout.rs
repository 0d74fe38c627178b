//! A crate's top modules import one way, in the order that its `lib.rs` lists them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::project;

/// The top modules that a file names, `depth` modules below the crate's root.
fn imports(source: &str, depth: usize) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in source.match_indices(&root) {
            let rest = &source[at + root.len()..];
            let words = |text: &str| -> Vec<String> {
                text.split(|c: char| !c.is_alphanumeric() && c != '_').map(Into::into).collect()
            };
            match rest.starts_with('{') {
                true => found.extend(words(rest.split(';').next().unwrap())),
                false => found.extend(words(rest.lines().next().unwrap()).into_iter().take(1)),
            }
        }
    }
    found
}

fn imports_below(path: &Path, depth: usize) -> BTreeSet<String> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path());
        entries
            .flat_map(|entry| imports_below(&entry, depth + usize::from(!entry.ends_with("mod.rs"))))
            .collect()
    } else if path.extension().is_some_and(|ending| ending == "rs") {
        imports(&fs::read_to_string(path).unwrap(), depth)
    } else {
        BTreeSet::new()
    }
}

/// The Rust files below a folder, without its tests.
fn sources(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
    } else if path.extension().is_some_and(|ending| ending == "rs") {
        vec![path.to_owned()]
    } else {
        Vec::new()
    }
}

fn assert_imports_run_one_way(source: &Path, most_modules: usize) {
    let listing = fs::read_to_string(source.join("lib.rs")).unwrap();
    let stages: Vec<_> =
        listing.lines().filter_map(|line| line.strip_prefix("//! | `")?.split('`').next()).collect();
    assert!(stages.len() <= most_modules);
    let mut checked = 0;
    for path in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_module = path.join("mod.rs").exists() || path.extension().is_some_and(|ending| ending == "rs");
        if is_module && !["lib", "main"].contains(&name) {
            let place =
                stages.iter().position(|&stage| stage == name).expect("lib.rs lists every top module");
            let imports = imports_below(&path, 1);
            let later: Vec<_> =
                stages[place + 1..].iter().filter(|&&stage| imports.contains(stage)).collect();
            assert!(later.is_empty(), "{name} imports {later:?}, which may import it");
            checked += 1;
        }
    }
    assert_eq!(checked, stages.len());
}

#[test]
fn no_top_module_imports_a_later_one() {
    assert_imports_run_one_way(&project("launcher/src"), 12);
    assert_imports_run_one_way(&project("launcher/study/src"), 16);
}

#[test]
fn the_pure_crates_name_no_file_process_socket_clock_or_terminal() {
    let forbidden = [
        "std::fs",
        "File::",
        "process::",
        "std::net",
        "Instant",
        "SystemTime",
        "stdin",
        "stdout()",
        "println!",
    ];
    for folder in ["proto/src", "launcher/formats/src", "launcher/study/src"] {
        for file in sources(&project(folder)) {
            let source = fs::read_to_string(&file).unwrap();
            let found: Vec<_> = forbidden.iter().filter(|&name| source.contains(name)).collect();
            assert!(found.is_empty(), "{} names {found:?}", file.display());
        }
    }
}

#[test]
fn every_way_of_naming_a_module_is_seen() {
    let found =
        imports("use crate::{a, b::c};\nuse super::super::d::e;\nuse super::f;\nlet x = crate::g::h();\n", 2);
    assert!(["a", "b", "d", "g"].iter().all(|&name| found.contains(name)) && !found.contains("f"));
}
