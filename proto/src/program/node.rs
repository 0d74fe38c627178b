//! One node of a user's program that runs once.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use serde_json::json;

use super::answer::UserMessage;
use super::asker::Asker;
use super::{ABOUT, Answer, Host};
use crate::algorithm::{Algorithm, Message, Outbox};
use crate::sim::Stuck;
use crate::trace::Variables;
use crate::{About, Local, Output, Port, Unexpected};

#[derive(Clone, Debug)]
pub(crate) struct UserNode {
    asker: Asker,
    /// The last answer, which holds the state. `None` until the node is loaded.
    answer: Option<Arc<Answer>>,
}

impl UserNode {
    fn state(&self) -> &str {
        self.answer.as_ref().map_or("{}", |answer| answer.state.text())
    }

    /// Checks an answer, and returns it with its messages by port.
    fn accept(&self, answer: Arc<Answer>) -> Result<Accepted, String> {
        let node = &self.asker.node;
        let sends =
            answer.sends.iter().map(|(to, message)| Ok((node.port(to, "it sends to")?, message.clone())));
        let sends = sends.collect::<Result<_, String>>()?;
        // An answer is remembered by its event, which names the node. So this is worked out only once.
        answer.output.get_or_init(|| node.output(&answer.state)).as_ref()?;
        Ok((answer, sends))
    }

    fn take(&mut self, accepted: Option<Accepted>, out: &mut Outbox<UserMessage>) {
        if let Some((answer, sends)) = accepted {
            self.answer = Some(answer);
            sends.into_iter().for_each(|(port, message)| out.send(port, message));
        }
    }
}

type Accepted = (Arc<Answer>, Vec<(Port, UserMessage)>);

fn output_of(answer: &Answer) -> Option<&Output> {
    answer.output.get()?.as_ref().ok()
}

impl Algorithm for UserNode {
    const ABOUT: About = ABOUT;

    type Message = UserMessage;

    fn new(local: &Local) -> Self {
        UserNode { asker: Asker::new(local), answer: None }
    }

    fn load(&mut self, host: &Rc<Host>) {
        self.asker.host = Some(host.clone());
        let accepted = self.asker.ask("init", format_args!(""), format_args!("on init"), |answer| {
            let (answer, sends) = self.accept(answer)?;
            if !sends.is_empty() {
                Err("`init` may not send. The root sends first, on `start`, and messages wake the others".into())
            } else if output_of(&answer).is_some_and(|output| output.father.is_some()) {
                Err("it names a father before any message has arrived. A node can learn its father only from messages".into())
            } else {
                Ok(answer)
            }
        });
        self.answer = accepted;
    }

    fn take_failure(&self) -> Option<Stuck> {
        self.asker.take_failure()
    }

    fn on_start(&mut self, out: &mut Outbox<UserMessage>) {
        let accept = |answer| self.accept(answer);
        let accepted = self.asker.ask(
            "start",
            format_args!(r#","state":{}"#, self.state()),
            format_args!("on start"),
            accept,
        );
        self.take(accepted, out);
    }

    fn on_message(
        &mut self,
        from: Port,
        message: UserMessage,
        out: &mut Outbox<UserMessage>,
    ) -> Result<(), Unexpected> {
        let from = &self.asker.node.neighbors[from as usize];
        let accepted = self.asker.ask(
            "message",
            format_args!(
                r#","from":{},"message":{},"state":{}"#,
                json!(from),
                message.body.text(),
                self.state()
            ),
            format_args!("on {} from {from}", message.kind()),
            |answer| self.accept(answer),
        );
        self.take(accepted, out);
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.asker.node.is_root && self.answer.as_ref().is_some_and(|answer| answer.has_terminated)
    }

    fn output(&self) -> Output {
        self.answer.as_deref().and_then(output_of).cloned().unwrap_or_default()
    }

    fn variables(&self, show: &mut Variables) {
        if let Some(answer) = &self.answer {
            super::marks::show_state(&answer.state, &self.asker.node.neighbors, show);
            answer.log.iter().for_each(|line| show.value(super::PRINTED, line));
        }
    }
}

impl PartialEq for UserNode {
    fn eq(&self, other: &Self) -> bool {
        self.asker == other.asker && self.state() == other.state()
    }
}

impl Eq for UserNode {}

impl Hash for UserNode {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.asker, self.state()).hash(hasher);
    }
}
