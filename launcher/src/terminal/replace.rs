//! Gives a file the contents of a finished draft, or leaves it as it was.
//!
//! A draft has no name, so nothing is left of it however the launcher ends.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

use tempfile::TempPath;

use super::folder::UNFINISHED;
use super::interrupt::{self, Deferral};
use super::stream;
use crate::system;

/// Renames the draft over the file wherever that loses nothing: no second name, owner or attribute.
/// `in_place` if someone holds the file open, and so would not see a new one.
pub(super) fn replace(path: &Path, draft: &File, in_place: bool) -> io::Result<()> {
    let _deferral = Deferral::new();
    let open = || File::options().write(true).open(path);
    let old = match open() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Ok(name_beside(path, draft, None)?.persist(path)?);
        }
        old => old?,
    };
    if !in_place && system::facts_of(&old)?.names == 1 {
        let named = name_beside(path, draft, Some(&old));
        // Windows renames nothing over a file that is open.
        drop(old);
        match named.and_then(|named| Ok(named.persist(path)?)) {
            Err(error) if !stream::is_interruption(&error) => return overwrite(&open()?, draft),
            done => return done,
        }
    }
    overwrite(&old, draft)
}

/// The draft under a hidden name in the folder of `path`, and open to whom the old file is.
fn name_beside(path: &Path, mut draft: &File, old: Option<&File>) -> io::Result<TempPath> {
    let folder = path.parent().unwrap_or(path);
    let prepare = |new: &File| old.map_or(Ok(()), |old| system::match_access(new, old));
    let mut names = tempfile::Builder::new();
    names.prefix(UNFINISHED);
    prepare(draft)?;
    sync(draft)?;
    // Linux can give the draft itself a name, which saves copying a long trace.
    if let Ok(linked) = names.make_in(folder, |name| system::link(draft, name)) {
        return Ok(linked.into_temp_path());
    }
    let copy = names.make_in(folder, |name| File::create_new(name))?;
    prepare(copy.as_file())?;
    draft.rewind()?;
    stream::copy(draft, copy.as_file())?;
    sync(copy.as_file())?;
    Ok(copy.into_temp_path())
}

/// The part beyond the old end goes first. Only that needs room, and it can be taken back.
fn overwrite(mut old: &File, mut draft: &File) -> io::Result<()> {
    let end = old.seek(SeekFrom::End(0))?;
    let length = draft.metadata()?.len();
    draft.seek(SeekFrom::Start(end))?;
    if let Err(error) = stream::copy(draft, old).and_then(|()| sync(old)) {
        return old.set_len(end).and(Err(error));
    }
    old.rewind()?;
    draft.rewind()?;
    io::copy(&mut draft.take(end), &mut old)?;
    old.set_len(length)
}

/// A network's disk may say only now that it is full. After a signal there is no time to ask.
fn sync(file: &File) -> io::Result<()> {
    if interrupt::check().is_err() {
        return Ok(());
    }
    let file = file.try_clone()?;
    match stream::blocking(move || file.sync_data()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        Err(error) if stream::is_interruption(&error) => Ok(()),
        synced => synced,
    }
}
