//! From a config to a running loop.

use std::net::{SocketAddr, ToSocketAddrs};
use std::process::ExitCode;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, ensure};
use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::mpsc;
use tokio::task::spawn_local;
use tracing::{Level, error, info};

use crate::daemon::{Daemon, Event, StartOptions};
use crate::handshake::Identity;
use crate::system::{self, Socket};
use crate::{Channel, Key, NodeConfig, Verbosity, control, limits, listener, log};

const CANNOT_RUN: u8 = 3;

/// A node that is ready to run.
pub(crate) struct Boot {
    pub(crate) identity: Identity,
    pub(crate) listener: TcpListener,
    pub(crate) waits_for_start: bool,
    /// The launcher that started it, and that it must not outlive.
    pub(crate) parent: Option<Channel<Box<dyn Socket>>>,
}

/// Runs a node until SIGINT or SIGTERM. An error means that the config will not do.
pub fn run_node(
    config: NodeConfig,
    key: Option<Key>,
    verbosity: Verbosity,
    waits_for_start: bool,
) -> Result<ExitCode> {
    let id = config.id.clone();
    let address = listen_address(&config, key.is_some())?;
    let identity = Identity::new(config, key)?;
    let boot =
        async { Ok(Some(Boot { identity, listener: listen(address)?, waits_for_start, parent: None })) };
    Ok(run(id.as_str(), verbosity.level(), boot))
}

/// `boot` gives `None` if there is nothing to run after all.
pub(crate) fn run(id: &str, level: Level, boot: impl Future<Output = Result<Option<Boot>>>) -> ExitCode {
    log::init(id, level);
    system::raise_descriptor_limit();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build_local(Default::default());
    let outcome = runtime.context("cannot start").and_then(|runtime| {
        runtime.block_on(async {
            let Some(boot) = boot.await? else { return Ok(()) };
            serve(boot).await
        })
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    for line in format!("{error:#}").lines() {
        error!("{line}");
    }
    ExitCode::from(CANNOT_RUN)
}

async fn serve(Boot { identity, listener, waits_for_start, parent }: Boot) -> Result<()> {
    let options = StartOptions { waits_for_start, resets_connections: parent.is_some() };
    let identity = Rc::new(identity);
    let (events, inbox) = mpsc::channel(limits::EVENTS);
    let stops = events.clone();
    system::on_stop_signals(async move |signal| {
        info!("stopping on {signal}");
        let _ = stops.send(Event::Stop).await;
    })?;
    info!("running {}, listening on {}", identity.config.algorithm, listener.local_addr()?);
    if let Some(parent) = parent {
        let events = events.clone();
        spawn_local(async move {
            control::serve(parent, events.clone()).await;
            let _ = events.send(Event::Stop).await;
        });
    }
    spawn_local(listener::accept_all(listener, identity.clone(), events.clone()));
    let incarnation = getrandom::u64().map_err(|error| anyhow!("no randomness: {error}"))?;
    Daemon::new(identity, options, incarnation, events)?.run(inbox).await;
    Ok(())
}

fn listen_address(config: &NodeConfig, has_key: bool) -> Result<SocketAddr> {
    let found =
        config.listen.to_socket_addrs().with_context(|| format!("cannot resolve {}", config.listen))?;
    let address = found.min_by_key(SocketAddr::is_ipv6).context("`listen` has no address")?;
    ensure_guarded(address, config, has_key).map(|()| address)
}

pub(crate) fn ensure_guarded(address: SocketAddr, config: &NodeConfig, has_key: bool) -> Result<()> {
    ensure!(
        has_key || config.allow_no_key || address.ip().to_canonical().is_loopback(),
        "{} is not a loopback address, so anyone who can reach it could join or wreck the run. Give every \
         node the same `key_file` (64 hexadecimal digits, as from `openssl rand -hex 32`), or set \
         `allow_no_key = true`",
        config.listen
    );
    Ok(())
}

pub(crate) fn listen(address: SocketAddr) -> Result<TcpListener> {
    let bind = || {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        if address.port() != 0 {
            system::allow_rebinding(&socket)?;
        }
        socket.bind(address)?;
        socket.listen(limits::LISTEN_BACKLOG)
    };
    bind().with_context(|| format!("cannot listen on {address}"))
}
