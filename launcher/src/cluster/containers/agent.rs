//! The first process of each container of a run. It starts, kills and gathers from that container's
//! nodes, so the launcher needs one connection to a container and none to a node.

use std::net::{TcpListener, TcpStream};

use anyhow::{Context, Result, bail};
use spanlab_node::{Channel, Key, answer_control};
use spanlab_proto::wire;

use super::protocol::{AGENT_ID, AGENT_PORT, Batch, KEEPALIVE_PERIOD, MISSED_KEEPALIVES, batches};
use super::supervisor::Supervisor;
use super::{ANY_HOST, environment};

/// It never ends by itself, since Docker miscounts containers that leave a network at the same time.
pub(crate) fn serve(quiet: bool) -> Result<()> {
    let key = environment::agent_key()?;
    let listener = TcpListener::bind((ANY_HOST, AGENT_PORT)).context("cannot listen")?;
    loop {
        let (caller, _) = listener.accept().context("cannot accept a connection")?;
        if let Err(why) = serve_launcher(caller, &key, quiet) {
            say!("no nodes run here any more: {why:#}");
        }
    }
}

/// The nodes last as long as the connection does.
fn serve_launcher(caller: TcpStream, key: &Key, quiet: bool) -> Result<()> {
    let mut supervisor = Supervisor::new(quiet)?;
    let own_address = caller.local_addr()?.ip().to_string();
    caller.set_nonblocking(true)?;
    let mut channel = supervisor.children.control.runtime.block_on(async {
        let mut channel = answer_control(caller.try_into()?, &AGENT_ID.into(), key).await?;
        channel.send(&own_address).await.map(|()| channel).map_err(anyhow::Error::from)
    })?;
    loop {
        let batch = supervisor.children.control.runtime.block_on(next_batch(&mut channel))?;
        for answers in batches(supervisor.carry_out(batch)?, wire::encoded_len) {
            supervisor.children.control.runtime.block_on(channel.send(&answers))?;
        }
    }
}

/// Periods are counted, not timed, so that a suspension of this machine is not taken for the launcher's silence.
async fn next_batch(channel: &mut Channel<tokio::net::TcpStream>) -> Result<Batch> {
    for _ in 0..MISSED_KEEPALIVES {
        if let Ok(batch) = tokio::time::timeout(KEEPALIVE_PERIOD, channel.receive()).await {
            return Ok(batch?);
        }
    }
    bail!("the launcher is silent")
}
