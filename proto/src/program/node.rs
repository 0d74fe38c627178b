//! One node of a user's program that runs once.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde_json::json;

use super::answer::UserMessage;
use super::asker::Asker;
use super::{ABOUT, Answer};
use crate::guide::Guide;
use crate::model::{About, Event, Knowledge, Machine, Message, NodeOutput, Outbox, Port, StepFailure};
use crate::stuck::Stuck;
use crate::trace::Variables;

#[derive(Clone, Debug)]
pub(crate) struct UserNode {
    asker: Asker,
    /// The last answer, which holds the state. `None` until `init` has been answered.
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

    fn init(&self) -> Result<Accepted, Stuck> {
        self.asker.ask("init", format_args!(""), format_args!("on init"), |answer| {
            let (answer, sends) = self.accept(answer)?;
            if !sends.is_empty() {
                return Err("`init` may not send. The root sends first, on `start`, and messages wake the others".into());
            }
            if output_of(&answer).is_some_and(|output| output.father.is_some()) {
                return Err("it names a father before any message has arrived. A node can learn its father only from messages".into());
            }
            Ok((answer, sends))
        })
    }

    fn start(&self) -> Result<Accepted, Stuck> {
        let accept = |answer| self.accept(answer);
        self.asker.ask(
            "start",
            format_args!(r#","state":{}"#, self.state()),
            format_args!("on start"),
            accept,
        )
    }

    fn receive(&self, from: Port, message: &UserMessage) -> Result<Accepted, Stuck> {
        let from = &self.asker.node.neighbors[from as usize];
        let body = message.body.text();
        self.asker.ask(
            "message",
            format_args!(r#","from":{},"message":{body},"state":{}"#, json!(from), self.state()),
            format_args!("on {} from {from}", message.kind()),
            |answer| self.accept(answer),
        )
    }
}

type Accepted = (Arc<Answer>, Vec<(Port, UserMessage)>);

fn output_of(answer: &Answer) -> Option<&NodeOutput> {
    answer.output.get()?.as_ref().ok()
}

impl Machine for UserNode {
    const ABOUT: About = ABOUT;
    const GUIDE: &'static Guide = &Guide::NONE;

    type Message = UserMessage;

    fn new(knowledge: &Knowledge) -> Self {
        UserNode { asker: Asker::new(knowledge), answer: None }
    }

    fn step(&mut self, event: Event<UserMessage>, out: &mut Outbox<UserMessage>) -> Result<(), StepFailure> {
        let (answer, sends) = match event {
            Event::Init => self.init()?,
            Event::Start => self.start()?,
            Event::Message(from, message) => self.receive(from, &message)?,
            Event::Idle(_) | Event::Tick | Event::Scramble(_) => return Ok(()),
        };
        self.answer = Some(answer);
        for (port, message) in sends {
            out.send(port, message);
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.asker.node.is_root && self.answer.as_ref().is_some_and(|answer| answer.has_terminated)
    }

    fn output(&self) -> NodeOutput {
        self.answer.as_deref().and_then(output_of).cloned().unwrap_or_default()
    }

    fn variables(&self, show: &mut Variables) {
        let Some(answer) = &self.answer else { return };
        super::marks::show_state(&answer.state, &self.asker.node.neighbors, show);
        for line in &answer.log {
            show.printed(line);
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
