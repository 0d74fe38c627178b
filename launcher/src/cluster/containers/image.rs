//! The image: the launcher, which carries the node, and the libraries that it is linked against.

use std::collections::BTreeSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::cleanup::{Cleanup, builder_of, image_of};
use super::contents::{Contents, RESOLVER_OPTIONS, USER};
use super::docker::{docker, ensure_engine, output};
use super::program_image::ProgramImage;
use crate::system;
use crate::system::IS_LINUX;
use crate::terminal::exit::cluster_failed;
use crate::terminal::files;

/// The name under which deploy/docker-compose.yml looks for the image.
pub(crate) const NAME: &str = concat!("spanlab:", env!("CARGO_PKG_VERSION"));

/// The multi-stage Dockerfile, within a checkout.
pub(super) const SOURCE_DOCKERFILE: &str = "deploy/Dockerfile";

/// Before version 2.34, glibc loads these only once a name is looked up, so `ldd` does not list them.
const RESOLVERS: [&str; 3] = ["libnss_dns.so.2", "libnss_files.so.2", "libresolv.so.2"];

/// The end of both Dockerfiles.
fn settings() -> String {
    format!("ENV LD_LIBRARY_PATH=/lib {RESOLVER_OPTIONS}\nUSER {USER}:{USER}\nENTRYPOINT [\"/launcher\"]\n")
}

fn contents<'a>(program: Option<&ProgramImage<'a>>) -> Result<Contents<'a>> {
    let files = own_files()?;
    Ok(match program {
        Some(program) => program.contents(files),
        None => Contents { base: None, files, settings: settings() },
    })
}

fn own_program() -> Result<PathBuf> {
    system::own_program().context("cannot find the launcher's own program")
}

/// A name that changes with the launcher's build, so that Compose never reuses a stale image.
pub(crate) fn name_of_this_build() -> Result<String> {
    let program = fs::metadata(own_program()?)?;
    let mut hasher = DefaultHasher::new();
    (program.len(), program.modified()?).hash(&mut hasher);
    Ok(format!("{NAME}-{:08x}", hasher.finish() as u32))
}

/// The checkout that this launcher was built from.
pub(crate) fn checkout() -> Result<&'static Path> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    root.filter(|root| root.join(SOURCE_DOCKERFILE).exists()).with_context(|| {
        format!(
            "off Linux the image is built from spanlab's source, which is not on this machine where \
             this launcher was built. In a checkout, run `docker build -f {SOURCE_DOCKERFILE} -t {NAME} .`, then pass --image {NAME}"
        )
    })
}

/// Writes a folder from which `docker build` makes the image with no registry.
pub(crate) fn write_context(dir: &Path, program: Option<&ProgramImage>) -> Result<()> {
    let Contents { base, files, settings } = contents(program)?;
    install_all(files, &dir.join("root"))?;
    files::write(
        &dir.join("Dockerfile"),
        format!("FROM {}\nCOPY root /\n{settings}", base.unwrap_or("scratch")),
    )
}

/// Writes all the files of the image.
pub(crate) fn write_root(root: &Path) -> Result<()> {
    install_all(own_files()?, root)
}

/// The launcher and its libraries: where each is, and where it goes in the image.
fn own_files() -> Result<Vec<(PathBuf, PathBuf)>> {
    let program = own_program()?;
    let listing = Command::new("ldd").arg(&program).output();
    let listing = match listing {
        // It fails on a static program, and lists nothing.
        Ok(listing) => String::from_utf8_lossy(&listing.stdout).into_owned(),
        Err(_) if cfg!(target_feature = "crt-static") => String::new(),
        Err(error) => return Err(error).context("cannot run `ldd` to find the launcher's libraries"),
    };
    let mut wanted = libraries(&listing);
    if let Some((libc, _)) = wanted.iter().find(|(_, to)| to.ends_with("libc.so.6")).cloned() {
        let resolvers = RESOLVERS.iter().map(|name| (libc.with_file_name(name), Path::new("lib").join(name)));
        wanted.extend(resolvers.filter(|(from, _)| from.exists()));
    }
    wanted.push((program, "launcher".into()));
    Ok(wanted)
}

fn install_all(files: Vec<(PathBuf, PathBuf)>, root: &Path) -> Result<()> {
    files.into_iter().try_for_each(|(from, to)| {
        install(&from, root, &to)
            .with_context(|| format!("cannot copy {} to {}", from.display(), root.display()))
    })
}

/// From `ldd`'s listing: where each library is, and where it goes in the image. The loader keeps its
/// path, which the program names.
fn libraries(listing: &str) -> Vec<(PathBuf, PathBuf)> {
    let library = |line: &str| {
        let (line, _address) = line.trim().rsplit_once(" (")?;
        let (name, path) = line.split_once(" => ").unwrap_or((line, line));
        let to = name.strip_prefix('/').map_or_else(|| Path::new("lib").join(name), PathBuf::from);
        path.starts_with('/').then(|| (path.into(), to))
    };
    listing.lines().filter_map(library).collect()
}

/// Whatever the umask is, the container's user must be able to run the file.
fn install(from: &Path, root: &Path, to: &Path) -> std::io::Result<()> {
    let target = root.join(to);
    fs::create_dir_all(target.parent().unwrap_or(root))?;
    fs::copy(from, &target)?;
    to.ancestors().try_for_each(|part| system::make_runnable(&root.join(part)))
}

