//! The relay's container. It holds one connection to each agent, and only passes frames on.

use std::io;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use anyhow::{Context, Result};
use spanlab_node::{Key, call_control};
use spanlab_proto::wire;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use super::{Directory, Dispatch, read_frame, send, version};
use crate::cluster::containers::protocol::{AGENT_ID, AGENT_PORT, Answer, Batch, Event, KEEPALIVE_PERIOD};
use crate::terminal::threads;

/// A container runs some time before its agent listens and its name is known.
const REDIAL_PAUSE: Duration = Duration::from_millis(100);

/// It ends when the launcher does.
pub(crate) fn serve() -> Result<()> {
    let mut input = io::stdin().lock();
    send(&mut io::stdout(), &version())?;
    let Some(frame) = read_frame(&mut input)? else { return Ok(()) };
    let (services, key): Directory = wire::decode(&frame)?;
    spanlab_node::raise_descriptor_limit();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let (events, outbox) = mpsc::channel();
    let connect = |(container, service): (usize, String)| {
        let ((batches, inbox), events) = (unbounded_channel(), events.clone());
        let task = runtime.spawn(async move {
            if let Err(why) = pass_on(container, &service, Key(key), inbox, &events).await {
                let _ = events.send((container, Event::Closed(format!("{why:#}"))));
            }
        });
        (batches, task)
    };
    let agents: Vec<_> = services.into_iter().enumerate().map(connect).collect();
    // On threads of their own, so that the agents are kept alive while the launcher is stopped.
    threads::spawn("reach the agents", move || runtime.block_on(std::future::pending::<()>()))?;
    threads::spawn("answer the launcher", move || {
        outbox.iter().try_for_each(|event| send(&mut io::stdout().lock(), &event))
    })?;
    while let Some(frame) = read_frame(&mut input)? {
        let (container, batch): Dispatch = wire::decode(&frame)?;
        let (batches, task) = agents.get(container).context("a batch for no container")?;
        match batch {
            // If the connection has ended, the launcher is told so.
            Some(batch) => drop(batches.send(batch)),
            None => task.abort(),
        }
    }
    Ok(())
}

async fn pass_on(
    container: usize,
    service: &str,
    key: Key,
    mut inbox: UnboundedReceiver<Batch>,
    events: &Sender<(usize, Event)>,
) -> Result<()> {
    let mut channel = loop {
        match call_control(&format!("{service}:{AGENT_PORT}"), &AGENT_ID.into(), Some(&key)).await {
            Err(error) if error.is::<io::Error>() => tokio::time::sleep(REDIAL_PAUSE).await,
            outcome => break outcome?,
        }
    };
    let _ = events.send((container, Event::Connected(channel.receive().await?)));
    while let Some(batch) =
        tokio::time::timeout(KEEPALIVE_PERIOD, inbox.recv()).await.unwrap_or(Some(Batch::default()))
    {
        channel.send(&batch).await?;
        let mut answered = 0;
        while answered < batch.orders.len() {
            let answers: Vec<Answer> = channel.receive().await?;
            answered += answers.len();
            let _ = events.send((container, Event::Answered(answers)));
        }
    }
    Ok(())
}
