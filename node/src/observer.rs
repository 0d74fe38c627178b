//! Tells of the algorithm's steps: in words for the log, and as records for a replay.

use spanlab_proto::guide::REFRESH;
use spanlab_proto::trace::{Cause, Sent, Step};
use spanlab_proto::{Detail, Id, LocalLink, Port, Processor};
use tracing::{Level, debug, info, trace, warn};

use crate::recorder::Recorder;

pub(crate) struct Observer {
    pub(crate) recorder: Recorder,
    links: Vec<LocalLink>,
    /// Whether the node was in the tree and who its father was, when the log last said.
    told_place: (bool, Option<Port>),
    told_of_bound: bool,
}

impl Observer {
    pub(crate) fn new(links: Vec<LocalLink>) -> Observer {
        Observer { recorder: Recorder::default(), links, told_place: (false, None), told_of_bound: false }
    }

    /// If not, a step need not be described at all.
    pub(crate) fn is_watching(&self) -> bool {
        self.recorder.is_on || tracing::enabled!(Level::DEBUG)
    }

    pub(crate) fn neighbor(&self, port: Port) -> &Id {
        &self.links[port as usize].neighbor
    }

    pub(crate) fn tell_step(
        &mut self,
        processor: &dyn Processor,
        (stamp, cause): (u64, Cause),
        received: Option<Sent>,
        sends: Vec<Sent>,
    ) {
        received.inspect(|message| self.tell_message("received", message, "from"));
        self.tell_place(processor);
        sends.iter().for_each(|message| self.tell_message("sent", message, "to"));
        if self.recorder.is_on {
            let state = processor.state(&self.links);
            self.recorder.push(Step { time: stamp as f64 / 1e6, stamp, cause, sends, state });
        }
    }

    fn tell_message(&self, verb: &str, Sent { port, kind, fields }: &Sent, preposition: &str) {
        let neighbor = self.neighbor(*port);
        let colon = if fields.is_empty() { "" } else { ": " };
        if kind == REFRESH {
            trace!("{verb} {kind} {preposition} {neighbor}{colon}{fields}");
        } else {
            debug!("{verb} {kind} {preposition} {neighbor}{colon}{fields}");
        }
    }

    /// Says where the node stands in the tree, if that has changed.
    pub(crate) fn tell_place(&mut self, processor: &dyn Processor) {
        let output = processor.output();
        let place = (output.in_tree, output.father);
        if std::mem::replace(&mut self.told_place, place) != place {
            match place {
                (_, Some(father)) => info!("my father is {}", self.neighbor(father)),
                (true, None) => info!("I have no father"),
                (false, None) => info!("I have no way to the root"),
            }
        }
    }

    /// Junk paths overflow on their way out, so only a node at rest should ask this.
    pub(crate) fn tell_of_bound(&mut self, processor: &dyn Processor) {
        if let Some(Detail::BoundTooSmall(bound)) = processor.output().detail.as_deref()
            && !std::mem::replace(&mut self.told_of_bound, true)
        {
            warn!(
                "the tree is deeper than bound = {bound} allows; set it to the number of nodes, on every node"
            );
        }
    }
}
