//! Opening a connection: both ends prove the cluster key, then check that they are wired as told.
//!
//! A replayed first message gets an answer, but nothing more: what follows is encrypted under a
//! fresh key exchange that the replayer cannot complete.

use std::collections::HashMap;
use std::io;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use snow::HandshakeState;
use spanlab_proto::wire::{self, Greeting, Hello, Opening, VERSION, Verdict};
use spanlab_proto::{Direction, Id, Port};
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::channel::is_broken_frame;
use crate::limits::{CONNECT_TIME, HANDSHAKE_FRAME_BYTES, HANDSHAKE_TIME, SILENT_BEATS};
use crate::miswiring::Miswiring;
use crate::{Channel, Key, NodeConfig, crypto, lookup};

/// An ephemeral public key and a tag.
const NOISE_MESSAGE_BYTES: usize = 48;

pub(crate) type Tcp = Channel<TcpStream>;

/// What a node needs to call and to answer.
pub(crate) struct Identity {
    pub(crate) config: NodeConfig,
    /// By port.
    pub(crate) directions: Vec<Direction>,
    key: Option<Key>,
    ports: HashMap<Id, Port>,
}

/// Whom a node has let in.
pub(crate) enum Caller {
    Neighbor(Port),
    Launcher,
}

impl Identity {
    pub(crate) fn new(config: NodeConfig, key: Option<Key>) -> Result<Identity> {
        let ports = config.neighbors.iter().map(|neighbor| neighbor.id.clone()).zip(0..).collect();
        Ok(Identity { directions: config.directions.by_port(&config.neighbors)?, config, key, ports })
    }

    fn patience(&self) -> Duration {
        HANDSHAKE_TIME.max(2 * SILENT_BEATS as u32 * self.config.heartbeat())
    }

    fn hello(&self, port: Port) -> Hello {
        let config = &self.config;
        Hello {
            from: config.id.clone(),
            algorithm: config.algorithm.clone(),
            parameters: config.parameters(),
            weight: config.neighbors[port as usize].weight.unwrap_or(1.0),
        }
    }

    pub(crate) async fn call(&self, port: Port, address: &str) -> Result<Tcp> {
        let to = self.config.neighbors[port as usize].id.clone();
        let opening = Opening { version: VERSION, to, hello: Some(self.hello(port)) };
        call(address, self.key.as_ref(), &opening, self.patience()).await
    }

    pub(crate) async fn answer(&self, stream: TcpStream) -> Result<(Caller, Tcp)> {
        let answer = async {
            stream.set_nodelay(true)?;
            let mut channel = Channel::new(stream);
            answer_greeting(&mut channel, self.key.as_ref()).await?;
            let caller = self.admit(channel.receive_body(HANDSHAKE_FRAME_BYTES).await?);
            let verdict: Verdict = caller.as_ref().map(drop).map_err(ToString::to_string);
            match caller {
                // It leaves with the link's first frame, in one write.
                Ok(Caller::Neighbor(_)) => channel.stage(&verdict)?,
                _ => channel.send(&verdict).await?,
            }
            Ok((caller?, channel))
        };
        timeout(self.patience(), answer).await.context("it did not finish its handshake in time")?
    }

    /// Each refusal names both ends, since both of them log it.
    fn admit(&self, opening: &[u8]) -> Result<Caller> {
        let me = &self.config.id;
        let version = wire::version_of(opening)?;
        if version != VERSION {
            bail!("node {me} speaks protocol version {VERSION}, but its caller speaks version {version}");
        }
        let Opening { to, hello, .. } = wire::decode(opening)?;
        if to != *me {
            let from = hello.map_or("a launcher".into(), |hello| format!("node {}", hello.from));
            bail!("{from} expected node {to} at this address, but reached node {me}");
        }
        let Some(Hello { from, algorithm, parameters, weight }) = hello else { return Ok(Caller::Launcher) };
        let Some(&port) = self.ports.get(&from) else {
            bail!("node {me} does not list {from} as a neighbor")
        };
        let mine = self.hello(port);
        let differ = |what: &str, ours: String, theirs: String| {
            anyhow!("node {me} has {what} {ours}, but node {from} has {}", theirs.escape_debug())
        };
        let bound = |bound: Option<u32>| bound.unwrap_or_default().to_string();
        if algorithm != mine.algorithm {
            Err(differ("algorithm", mine.algorithm, algorithm))
        } else if parameters.bound != mine.parameters.bound {
            Err(differ("bound", bound(mine.parameters.bound), bound(parameters.bound)))
        } else if parameters.strips != mine.parameters.strips {
            Err(differ("strips", format!("{:?}", mine.parameters.strips), format!("{:?}", parameters.strips)))
        } else if weight.to_bits() != mine.weight.to_bits() {
            Err(differ("link weight", mine.weight.to_string(), weight.to_string()))
        } else {
            Ok(Caller::Neighbor(port))
        }
    }
}

/// Opens a control connection to the node with this id. An [`io::Error`] means that nobody
/// answered there; any other error, that somebody did and it is not the node that was meant.
pub async fn call_control(address: &str, id: &Id, key: Option<&Key>) -> Result<Channel<TcpStream>> {
    call(address, key, &Opening { version: VERSION, to: id.clone(), hello: None }, HANDSHAKE_TIME).await
}

