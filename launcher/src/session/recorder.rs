//! Takes the steps out of a cluster, and tells the sinks of all that happens.

use anyhow::Result;
use spanlab_study::events::{Event, Sequencer, Sink};
use spanlab_study::job::Job;
use spanlab_study::outcome::Outcome;

use crate::cluster::Cluster;
use crate::terminal::exit;
use crate::terminal::interrupt::Deferral;
use crate::terminal::progress::Progress;

pub(super) struct Recorder<'j> {
    sequencer: Sequencer<'j>,
    sinks: Vec<Box<dyn Sink + 'j>>,
    is_on: bool,
    /// So that Ctrl-C leaves time to write the files.
    _deferral: Deferral,
}

impl<'j> Recorder<'j> {
    pub(super) fn new(job: &'j Job, sinks: Vec<Box<dyn Sink + 'j>>) -> Self {
        let is_unordered = job.simulated.as_ref().is_some_and(|simulated| simulated.setup.unordered);
        let sequencer = Sequencer::new(&job.topology.graph, job.entry.guide(), is_unordered);
        Recorder { sequencer, sinks, is_on: false, _deferral: Deferral::new() }
    }

    /// Passes on the steps that the cluster has taken since the last call.
    pub(super) fn collect(&mut self, cluster: &mut dyn Cluster, outcome: &Outcome) -> Result<()> {
        if self.is_on {
            let taken = cluster.take_steps()?;
            self.sequencer.add(taken.steps, |step| {
                for sink in &mut self.sinks {
                    sink.hear(&Event::Step(step), outcome);
                }
            });
            if taken.overflowed {
                self.tell(&Event::Gap, outcome);
            }
        }
        self.switch(cluster)
    }

    /// Turns the cluster's recording on or off, as the sinks want it.
    pub(super) fn switch(&mut self, cluster: &mut dyn Cluster) -> Result<()> {
        let wanted = self.sinks.iter().any(|sink| sink.wants_steps());
        if wanted == self.is_on {
            return Ok(());
        }
        self.is_on = wanted;
        self.sequencer.forget_steps();
        cluster.set_recording(wanted)
    }

    pub(super) fn tell(&mut self, event: &Event, outcome: &Outcome) {
        self.sequencer.hear(event);
        for sink in &mut self.sinks {
            sink.hear(event, outcome);
        }
    }

    /// Finishes every sink, even if one fails.
    pub(super) fn finish(self, outcome: &Outcome) -> Result<()> {
        let _progress = Progress::doing("saving the run");
        self.sinks.into_iter().map(|sink| sink.finish(outcome)).fold(Ok(()), exit::both)
    }
}
