//! The folder of `--out`, written whole or not at all.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::interrupt::{self, Deferral};
use super::progress::Progress;

/// Begins the name of whatever is still being written.
pub(super) const UNFINISHED: &str = ".spanlab-unfinished-";

/// `fill` writes into a hidden folder inside `out`, whose entries then move up. So `out` itself stays
/// what it was: a link, a mount, or the folder that a shell is in.
pub(crate) fn write<T>(out: &Path, fill: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    let _deferral = Deferral::new();
    let _progress = Progress::doing(&format!("writing {}", out.display()));
    let missing: Vec<_> = out.ancestors().take_while(|part| fs::symlink_metadata(part).is_err()).collect();
    let write = || {
        let draft = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(out)?;
        let filled = fill(draft.path())?;
        interrupt::check()?;
        move_entries(draft.path(), out)?;
        anyhow::Ok(filled)
    };
    let written = create_empty(out)
        .and_then(|()| write().with_context(|| format!("nothing was written to {}", out.display())));
    if written.is_err() {
        missing.iter().for_each(|part| drop(fs::remove_dir(part)));
    }
    written
}

fn names(folder: &Path) -> io::Result<Vec<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().into())).collect()
}

/// Files of an earlier cluster would mix with the new ones, and may have been edited. The draft of a
/// launcher that was killed is nobody's.
fn create_empty(out: &Path) -> Result<()> {
    fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    let names = names(out).with_context(|| format!("cannot read {}", out.display()))?;
    ensure!(
        names.iter().all(|name| name.to_string_lossy().starts_with(UNFINISHED)),
        "{} is not empty; remove it, or choose another --out",
        out.display()
    );
    names.iter().map(|name| out.join(name)).try_for_each(|draft| {
        fs::remove_dir_all(&draft).with_context(|| format!("cannot remove {}", draft.display()))
    })
}

/// Moves all of them or none.
fn move_entries(from: &Path, to: &Path) -> io::Result<()> {
    let names = names(from)?;
    for (moved, name) in names.iter().enumerate() {
        if let Err(error) = fs::rename(from.join(name), to.join(name)) {
            for path in names[..moved].iter().map(|name| to.join(name)) {
                let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
            }
            return Err(error);
        }
    }
    Ok(())
}
