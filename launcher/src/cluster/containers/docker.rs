//! Running Docker's command-line clients. They know the user's engine, contexts and logins.

use std::fs::File;
use std::io::{ErrorKind, Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};

use crate::cluster::LAST_LOG_LINES;
use crate::system;
use crate::terminal::clock::Moment;
use crate::terminal::exit::{Interrupted, cluster_failed};
use crate::terminal::words::printable;
use crate::terminal::{interrupt, threads};

/// The longest wait for Docker to do one thing, which may be to pull an image.
pub(crate) const ENGINE_TIME: Duration = Duration::from_secs(600);

/// The most clients that start or remove containers at once.
pub(super) const CLIENTS: usize = 16;

const POLL: Duration = Duration::from_millis(5);

/// `docker` with these space-separated arguments. Ctrl-C passes it by: a client that dies in the
/// middle of a request leaves the engine to finish it unwatched.
pub(super) fn docker(words: &str) -> Command {
    client("docker", words)
}

pub(super) fn client(program: &str, words: &str) -> Command {
    let mut command = Command::new(program);
    system::shield(&mut command).args(words.split_whitespace()).stdin(Stdio::null());
    command
}

/// Fails in plain words unless an engine answers, and runs Linux containers.
pub(super) fn ensure_engine() -> Result<()> {
    let why = match output(docker("version --format {{.Server.Os}}")) {
        Ok(system) if system.trim() == "linux" => return Ok(()),
        Ok(system) => format!("it runs {} containers, not Linux ones", system.trim()),
        Err(error) if error.is::<Interrupted>() => return Err(error),
        Err(error) => format!("{error:#}"),
    };
    Err(cluster_failed(format!(
        "no Docker engine can be used: {why}\nInstall and start Docker, or use --backend local, which needs none."
    )))
}

/// Runs a client to its end, and returns its standard output.
pub(super) fn output(command: Command) -> Result<String> {
    Ok(Client::start(command)?.wait()?.0)
}

/// A client that is running.
pub(super) struct Client {
    name: String,
    child: Child,
    stdout: File,
    stderr: File,
}

impl Client {
    pub(super) fn start(command: Command) -> Result<Client> {
        Client::start_with_output(command, None)
    }

    /// A client that reads `input`, and whose standard output goes elsewhere. Nothing is handed over as
    /// a file, since a Docker that is installed as a snap sees another temporary folder than we do.
    pub(super) fn feed(mut command: Command, input: Vec<u8>, stdout: Stdio) -> Result<Client> {
        command.stdin(Stdio::piped());
        let mut client = Client::start_with_output(command, Some(stdout))?;
        let mut pipe = client.child.stdin.take().expect("piped");
        // A client that stops reading says why.
        threads::spawn("write to Docker", move || pipe.write_all(&input)).map(|_| client)
    }

    fn start_with_output(mut command: Command, elsewhere: Option<Stdio>) -> Result<Client> {
        let words = std::iter::once(command.get_program()).chain(command.get_args());
        let words: Vec<_> = words.map(|word| word.to_string_lossy().into_owned()).collect();
        let verbs: Vec<_> = words.iter().take_while(|word| !word.starts_with('-')).take(3).cloned().collect();
        let name = verbs.join(" ");
        let stdout = scratch_file()?;
        let stderr = scratch_file()?;
        interrupt::check()?;
        command.stdout(elsewhere.unwrap_or(stdout.try_clone()?.into())).stderr(stderr.try_clone()?);
        let child = command.spawn().map_err(|error| {
            cluster_failed(match error.kind() {
                ErrorKind::NotFound => format!("`{}` is not on PATH", words[0]),
                _ => format!("cannot run `{name}`: {error}"),
            })
        })?;
        Ok(Client { name, child, stdout, stderr })
    }

    /// Its standard output and its standard error. A signal ends only the wait.
    pub(super) fn wait(self) -> Result<(String, String)> {
        let (Client { name, mut child, mut stdout, mut stderr }, began) = (self, Moment::now());
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            interrupt::check()?;
            if began.elapsed() > ENGINE_TIME {
                let _ = (child.kill(), child.wait());
                return Err(cluster_failed(format!("`{name}` did not end in {} s", ENGINE_TIME.as_secs())));
            }
            std::thread::sleep(POLL);
        };
        let said = read_all(&mut stderr);
        match status.success() {
            true => Ok((read_all(&mut stdout), said)),
            false => Err(cluster_failed(format!("`{name}` failed:{}", last_lines(&said)))),
        }
    }
}

pub(super) fn scratch_file() -> Result<File> {
    tempfile::tempfile().context("cannot make a temporary file")
}

pub(super) fn read_all(file: &mut File) -> String {
    let mut bytes = Vec::new();
    let _ = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into()
}

/// The end of a log, each line indented after a line break.
pub(super) fn last_lines(log: &str) -> String {
    let lines: Vec<_> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let last = &lines[lines.len().saturating_sub(LAST_LOG_LINES)..];
    last.iter().map(|line| format!("\n  {}", printable(line))).collect()
}
