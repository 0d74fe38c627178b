//! Noticing a corrupt copy long before a slow heartbeat would refresh it.
//!
//! A node checksums its register and its copies now and then. Once they have stopped changing, it
//! exchanges a refresh over each link where they did change. It checks often after a message has
//! changed a copy, and seldom otherwise, so a settled cluster sends nothing more.
//!
//! The node is never told of a fault, and cannot tell one from an honest change. Nor does recovery
//! rest on this: whatever escapes the checksums, the refresh of every heartbeat mends.

use std::time::Duration;

use spanlab_proto::{Fingerprints, Port};
use tokio::time::Instant;

use crate::NodeConfig;
use crate::limits::{IDLE_SELF_CHECK_PERIOD, SELF_CHECK_PERIODS, SELF_CHECKS_PER_BEAT};

pub(crate) struct SelfCheck {
    /// The time between checks while things change.
    period: Duration,
    /// `None` if the next heartbeat is soon enough.
    pub(crate) due: Option<Instant>,
    /// By port, at the last check: what the register offered, and the copy.
    checksums: Vec<Option<(u64, Option<u64>)>>,
    /// By port: whether they changed since the last exchange.
    is_suspect: Vec<bool>,
}

impl SelfCheck {
    /// `None` unless four checks take less than a heartbeat, since two nodes may each need two.
    pub(crate) fn new(config: &NodeConfig, now: Instant) -> Option<SelfCheck> {
        let heartbeat = config.heartbeat();
        let degree = config.neighbors.len();
        // In slow motion, a message that is being held is no sign that things have stopped changing.
        let period = (heartbeat / SELF_CHECKS_PER_BEAT).clamp(SELF_CHECK_PERIODS[0], SELF_CHECK_PERIODS[1])
            + 2 * config.pace();
        (config.bound.is_some() && 4 * period < heartbeat).then(|| SelfCheck {
            period,
            due: Some(now + period),
            checksums: vec![None; degree],
            is_suspect: vec![false; degree],
        })
    }

    /// A message has changed a copy. Returns whether that brings the next check forward.
    pub(crate) fn hasten(&mut self, now: Instant) -> bool {
        let is_sooner = self.due.is_none_or(|due| now + self.period < due);
        if is_sooner {
            self.due = Some(now + self.period);
        }
        is_sooner
    }

    /// The neighbor has begun an exchange, which serves both ends.
    pub(crate) fn note_exchange(&mut self, port: Port) {
        self.is_suspect[port as usize] = false;
    }

    /// Returns the links over which to exchange a refresh now.
    pub(crate) fn check(&mut self, state: Fingerprints, now: Instant, next_beat: Instant) -> Vec<Port> {
        let mut is_changing = false;
        for (port, checksum) in state.offered.into_iter().zip(state.copies).enumerate() {
            if self.checksums[port].replace(checksum) != Some(checksum) {
                self.is_suspect[port] = true;
                is_changing = true;
            }
        }
        if is_changing {
            self.due = Some(now + self.period);
            return Vec::new();
        }
        self.due = Some(now + IDLE_SELF_CHECK_PERIOD).filter(|&due| due < next_beat);
        (0..).zip(&mut self.is_suspect).filter_map(|(port, is)| std::mem::take(is).then_some(port)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn self_check(keys: &str, now: Instant) -> Option<SelfCheck> {
        let neighbor = |id| format!("[[neighbors]]\nid = {id}\naddress = \"127.0.0.1:1\"\n");
        let text = format!("id = 0\nlisten = \"127.0.0.1:1\"\n{keys}\n{}{}", neighbor(1), neighbor(2));
        SelfCheck::new(&NodeConfig::parse(&text).unwrap(), now)
    }

    #[test]
    fn a_change_that_no_message_announced_is_found_and_a_settled_node_asks_for_nothing() {
        let began = Instant::now();
        let mut self_check =
            self_check("algorithm = \"stabilizing-bfs\"\nheartbeat_ms = 60000", began).unwrap();
        let at = |seconds| began + Duration::from_secs(seconds);
        // The second of a check, the copy then, the links to refresh, and the second of the next check.
        for (second, copy, links, next) in [
            (1, 6, vec![], Some(2)),
            (2, 6, vec![0, 1], Some(32)),
            (32, 6, vec![], None),
            (60, 7, vec![], Some(61)),
            (61, 7, vec![1], Some(91)),
        ] {
            let state = Fingerprints { due: false, offered: vec![3, 4], copies: vec![Some(5), Some(copy)] };
            assert_eq!(self_check.check(state, at(second), at(second / 60 * 60 + 60)), links);
            assert_eq!(self_check.due, next.map(at));
        }
        assert!(self_check.hasten(at(70)) && !self_check.hasten(at(70)));
        assert_eq!(self_check.due, Some(at(71)));
    }

    #[test]
    fn a_quick_heartbeat_slow_motion_and_a_one_shot_run_need_none() {
        for keys in [
            "algorithm = \"stabilizing-bfs\"",
            "algorithm = \"stabilizing-bfs\"\npace_ms = 500\nheartbeat_ms = 4000",
            "algorithm = \"layered-bfs\"\nheartbeat_ms = 60000",
        ] {
            assert!(self_check(keys, Instant::now()).is_none(), "{keys}");
        }
    }
}
