//! One cluster from start to end: each time it comes to rest, a phase is gathered and verified.

mod recorder;

use std::time::{Duration, Instant};

use anyhow::Result;
use recorder::Recorder;
use spanlab_proto::Fault;
use spanlab_study::events::{Event, Sink};
use spanlab_study::outcome::{Loss, Outcome, Phase};

use crate::cluster::lab::Lab;
use crate::cluster::{Advance, Backend, BackendArgs, Cluster, Live, Remote, Sim};
use crate::job::OnRealNodes;
use crate::terminal::exit::ClusterFailed;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::{self, Progress};
use crate::terminal::words::{count, next_of};
use spanlab_study::job::Job;

pub(crate) struct Session<'j> {
    cluster: Box<dyn Cluster + 'j>,
    pub(crate) outcome: Outcome<'j>,
    shows_logs: bool,
    /// When the present phase began, and the fault that began it.
    began: Instant,
    fault: Option<Fault>,
    /// The machines that were lost in it.
    losses: Vec<Loss>,
    recorder: Option<Recorder<'j>>,
    /// Once there is a phase to report, Ctrl-C leaves time for that.
    deferral: Option<Deferral>,
}

impl<'j> Session<'j> {
    /// `start` is called here so that its time counts. `shows_logs` if node logs share the terminal.
    fn new(
        job: &'j Job,
        backend: &'static str,
        shows_logs: bool,
        start: impl FnOnce() -> Result<Box<dyn Cluster + 'j>>,
    ) -> Result<Session<'j>> {
        let began = Instant::now();
        let outcome = Outcome::new(job, backend);
        Ok(Session {
            cluster: start()?,
            outcome,
            shows_logs,
            began,
            fault: None,
            losses: Vec::new(),
            recorder: None,
            deferral: None,
        })
    }

    /// Starts the nodes where the user asked for them. The sinks hear the whole run.
    pub(crate) fn start(
        job: &'j Job,
        args: &BackendArgs,
        seed: u64,
        sinks: Vec<Box<dyn Sink + 'j>>,
    ) -> Result<Session<'j>> {
        let session = Session::new(job, args.backend.name(), args.shows_logs(), || {
            // Real nodes show their own progress as they start.
            let mut progress = (args.backend == Backend::Sim).then(|| Progress::new(true));
            progress.iter_mut().for_each(|progress| progress.show("setting up the simulator"));
            args.start(job, seed)
        })?;
        session.recorded(sinks)
    }

    /// Starts a job that has a schedule.
    pub(crate) fn simulate(job: &'j Job, sinks: Vec<Box<dyn Sink + 'j>>) -> Result<Session<'j>> {
        Session::new(job, Backend::Sim.name(), false, || Ok(Box::new(Sim::new(job)?)))?.recorded(sinks)
    }

    fn recorded(mut self, sinks: Vec<Box<dyn Sink + 'j>>) -> Result<Session<'j>> {
        if !sinks.is_empty() {
            self.recorder = Some(Recorder::new(self.outcome.job, sinks));
        }
        self.collect_steps().map(|()| self)
    }

    /// Joins nodes that someone else started. With `needs_all` it waits for every one of them.
    pub(crate) fn watch(
        lab: &'j Lab,
        backend: Backend,
        timeout: Duration,
        needs_all: bool,
    ) -> Result<Session<'j>> {
        Session::new(&lab.job, backend.name(), false, || {
            let nodes = Box::new(Remote::new(lab.contacts.clone())?);
            Ok(Box::new(Live::watched(
                &lab.job,
                nodes,
                timeout + lab.job.own_waits(lab.pace),
                lab.silence,
                needs_all,
            )))
        })
    }

    /// Lets the cluster settle, and again after each of these faults.
    pub(crate) fn run(&mut self, faults: &[Fault]) -> Result<()> {
        self.settle()?;
        let mut progress = Progress::new(self.shows_logs);
        for (done, &fault) in faults.iter().enumerate() {
            progress.show(&next_of("fault", done, faults.len()));
            self.apply(fault)?;
            self.settle()?;
        }
        Ok(())
    }

    /// Lets a simulated run go on until it rests, fails or waits for a choice. Returns the failure.
    pub(crate) fn run_as_far_as_it_goes(&mut self) -> Result<Option<String>> {
        match self.settle_quietly() {
            Err(error) if error.is::<ClusterFailed>() => Ok(Some(error.to_string())),
            Err(error) if !Sim::is_waiting(&error) => Err(error),
            _ => Ok(None),
        }
    }

    fn collect_steps(&mut self) -> Result<()> {
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.collect(&mut *self.cluster, &self.outcome))
    }

    /// To the sinks, each node of a lost machine is killed.
    fn collect_losses(&mut self) {
        for loss in self.cluster.take_losses() {
            if let Some(recorder) = &mut self.recorder {
                loss.nodes
                    .iter()
                    .for_each(|&node| recorder.tell(&Event::Fault(Fault::Kill(node)), &self.outcome));
            }
            self.losses.push(loss);
        }
    }

    /// Takes note of how the run has ended, and lets the sinks write their files in any case.
    pub(crate) fn write_files(&mut self, ran: &Result<()>) -> Result<()> {
        self.outcome.is_interrupted = ran.is_err();
        self.outcome.failure =
            ran.as_ref().err().filter(|error| error.is::<ClusterFailed>()).map(ToString::to_string);
        self.recorder.take().map_or(Ok(()), |recorder| recorder.finish(&self.outcome))
    }

    /// Waits until the cluster is at rest, verifies it, and warns of anything odd.
    pub(crate) fn settle(&mut self) -> Result<&Phase> {
        self.settle_quietly()?;
        self.deferral.get_or_insert_with(Deferral::new);
        let phase = self.outcome.last();
        for warning in &phase.gathered.warnings {
            progress::say(&format!("warning: {warning}"));
        }
        if let (1, unreached @ 1..) = (self.outcome.phases.len(), phase.unreached()) {
            let nodes = count(unreached, "node");
            let verb = if unreached == 1 { "is" } else { "are" };
            progress::say(&format!("warning: {nodes} {verb} not connected to the root, and left unreached"));
        }
        Ok(phase)
    }

    /// Waits until the cluster is at rest, and only then verifies it.
    pub(crate) fn settle_quietly(&mut self) -> Result<&Phase> {
        let mut progress = Progress::new(self.shows_logs);
        progress.show("running");
        let gathered = loop {
            interrupt::check()?;
            let advance = self.cluster.advance();
            self.collect_losses();
            // The steps before a failure are the ones most worth having.
            let collected = self.collect_steps();
            match advance.and_then(|advance| collected.map(|()| advance))? {
                Advance::Working(doing) => progress.show(&doing),
                Advance::AtRest(gathered) => break *gathered,
            }
        };
        progress.show("verifying");
        let losses = std::mem::take(&mut self.losses);
        let mut phase = Phase::verified(self.outcome.job, self.fault, losses, gathered);
        phase.total = self.began.elapsed();
        self.outcome.push(phase);
        if let Some(recorder) = &mut self.recorder {
            recorder.tell(&Event::Rest, &self.outcome);
        }
        Ok(self.outcome.last())
    }

    /// Applies a fault to a cluster that has settled.
    pub(crate) fn apply(&mut self, fault: Fault) -> Result<()> {
        interrupt::check()?;
        self.collect_steps()?;
        if let Some(recorder) = &mut self.recorder {
            recorder.tell(&Event::Fault(fault), &self.outcome);
            recorder.switch(&mut *self.cluster)?;
        }
        (self.began, self.fault) = (Instant::now(), Some(fault));
        self.cluster.apply(fault)
    }

    /// For a cluster that has settled. Returns whether it has lost a machine, and must settle again.
    pub(crate) fn check_health(&mut self) -> Result<bool> {
        (self.began, self.fault) = (Instant::now(), None);
        self.cluster.check_health()?;
        self.collect_losses();
        self.collect_steps().map(|()| !self.losses.is_empty())
    }

    /// Takes the cluster down.
    pub(crate) fn finish(self) -> Outcome<'j> {
        self.outcome
    }
}
