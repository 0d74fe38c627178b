//! Deciding when a real cluster is at rest, and gathering its result.

use std::time::Duration;

use anyhow::Result;
use spanlab_proto::wire::control::Request;

use super::watch::Observed;
use super::{Live, Snapshot, Stage};
use crate::cluster::{Advance, LONGEST_WAIT};
use crate::terminal::clock::{self, Moment};
use crate::terminal::words::count;
use spanlab_study::judge::Timeline;
use spanlab_study::outcome::Gathered;

/// The bounds of the pause between two snapshots.
pub(super) const SHORTEST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);

impl<'j> Live<'j> {
    /// A one-shot run is over when the root has terminated and the links have drained.
    pub(super) fn await_termination(&mut self) -> Result<Advance> {
        let root = self.job.topology.root;
        let wait = self.long_wait();
        clock::sleep(self.pause)?;
        if !self.is_watching() {
            self.command(&[(root, Request::AwaitEnd(wait.as_millis() as u64))], wait + self.timeout)?;
        }
        let asked = Moment::now();
        let snapshot = self.snapshot()?;
        let is_known = self.observe(&snapshot, asked)?.is_some();
        let took = snapshot.status(root).and_then(|status| status.terminated_after);
        if took.is_some() || self.is_watching() {
            self.pause = (2 * self.pause).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
        let took = match took {
            _ if !is_known || !snapshot.is_drained() => None,
            Some(seconds) => Some(Duration::try_from_secs_f64(seconds).unwrap_or_default()),
            None => self.gone_quiet(&snapshot)?,
        };
        match took {
            Some(took) => self.gather(snapshot, took, Vec::new()),
            None => self.working(&snapshot),
        }
    }

    /// A self-stabilizing cluster has settled when, between two snapshots, nothing changed, all that
    /// was in flight arrived, and every copy equals its source.
    pub(super) fn await_stabilization(&mut self) -> Result<Advance> {
        clock::sleep(self.pause)?;
        let asked = Moment::now();
        let snapshot = self.snapshot()?;
        let notes = self.observe(&snapshot, asked)?;
        let agrees = notes.is_some() && snapshot.matches(&self.damage) && snapshot.registers_agree();
        let earlier =
            self.quiet_since.take().filter(|earlier| agrees && snapshot.is_unchanged_since(earlier));
        if earlier.as_ref().is_some_and(|earlier| snapshot.has_received_all_of(earlier)) {
            let took = snapshot.last_change_after(self.started);
            return self.gather(snapshot, took, notes.unwrap_or_default());
        }
        if agrees && earlier.is_none() {
            // That is progress, however long silent nodes made the snapshot. Look again at once to confirm.
            (self.progressed, self.pause) = (Moment::now(), Duration::ZERO);
        } else {
            // Leave the nodes most of the machine.
            let pause = (self.started.elapsed() / 8).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            self.pause = pause.max(asked.elapsed()).min(LONGEST_WAIT);
        }
        let advance = self.working(&snapshot);
        self.quiet_since = earlier.or(agrees.then_some(snapshot));
        advance
    }

    /// In someone else's cluster, takes what has long been missing to be gone. Gives a warning of
    /// each, or `None` while it is too early for any verdict.
    fn observe(&mut self, snapshot: &Snapshot, asked: Moment) -> Result<Option<Vec<String>>> {
        let Stage::Watching(watch) = &mut self.stage else { return Ok(Some(Vec::new())) };
        Ok(match watch.observe(snapshot, asked, &mut *self.fleet)? {
            Observed::TooEarly => {
                self.progressed = Moment::now();
                None
            }
            Observed::Nothing => Some(Vec::new()),
            Observed::Damage(damage, warnings) => {
                self.damage = damage;
                Some(warnings)
            }
        })
    }

    fn gather(
        &mut self,
        snapshot: Snapshot<'j>,
        algorithm: Duration,
        mut warnings: Vec<String>,
    ) -> Result<Advance> {
        let losses = self.losses.len();
        let violations = Vec::from_iter(self.impurity(&snapshot)?);
        if self.losses.len() > losses {
            return self.working(&snapshot);
        }
        warnings.extend(self.fleet.warnings());
        let silences =
            snapshot.silences().saturating_sub(std::mem::replace(&mut self.silences, snapshot.silences()));
        if silences > 0 {
            warnings.push(format!("{} went silent and had to be redialed", count(silences, "connection")));
        }
        let gathered = Gathered {
            damage: self.damage.clone(),
            pids: (0..self.graph.node_count()).map(|node| self.fleet.pid(node)).collect(),
            messages: snapshot.messages_since(self.before_fault.as_ref()),
            outputs: (0..self.graph.node_count())
                .map(|node| {
                    snapshot
                        .status(node)
                        .map(|up| up.output.unpack(self.job.entry.about().problem))
                        .unwrap_or_default()
                })
                .collect(),
            measures: None,
            timeline: Timeline::default(),
            setup: (!self.is_watching()).then(|| self.started - self.began),
            algorithm,
            warnings,
            violations,
        };
        self.note_rest(snapshot);
        Ok(Advance::AtRest(Box::new(gathered)))
    }
}
