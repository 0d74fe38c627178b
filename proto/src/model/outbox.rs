//! The effects of a step: the messages that it sends, and what it says of itself.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Port;
use crate::trace::Remarks;

/// What travels between two nodes.
pub(crate) trait Message: Clone + Debug + Eq + Hash + Serialize + DeserializeOwned + 'static {
    /// The paper's name for it, in capitals. Reports count messages by kind.
    fn kind(&self) -> &'static str;

    /// Its fields in a few words, such as `layer 3`, for logs and the replay.
    fn fields(&self) -> String {
        String::new()
    }

    /// The size of its encoding.
    fn encoded_len(&self) -> usize {
        crate::wire::encoded_len(self)
    }
}

#[derive(Debug)]
pub(crate) struct Outbox<M> {
    /// In the order of sending.
    sends: Vec<(Port, M)>,
    /// `None` if nobody listens.
    remarks: Option<Box<Remarks>>,
}

impl<M> Outbox<M> {
    pub(crate) fn new() -> Self {
        Outbox::listened_to(false)
    }

    pub(crate) fn listened_to(keeps_remarks: bool) -> Self {
        Outbox { sends: Vec::new(), remarks: keeps_remarks.then(Box::default) }
    }

    pub(crate) fn keeps_remarks(&self) -> bool {
        self.remarks.is_some()
    }

    pub(crate) fn send(&mut self, to: Port, message: M) {
        self.sends.push((to, message));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.sends.is_empty()
    }

    pub(crate) fn sends(&self) -> impl Iterator<Item = &(Port, M)> {
        self.sends.iter()
    }

    pub(crate) fn retain(&mut self, is_sent: impl Fn(Port) -> bool) {
        self.sends.retain(|&(port, _)| is_sent(port));
    }

    pub(crate) fn drain(&mut self) -> impl Iterator<Item = (Port, M)> {
        self.sends.drain(..)
    }

    /// Forgets all that the last step did.
    pub(crate) fn clear(&mut self) {
        self.sends.clear();
        if let Some(remarks) = &mut self.remarks {
            remarks.clear();
        }
    }

    /// This step follows the rule of that name in the algorithm's guide.
    #[inline]
    pub(crate) fn rule(&mut self, name: &'static str) {
        if let Some(remarks) = &mut self.remarks {
            remarks.follow(name);
        }
    }

    /// This step begins a part of the whole run.
    pub(crate) fn phase(&mut self, name: impl Display) {
        if let Some(remarks) = &mut self.remarks {
            remarks.phase = Some(name.to_string());
        }
    }

    /// This step begins the strip of the layers after `base`, up to `top`.
    pub(crate) fn strip(&mut self, base: u32, top: u32) {
        if let Some(remarks) = &mut self.remarks {
            remarks.strip = Some((base, top));
        }
    }

    /// For an algorithm that runs another inside it.
    pub(crate) fn take_remarks_of<Inner>(&mut self, inner: &mut Outbox<Inner>) {
        if let (Some(own), Some(inner)) = (&mut self.remarks, &mut inner.remarks) {
            own.append(inner);
        }
    }

    pub(crate) fn remarks(&self) -> Remarks {
        self.remarks.as_deref().cloned().unwrap_or_default()
    }
}
