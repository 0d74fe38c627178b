//! The image for a user's program: a base image of the user's choice, the program's folder, and the launcher.
//!
//! The launcher keeps its own libraries in a folder apart, and is started through its own loader. So it
//! runs on any base, and changes nothing that the interpreter needs.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::contents::{Contents, RESOLVER_OPTIONS, USER};
use crate::system::IS_LINUX;
use crate::terminal::words::count;
use spanlab_study::job::Job;

/// The most files of a program's folder, and their size.
const FILES: usize = 10_000;
const BYTES: u64 = 64 << 20;

const HOME: &str = "spanlab";
const PROGRAM: &str = "program";

pub(crate) struct ProgramImage<'a> {
    base: &'a str,
    /// Relative to the working directory.
    files: Vec<PathBuf>,
}

/// The words that start the launcher in a job's containers.
pub(super) fn entrypoint(job: &Job) -> Vec<String> {
    match job.algorithm.command {
        None => vec!["/launcher".into()],
        Some(_) if cfg!(target_feature = "crt-static") => vec![format!("/{HOME}/launcher")],
        Some(_) => through_loader(),
    }
}

fn through_loader() -> Vec<String> {
    vec![
        format!("/{HOME}/loader"),
        "--library-path".into(),
        format!("/{HOME}/lib"),
        format!("/{HOME}/launcher"),
    ]
}

/// If the running program is that loader, the words that make it start the launcher again.
pub(super) fn loader_words() -> Vec<String> {
    let mut words = through_loader();
    let loader = words.remove(0);
    if std::env::current_exe().is_ok_and(|running| running == Path::new(&loader)) {
        words
    } else {
        Vec::new()
    }
}

impl<'a> ProgramImage<'a> {
    /// `None` unless one is to be built. `has_image` if the user has named one that exists.
    pub(super) fn of(job: &Job, base: Option<&'a str>, has_image: bool) -> Result<Option<Self>> {
        match (&job.algorithm.command, base) {
            (Some(command), Some(base)) => ProgramImage::new(base, &command.line).map(Some),
            (Some(_), None) if !has_image => bail!(
                "the containers' own image holds no interpreter. Name one that can run the program, as in \
                 --base-image python:3-slim"
            ),
            (None, Some(_)) => bail!("--base-image is for a program of your own; add --program"),
            (_, None) => Ok(None),
        }
    }

    /// It takes the folder of each file that the command names or, if it names none, the working directory.
    pub(crate) fn new(base: &'a str, command: &str) -> Result<Self> {
        ensure!(IS_LINUX, "an image for a program holds this launcher, so it can be built only on Linux");
        let words = shlex::split(command).unwrap_or_default();
        let is_interpreter = |(at, word): &(usize, &Path)| *at == 0 && word.is_absolute();
        let named = words.iter().map(Path::new).enumerate().filter(|word| !is_interpreter(word));
        let mut folders = Vec::new();
        for (_, file) in named.filter(|(_, word)| word.is_file()) {
            ensure!(
                file.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)),
                "a container gets only files below the working directory, so it would not find {}. Run the \
                 launcher in the program's folder, and name its files from there",
                file.display()
            );
            folders.push(Path::new(".").join(file.parent().unwrap_or(file)));
        }
        folders.extend(folders.is_empty().then(|| ".".into()));
        Ok(ProgramImage { base, files: files_below(folders)? })
    }

    /// `own` are the files of the plain image.
    pub(super) fn contents(&self, own: Vec<(PathBuf, PathBuf)>) -> Contents<'a> {
        // The loader is the one library that has a path of its own.
        let own = own.into_iter().map(|(from, to)| {
            let is_loader = to.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"ld-"));
            (from, Path::new(HOME).join(if is_loader { "loader".into() } else { to }))
        });
        let programs = self.files.iter().map(|file| (file.clone(), Path::new(PROGRAM).join(file)));
        Contents {
            base: Some(self.base),
            files: own.chain(programs).collect(),
            settings: format!("WORKDIR /{PROGRAM}\nENV {RESOLVER_OPTIONS}\nUSER {USER}:{USER}\n"),
        }
    }
}

/// Hidden files, keys, build folders and other projects' images stay out of an image that may be pushed.
fn files_below(mut folders: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut bytes = 0;
    let mut seen = 0;
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).with_context(|| format!("cannot read {}", folder.display()))? {
            let (entry, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
            let name = entry.to_string_lossy();
            let is_left_out = name.starts_with('.')
                || name.ends_with(".key")
                || name == "__pycache__"
                || ["CACHEDIR.TAG", super::names::FILE].iter().any(|mark| path.join(mark).exists());
            match fs::metadata(&path).ok().filter(|_| !is_left_out) {
                Some(found) if found.is_dir() => folders.push(path),
                Some(found) if found.is_file() => {
                    bytes += found.len();
                    files.push(path.components().filter(|part| *part != Component::CurDir).collect());
                }
                _ => {}
            }
            seen += 1;
            ensure!(
                seen <= FILES && bytes <= BYTES,
                "the program's folder holds more than {} or {} MiB, which is too much for an image. Give the \
                 program a folder of its own",
                count(FILES, "file"),
                BYTES >> 20
            );
        }
    }
    files.sort();
    files.dedup();
    Ok(files)
}