/// The other end of [`call_control`], for a process that is no node.
pub async fn answer_control(stream: TcpStream, id: &Id, key: &Key) -> Result<Channel<TcpStream>> {
    // It has no neighbors, so only a launcher gets in.
    let config = NodeConfig { id: id.clone(), ..NodeConfig::default() };
    let identity = Identity::new(config, Some(key.clone()))?;
    Ok(identity.answer(stream).await?.1)
}

async fn call(address: &str, key: Option<&Key>, opening: &Opening, patience: Duration) -> Result<Tcp> {
    let mut channel = Channel::new(connect(address).await?);
    let talk = async {
        greet(&mut channel, key).await?;
        channel.send(opening).await?;
        let verdict: Verdict = wire::decode(channel.receive_body(HANDSHAKE_FRAME_BYTES).await?)?;
        verdict.map_err(|why| anyhow!(Miswiring::Refused(why.replace(char::is_control, " "))))
    };
    timeout(patience, talk).await.map_err(|_| timed_out("it accepts connections, but says nothing"))??;
    Ok(channel)
}

fn timed_out(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::TimedOut, what)
}

/// Looks the name up anew each time: a container may come back at another address.
async fn connect(address: &str) -> io::Result<TcpStream> {
    let mut failure = io::Error::other("the name has no address");
    for target in lookup::addresses(address).await? {
        match timeout(CONNECT_TIME, TcpStream::connect(target)).await {
            // TCP lets a socket that dials a free local port meet itself.
            Ok(Ok(stream)) if stream.local_addr()? == target => stream.set_zero_linger()?,
            Ok(Ok(stream)) => return stream.set_nodelay(true).map(|()| stream),
            Ok(Err(error)) => failure = error,
            Err(_) => failure = timed_out("no answer"),
        }
    }
    Err(failure)
}

fn noise(key: &Key) -> Result<snow::Builder<'_>> {
    Ok(snow::Builder::with_resolver(crypto::NOISE.parse()?, crypto::resolver())
        .prologue(&Greeting::MAGIC)?
        .psk(0, &key.0)?)
}

fn next_message(state: &mut HandshakeState) -> Result<Vec<u8>> {
    let mut message = vec![0; NOISE_MESSAGE_BYTES];
    state.write_message(&[], &mut message)?;
    Ok(message)
}

async fn send_greeting(channel: &mut Tcp, noise: Option<Vec<u8>>) -> io::Result<()> {
    channel.send(&Greeting { magic: Greeting::MAGIC, noise }).await
}

async fn receive_greeting(channel: &mut Tcp) -> Result<Option<Vec<u8>>> {
    let body = match channel.receive_body(HANDSHAKE_FRAME_BYTES).await {
        // The network can cut a greeting short too, so that gets the words but is no miswiring.
        Err(error) if is_broken_frame(&error) => return Err(error).context(Miswiring::Stranger.to_string()),
        Err(error) if error.kind() == io::ErrorKind::InvalidData => {
            return Err(error).context(Miswiring::Stranger);
        }
        other => other?,
    };
    match wire::decode(body) {
        Ok(Greeting { magic: Greeting::MAGIC, noise }) => Ok(noise),
        _ => bail!(Miswiring::Stranger),
    }
}

fn key_mismatch(we_have_one: bool, they_have_one: bool) -> anyhow::Error {
    if !we_have_one {
        Miswiring::NoKeyHere.into()
    } else if they_have_one {
        Miswiring::OtherKey.into()
    } else {
        Miswiring::NoKeyThere.into()
    }
}

async fn greet(channel: &mut Tcp, key: Option<&Key>) -> Result<()> {
    let mut state = key.map(|key| anyhow::Ok(Box::new(noise(key)?.build_initiator()?))).transpose()?;
    send_greeting(channel, state.as_deref_mut().map(next_message).transpose()?).await?;
    match (state, receive_greeting(channel).await?) {
        (None, None) => Ok(()),
        (Some(mut state), Some(answer)) => {
            state.read_message(&answer, &mut []).map_err(|_| key_mismatch(true, true))?;
            Ok(channel.encrypt(state.into_transport_mode()?)?)
        }
        (ours, theirs) => Err(key_mismatch(ours.is_some(), theirs.is_some())),
    }
}

async fn answer_greeting(channel: &mut Tcp, key: Option<&Key>) -> Result<()> {
    let theirs = receive_greeting(channel).await?;
    if let (Some(key), Some(first)) = (key, &theirs) {
        let mut state = Box::new(noise(key)?.build_responder()?);
        if state.read_message(first, &mut []).is_ok() {
            send_greeting(channel, Some(next_message(&mut state)?)).await?;
            return Ok(channel.encrypt(state.into_transport_mode()?)?);
        }
    }
    send_greeting(channel, key.map(|_| Vec::new())).await?;
    if key.is_some() || theirs.is_some() {
        Err(key_mismatch(key.is_some(), theirs.is_some()))
    } else {
        Ok(())
    }
}
