//! The frames between the launcher and the containers' agents. None carries an algorithm's message.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use spanlab_proto::Id;
use spanlab_proto::wire::control::{Reply, Request};

/// Where an agent listens, and the id by which it is called.
pub(super) const AGENT_PORT: u16 = 6999;
pub(super) const AGENT_ID: &str = "agent";

/// An agent with nothing to do is sent an empty batch this often. After so many are missing, its
/// machine is cut off, and it ends its nodes.
pub(super) const KEEPALIVE_PERIOD: Duration = Duration::from_secs(5);
pub(super) const MISSED_KEEPALIVES: u32 = 12;

/// The orders or answers in one frame, unless a single one is longer.
pub(super) const BATCH_BYTES: usize = 1 << 20;

/// What to do with one slot of a container. Each order gets one [`Answer`].
#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// Start a node's process, which then listens and waits for its config.
    Spawn(Id),
    /// Send it SIGKILL.
    Kill,
    Ask(Request),
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Batch {
    /// With their slots.
    pub(super) orders: Vec<(usize, Order)>,
    /// How long to wait for a node.
    pub(super) patience: Duration,
}

pub(super) type Answer = Result<Reply, Failure>;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Failure {
    /// No answer came, and why. The node may still be running.
    Silent(String),
    /// There is no process. The words follow the node's name.
    Ended(String),
}

/// What the relay tells of one container.
#[derive(Serialize, Deserialize)]
pub(super) enum Event {
    /// Its agent has answered, from this IP address.
    Connected(String),
    /// The next answers, in the order of the orders.
    Answered(Vec<Answer>),
    /// The connection has ended for good, and why.
    Closed(String),
}

/// Splits items into runs of at most [`BATCH_BYTES`].
pub(super) fn batches<T>(items: Vec<T>, bytes: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let (mut batches, mut room): (Vec<Vec<T>>, usize) = (Vec::new(), 0);
    for item in items {
        let needed = bytes(&item);
        match batches.last_mut().filter(|_| needed <= room) {
            Some(batch) => batch.push(item),
            None => {
                batches.push(vec![item]);
                room = BATCH_BYTES;
            }
        }
        room = room.saturating_sub(needed);
    }
    batches
}

#[test]
fn a_batch_is_full_or_holds_one_long_item() {
    let quarters = batches(vec![1, 3, 1, 9, 2, 2, 1], |&quarters| quarters * BATCH_BYTES / 4);
    assert_eq!(quarters, [vec![1, 3], vec![1], vec![9], vec![2, 2], vec![1]]);
}
