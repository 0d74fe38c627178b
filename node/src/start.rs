//! From the command line to a running loop.

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::ExitCode;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use spanlab_proto::wire::{Reply, Request};
use tokio::net::{TcpListener, TcpSocket, UnixStream};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::mpsc::{self, Sender};
use tokio::task::spawn_local;
use tracing::{Level, error, info};

use crate::daemon::{Daemon, Event, Manner};
use crate::handshake::Identity;
use crate::{Channel, Config, Key, control, door, limits, log};

const BAD_INPUT: u8 = 2;
const CANNOT_RUN: u8 = 3;

/// The options of `node` and of `launcher node`.
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// The node's TOML config
    #[arg(short, long, value_name = "FILE", required_unless_present = "child")]
    config: Option<PathBuf>,

    /// Log links and fathers, but not each message
    #[arg(short, long)]
    quiet: bool,

    /// Log the periodic refreshes of a self-stabilizing algorithm too
    #[arg(short, long, conflicts_with = "quiet")]
    verbose: bool,

    /// Take no first step until a launcher says so
    #[arg(long, hide = true)]
    wait_for_start: bool,

    /// Be this node of the launcher whose socket is standard input
    #[arg(long, hide = true, value_name = "ID", conflicts_with = "config")]
    child: Option<String>,
}

/// A node that is ready to run.
struct Boot {
    identity: Identity,
    listener: TcpListener,
    /// The launcher that started it, and that it must not outlive.
    parent: Option<Channel<UnixStream>>,
}

impl Args {
    /// Runs the node until SIGINT or SIGTERM.
    pub fn run(self) -> ExitCode {
        let read = self.config.as_deref().map(|path| {
            let config = Config::load(path)?;
            let key = config.key().with_context(|| path.display().to_string())?;
            let address =
                listen_address(&config, key.is_some()).with_context(|| path.display().to_string())?;
            anyhow::Ok((config, key, address))
        });
        match read.transpose() {
            Ok(read) => self.run_with(read),
            Err(error) => {
                let _ = writeln!(std::io::stderr(), "error: {error:#}");
                ExitCode::from(BAD_INPUT)
            }
        }
    }

    fn run_with(self, read: Option<(Config, Option<Key>, SocketAddr)>) -> ExitCode {
        let id = read.as_ref().map(|(config, ..)| config.id.as_str()).or(self.child.as_deref());
        let level = if self.quiet {
            Level::INFO
        } else if self.verbose {
            Level::TRACE
        } else {
            Level::DEBUG
        };
        log::init(id.unwrap_or_default(), level);
        raise_descriptor_limit();
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build_local(Default::default());
        let outcome = runtime.context("cannot start").and_then(|runtime| {
            let outcome = runtime.block_on(self.serve(read));
            // A name lookup may be stuck on another thread.
            runtime.shutdown_background();
            outcome
        });
        outcome
            .inspect_err(|error| error!("{error:#}"))
            .map_or(ExitCode::from(CANNOT_RUN), |()| ExitCode::SUCCESS)
    }

    async fn serve(&self, read: Option<(Config, Option<Key>, SocketAddr)>) -> Result<()> {
        let (events, inbox) = mpsc::channel(limits::EVENTS);
        let Boot { identity, listener, parent } = match read {
            Some((config, key, address)) => {
                Boot { identity: Identity::new(config, key), listener: listen(address)?, parent: None }
            }
            None => match boot_as_child().await? {
                Some(boot) => boot,
                None => return Ok(()),
            },
        };
        stop_on_signals(events.clone())?;
        let identity = Rc::new(identity);
        info!("running {}, listening on {}", identity.config.algorithm, listener.local_addr()?);
        let is_child = parent.is_some();
        if let Some(parent) = parent {
            let events = events.clone();
            spawn_local(async move {
                control::serve(parent, events.clone()).await;
                let _ = events.send(Event::Stop).await;
            });
        }
        spawn_local(door::keep(listener, identity.clone(), events.clone()));
        let manner =
            Manner { waits_for_start: is_child || self.wait_for_start, resets_connections: is_child };
        let incarnation = getrandom::u64().map_err(|error| anyhow!("no randomness: {error}"))?;
        Daemon::new(identity, manner, incarnation, events).run(inbox).await;
        Ok(())
    }
}

/// As [`Args::run`], for a config and a key that are in no file.
pub fn run_configured(
    config: Config,
    key: Option<Key>,
    quiet: bool,
    wait_for_start: bool,
) -> Result<ExitCode> {
    let address = listen_address(&config, key.is_some())?;
    let args = Args { config: None, quiet, verbose: false, wait_for_start, child: None };
    Ok(args.run_with(Some((config, key, address))))
}

/// Binds a port of the OS's choosing, tells the launcher, and is given a config with the others'.
/// `None` if the launcher has gone.
async fn boot_as_child() -> Result<Option<Boot>> {
    // The end of the socket stops a node that is running. This also stops one that is frozen.
    #[cfg(target_os = "linux")]
    {
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
        rustix::thread::set_name(c"node")?;
    }
    let socket = std::os::unix::net::UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned()?);
    socket.set_nonblocking(true)?;
    let mut parent = Channel::new(UnixStream::from_std(socket)?);
    let listener = listen((Ipv4Addr::LOCALHOST, 0).into())?;
    let _ = parent.send(&Reply::Listening(listener.local_addr()?.port())).await;
    let Ok(request) = parent.receive().await else { return Ok(None) };
    let Request::Configure { toml, key } = request else { bail!("the launcher sent no config") };
    let identity = Identity::new(Config::parse(&toml)?, key.map(Key));
    parent.send(&Reply::Done).await?;
    Ok(Some(Boot { identity, listener, parent: Some(parent) }))
}

fn listen_address(config: &Config, has_key: bool) -> Result<SocketAddr> {
    let found =
        config.listen.to_socket_addrs().with_context(|| format!("cannot resolve {}", config.listen))?;
    let address = found.min_by_key(SocketAddr::is_ipv6).context("`listen` has no address")?;
    ensure!(
        has_key || config.allow_no_key || address.ip().to_canonical().is_loopback(),
        "{} is not a loopback address, so anyone who can reach it could join or wreck the run. Give every \
         node the same `key_file` (64 hexadecimal digits, as from `openssl rand -hex 32`), or set \
         `allow_no_key = true`",
        config.listen
    );
    Ok(address)
}

fn listen(address: SocketAddr) -> Result<TcpListener> {
    let bind = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        // A restarted node needs its port back at once.
        socket.set_reuseaddr(address.port() != 0)?;
        socket.bind(address)?;
        socket.listen(limits::LISTEN_BACKLOG)
    };
    bind().with_context(|| format!("cannot listen on {address}"))
}

fn stop_on_signals(events: Sender<Event>) -> Result<()> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    spawn_local(async move {
        let name = tokio::select! {
            _ = interrupt.recv() => "SIGINT",
            _ = terminate.recv() => "SIGTERM",
        };
        info!("stopping on {name}");
        let _ = events.send(Event::Stop).await;
    });
    Ok(())
}

/// Raises this process's limit on open descriptors as far as it may, and returns the limit.
pub fn raise_descriptor_limit() -> u64 {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    // macOS reports no maximum, and refuses more than this.
    let wanted = maximum.unwrap_or(10_240);
    let current = current.unwrap_or(u64::MAX);
    let raised =
        current < wanted && setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum }).is_ok();
    if raised { wanted } else { current }
}
