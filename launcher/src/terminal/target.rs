//! An output file: proved writable before the run, and then written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::progress::Progress;
use super::replace::replace;
use super::stream::{self, Stream};
use crate::system::{self, FileFacts, TEMPORARY_FOLDER};

pub(crate) struct Target {
    /// As the user gave it.
    path: PathBuf,
    place: Place,
}

enum Place {
    /// Where the path leads, through any symbolic links.
    File(PathBuf),
    /// A file that our caller holds open, as in `/dev/fd/3`.
    Descriptor,
    /// A device or a pipe stays open, since its reader would take a close for the end.
    Device(Stream<File>),
}

/// A nameless file that gathers a target's contents.
pub(crate) struct Draft {
    pub(crate) file: File,
    /// What to say if it cannot be written.
    pub(crate) failure: String,
}

/// The files that a command already uses, with what each is for.
pub(crate) struct Targets(Vec<(Identity, String)>);

#[derive(PartialEq)]
enum Identity {
    Inode((u64, u64)),
    /// Of a file that does not exist yet.
    Path(PathBuf),
}

fn identity(file: FileFacts) -> Option<Identity> {
    file.id.map(Identity::Inode)
}

impl Targets {
    /// For a command whose one input is a topology.
    pub(crate) fn besides(topology: &str) -> Targets {
        Targets::besides_all(&[(topology, "the topology")])
    }

    /// Each input is named as the user gave it, and comes with what to call it in a refusal.
    pub(crate) fn besides_all(inputs: &[(&str, &str)]) -> Targets {
        let inputs = inputs.iter().map(|&(name, role)| match name {
            "-" => (system::facts_of(&io::stdin()), role),
            path => (system::facts_of_path(path.as_ref()), role),
        });
        let used =
            inputs.chain([(system::facts_of(&io::stdout()), "standard output, where the report goes")]);
        Targets(used.filter_map(|(file, role)| Some((identity(file.ok()?)?, role.into()))).collect())
    }

    pub(crate) fn claim_if_given(&mut self, flag: &str, path: &Option<PathBuf>) -> Result<Option<Target>> {
        path.as_ref().map(|path| self.claim(flag, path)).transpose()
    }

    pub(crate) fn claim(&mut self, flag: &str, path: &Path) -> Result<Target> {
        ensure!(path != Path::new("-"), "{flag} needs a file's name; standard output is for the report");
        let refuse_if_used = |file: &Identity| match self.0.iter().find(|(used, _)| used == file) {
            Some((_, role)) => bail!("{flag} {} would overwrite {role}; choose another name", path.display()),
            None => Ok(()),
        };
        let known = system::facts_of_path(path).ok();
        known.and_then(identity).iter().try_for_each(refuse_if_used)?;
        let is_device = known.is_some_and(|file| !file.is_file);
        let _progress =
            is_device.then(|| Progress::doing(&format!("waiting for a reader of {}", path.display())));
        let opened = File::options().append(true).create(true).open(path);
        let file = opened.with_context(|| format!("{flag}: cannot write {}", path.display()))?;
        let target = |place| Ok(Target { path: path.into(), place });
        let (claimed, place) = match known.and_then(identity) {
            _ if is_device => return target(Place::Device(Stream::new(file))),
            Some(known) if system::is_descriptor(path) => (known, Place::Descriptor),
            Some(known) => (known, Place::File(fs::canonicalize(path)?)),
            None => {
                // It was made only to prove that it could be.
                let real = fs::canonicalize(path)?;
                fs::remove_file(&real)?;
                (Identity::Path(real.clone()), Place::File(real))
            }
        };
        refuse_if_used(&claimed)?;
        self.0.push((claimed, format!("the file of {flag}")));
        target(place)
    }
}

impl Target {
    pub(crate) fn write(self, contents: impl Read) -> Result<()> {
        let _progress = self.progress();
        if let Place::Device(device) = &self.place {
            return self.conclude(stream::copy(contents, device));
        }
        let Draft { file, failure } = self.draft()?;
        stream::copy(contents, &file).map_err(stream::failure).context(failure)?;
        self.put(file)
    }

    /// It lies beside the target if it can, so that it need not be copied.
    pub(crate) fn draft(&self) -> Result<Draft> {
        if let Place::File(real) = &self.place
            && let Some(Ok(file)) = real.parent().map(tempfile::tempfile_in)
        {
            return Ok(Draft { file, failure: self.failure() });
        }
        let failure =
            format!("{} by way of the folder for temporary files (see {TEMPORARY_FOLDER})", self.failure());
        Ok(Draft { file: tempfile::tempfile().context(failure.clone())?, failure })
    }

    /// Takes the file of a finished draft for its contents.
    pub(crate) fn write_draft(self, file: File) -> Result<()> {
        let _progress = self.progress();
        self.put(file)
    }

    fn put(&self, mut draft: File) -> Result<()> {
        self.conclude(match &self.place {
            Place::File(real) => replace(real, &draft, false),
            Place::Descriptor => replace(&self.path, &draft, true),
            Place::Device(device) => draft.rewind().and_then(|()| stream::copy(draft, device)),
        })
    }

    fn progress(&self) -> Progress {
        Progress::doing(&format!("writing {}", self.path.display()))
    }

    fn failure(&self) -> String {
        format!("cannot write {}", self.path.display())
    }

    fn conclude(&self, written: io::Result<()>) -> Result<()> {
        written.map_err(stream::failure).with_context(|| self.failure())?;
        say!("wrote {}", self.path.display());
        Ok(())
    }
}
