//! A node that a launcher starts as its own child, and keeps a connection to. Over it the node says
//! on which port it listens, is sent its config and key, and takes requests. It ends with it.
//!
//! The node makes that connection: its standard input names a port on loopback to call, and a secret
//! to show there. Or, on Linux, its standard input is the connection.

use std::io::{self, BufRead, Read};
use std::net::{Ipv4Addr, SocketAddr};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use spanlab_proto::wire::control::{Reply, Request};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tracing::Level;

use crate::handshake::Identity;
use crate::start::{self, Boot};
use crate::system::{self, Socket};
use crate::{Channel, Key, NodeConfig, limits};

/// The command line of such a node. It names the node for `ps`, and holds nothing secret.
#[derive(Debug, PartialEq)]
pub struct Child {
    /// The node's id.
    pub id: String,
    /// Whether it leaves single messages out of its log.
    pub quiet: bool,
}

impl Child {
    /// Its arguments to the launcher's program.
    pub fn words(&self) -> Vec<String> {
        let quiet = self.quiet.then(|| "--quiet".into());
        ["node".into(), format!("--child={}", self.id)].into_iter().chain(quiet).collect()
    }

    /// Reads them back, by hand, so that no node need build a parser.
    pub fn from_words(words: &[String]) -> Option<Child> {
        let child = Child { id: words.get(1)?.strip_prefix("--child=")?.into(), quiet: words.len() > 2 };
        (child.words() == words).then_some(child)
    }

    /// The standard input of a node that is to call this port, and to begin by sending this secret.
    pub fn invitation(port: u16, secret: &str) -> String {
        format!("{port} {secret}\n")
    }

    /// For a process that is about to fork many nodes: does once the look-ups that each would repeat.
    pub fn warm_up() {
        let _ = (getrandom::u32(), tokio::runtime::Handle::try_current(), crate::crypto::resolver());
    }

    /// Runs the node, on any port of loopback, until its launcher ends.
    pub fn run(self) -> ExitCode {
        self.run_at((Ipv4Addr::LOCALHOST, 0).into())
    }

    /// The same, listening on this address.
    pub fn run_at(self, address: SocketAddr) -> ExitCode {
        start::run(&self.id, if self.quiet { Level::INFO } else { Level::DEBUG }, boot(address))
    }
}

/// `None` if the launcher has gone.
async fn boot(address: SocketAddr) -> Result<Option<Boot>> {
    let inherited = system::inherited_socket()?;
    let is_forked = inherited.is_some();
    let mut parent = Channel::new(match inherited {
        Some(socket) => socket,
        None => call_launcher().await.context("cannot reach the launcher")?,
    });
    let listener = start::listen(address)?;
    let _ = parent.send(&Reply::Listening(listener.local_addr()?.port())).await;
    let Ok(request) = parent.receive().await else { return Ok(None) };
    let Request::Configure { toml, key } = request else { bail!("the launcher sent no config") };
    if is_forked {
        // By now the launcher is the parent. The end of its socket stops a running node, but not a frozen one.
        system::die_with_parent()?;
    }
    let config = NodeConfig::parse(&toml)?;
    start::ensure_guarded(address, &config, key.is_some())?;
    let identity = Identity::new(config, key.map(Key))?;
    Ok(Some(Boot { identity, listener, waits_for_start: true, parent: Some(parent) }))
}

async fn call_launcher() -> Result<Box<dyn Socket>> {
    let mut lines = io::stdin().lock().take(limits::INVITATION_BYTES).lines();
    let invitation = lines.next().transpose()?.unwrap_or_default();
    let (port, secret) = invitation.split_once(' ').context("standard input does not say where it is")?;
    let mut socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port.parse()?)).await?;
    socket.set_nodelay(true)?;
    // A closed connection would hold its port for minutes.
    socket.set_zero_linger()?;
    socket.write_all(secret.as_bytes()).await?;
    Ok(Box::new(socket))
}

#[test]
fn only_a_childs_own_words_read_back() {
    for (id, quiet) in [("7", true), ("--quiet", false), ("New York=1", true)] {
        let child = Child { id: id.into(), quiet };
        assert_eq!(Child::from_words(&child.words()), Some(child));
    }
    for other in ["", "node", "node --config a.toml", "run --child=7", "node --child=7 --help"] {
        let words: Vec<_> = other.split_whitespace().map(String::from).collect();
        assert_eq!(Child::from_words(&words), None, "{other}");
    }
}