/// The files as a tar archive, in which any user may run them.
fn archive(files: &[(PathBuf, PathBuf)]) -> Result<Vec<u8>> {
    let mut archive = tar::Builder::new(Vec::new());
    let mut append = |kind, path: &Path, bytes: &[u8], modified| {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_mode(0o755);
        header.set_size(bytes.len() as u64);
        header.set_mtime(modified);
        archive.append_data(&mut header, path, bytes)
    };
    let now = std::time::UNIX_EPOCH.elapsed()?.as_secs();
    let folders: BTreeSet<_> = files.iter().flat_map(|(_, to)| to.ancestors().skip(1)).collect();
    for folder in folders.into_iter().filter(|folder| folder.file_name().is_some()) {
        append(tar::EntryType::Directory, folder, &[], now)?;
    }
    for (from, to) in files {
        let bytes = fs::read(from).with_context(|| format!("cannot read {}", from.display()))?;
        append(tar::EntryType::Regular, to, &bytes, now)?;
    }
    Ok(archive.into_inner()?)
}

/// Makes the image with no builder, since BuildKit keeps a cache that outlasts the image.
fn assemble(cleanup: &Cleanup, name: &str, program: Option<&ProgramImage>) -> Result<()> {
    let Contents { base, files, settings } = contents(program)?;
    let with_settings = |verb, source: &str| {
        let mut command = docker(verb);
        command.args(settings.lines().flat_map(|line| ["--change", line])).args([source, name]);
        command
    };
    let Some(base) = base else { return cleanup.feed(with_settings("import", "-"), archive(&files)?) };
    // The container is never started, but it must have a command.
    let builder = builder_of(&cleanup.run);
    cleanup.make(docker(&format!("create --name {builder} {base} --version")))?;
    cleanup.feed(docker(&format!("cp - {builder}:/")), archive(&files)?)?;
    cleanup.make(with_settings("commit", &builder)).map(drop)
}

/// Builds the image of one run, and returns its id, which Swarm does not try to pull.
pub(super) fn build_for_run(cleanup: &Cleanup, program: Option<&ProgramImage>) -> Result<String> {
    let name = image_of(&cleanup.run);
    assemble(cleanup, &name, program).and_then(|()| id_of(&name))
}

/// Off Linux, the id of an image that is built from source, and kept for the next run.
pub(super) fn kept_from_source() -> Result<Option<String>> {
    if IS_LINUX {
        return Ok(None);
    }
    let name = name_of_this_build()?;
    id_of(&name).or_else(|_| build_from_source(&name).and_then(|()| id_of(&name))).map(Some)
}

fn id_of(name: &str) -> Result<String> {
    Ok(output(docker(&format!("image inspect --format {{{{.Id}}}} {name}")))?.trim().into())
}

/// That takes minutes, so it shows its progress, and Ctrl-C stops it.
fn build_from_source(name: &str) -> Result<()> {
    let mut command = Command::new("docker");
    command.args(["build", "--file", SOURCE_DOCKERFILE, "--tag", name, "."]).current_dir(checkout()?);
    let status = command.stdout(std::io::stderr()).status().context("cannot run `docker build`")?;
    ensure!(status.success(), cluster_failed("the image could not be built from source"));
    Ok(())
}

/// Builds the image, to keep.
pub(crate) fn build(name: &str, program: Option<&ProgramImage>) -> Result<()> {
    ensure_engine()?;
    if !IS_LINUX {
        return build_from_source(name);
    }
    assemble(&Cleanup::spawn(false)?, name, program)
}

/// For `--image`. The engine judges the details; this keeps the name from being read as an option,
/// or as YAML.
pub(crate) fn parse_name(name: &str) -> Result<String, String> {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-/:@".contains(c));
    is_plain.then(|| name.into()).ok_or("expected a name such as registry.example.org/spanlab:1".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loader_keeps_its_path_and_libraries_take_the_names_that_are_asked_for() {
        let listing = "\tlinux-vdso.so.1 (0x00007f01)\n\
                       \tlibgcc_s.so.1 => /opt/my tools (new)/libgcc_s.so.1 (0x00007f02)\n\
                       \t/lib64/ld-linux-x86-64.so.2 (0x00007f03)\n\
                       \t/lib/ld-linux-aarch64.so.1 => /usr/lib/ld-2.31.so (0x00007f04)\n";
        let expected = [
            ("/opt/my tools (new)/libgcc_s.so.1", "lib/libgcc_s.so.1"),
            ("/lib64/ld-linux-x86-64.so.2", "lib64/ld-linux-x86-64.so.2"),
            ("/usr/lib/ld-2.31.so", "lib/ld-linux-aarch64.so.1"),
        ];
        assert_eq!(libraries(listing), expected.map(|(from, to)| (from.into(), to.into())));
        assert_eq!(libraries("\tstatically linked\n"), []);
    }

    #[test]
    fn both_dockerfiles_give_the_image_the_same_settings() {
        let dockerfile = fs::read_to_string(checkout().unwrap().join(SOURCE_DOCKERFILE)).unwrap();
        assert!(dockerfile.ends_with(&settings()), "{dockerfile}");
    }
}
