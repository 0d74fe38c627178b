//! The answers that a program gives. docs/programs.md is the reference.

use std::fmt::{self, Display};
use std::sync::{Mutex, OnceLock};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, json};

use super::json::{Json, id, shortened, shown};
use crate::Id;
use crate::model::Message;
use crate::model::NodeOutput;

/// The longest state, and the longest message.
const STATE_BYTES: usize = 1 << 20;
const MESSAGE_BYTES: usize = 256 << 10;

/// The most kinds of message, and the longest name of one.
const KINDS: usize = 256;
const KIND_CHARS: usize = 64;

/// The most of a program's own error that a failure repeats.
const ERROR_CHARS: usize = 4000;

/// A program's reply to one event.
#[derive(Debug)]
pub struct Answer {
    pub(super) state: Json,
    pub(super) sends: Vec<(Id, UserMessage)>,
    pub(super) has_terminated: bool,
    pub(super) log: Vec<String>,
    /// What the state says of the tree, once the node that asked has read it.
    pub(super) output: OnceLock<Result<NodeOutput, String>>,
}

impl Answer {
    /// Reads a reply, less its `reply` key. `log` is what else the program printed during the step.
    pub fn parse(mut reply: Map<String, Value>, log: Vec<String>) -> Result<Answer, String> {
        if let Some(error) = reply.get("error").filter(|error| !error.is_null()) {
            let text = error.as_str().map_or_else(|| error.to_string(), Into::into);
            let printed = log.iter().map(|line| format!("\nIt printed: {line}")).collect::<String>();
            return Err(shortened(text.trim_end(), ERROR_CHARS) + &printed);
        }
        let state = reply.remove("state");
        let sends = reply.remove("send");
        let _ = reply.remove("error");
        if let Some(key) = reply.keys().next() {
            return Err(format!(
                "a reply may hold `reply`, `state`, `send` and `error`, but this one has {key:?}"
            ));
        }
        let state = object(state, "the reply's `state`")?;
        let has_terminated = match state.get("terminated") {
            None | Some(Value::Null) => false,
            Some(Value::Bool(terminated)) => *terminated,
            Some(other) => {
                return Err(format!("`terminated` must be true or false, but it is {}", shown(other)));
            }
        };
        let sends = match sends {
            None | Some(Value::Null) => Vec::new(),
            Some(Value::Array(sends)) => sends.into_iter().map(send).collect::<Result<_, _>>()?,
            Some(other) => return Err(format!("`send` must be a list, but it is {}", shown(&other))),
        };
        Ok(Answer {
            state: bounded(state, STATE_BYTES, "state")?,
            sends,
            has_terminated,
            log,
            output: OnceLock::new(),
        })
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let sends =
            self.sends.iter().map(|(_, message)| size_of::<(Id, UserMessage)>() + message.body.text().len());
        size_of::<Answer>()
            + self.state.text().len()
            + sends.chain(self.log.iter().map(String::len)).sum::<usize>()
    }

    /// What the program printed during the step.
    pub fn log(&self) -> &[String] {
        &self.log
    }
}

/// The state and the sends, in one spelling. What was printed is no part of an answer.
impl Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let send = |(to, message): &(Id, UserMessage)| {
            format!(r#"{{"to":{},"message":{}}}"#, json!(to), message.body.text())
        };
        let sends: Vec<_> = self.sends.iter().map(send).collect();
        write!(f, r#"{{"state":{},"send":[{}]}}"#, self.state.text(), sends.join(","))
    }
}

fn object(value: Option<Value>, what: &str) -> Result<Map<String, Value>, String> {
    match value {
        Some(Value::Object(object)) => Ok(object),
        Some(other) => Err(format!("{what} must be a JSON object, but it is {}", shown(&other))),
        None => Err(format!("{what} is missing")),
    }
}

fn bounded(object: Map<String, Value>, most: usize, what: &str) -> Result<Json, String> {
    let json = Json::new(object);
    match json.text().len() {
        bytes if bytes <= most => Ok(json),
        bytes => Err(format!(
            "the {what} takes {bytes} bytes, but may take at most {most}. Does it grow with every step?"
        )),
    }
}

fn send(entry: Value) -> Result<(Id, UserMessage), String> {
    let mut entry = object(Some(entry), "each entry of `send`")?;
    let to = entry.remove("to");
    let message = entry.remove("message");
    if let Some(key) = entry.keys().next() {
        return Err(format!("an entry of `send` holds `to` and `message`, but this one has {key:?}"));
    }
    let to = to.unwrap_or_default();
    let to = id(&to).ok_or_else(|| format!("`to` must be a neighbor's id, but it is {}", shown(&to)))?;
    Ok((to, UserMessage::new(object(message, "the `message` of a send")?)?))
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct UserMessage {
    #[serde(skip)]
    kind: &'static str,
    pub(super) body: Json,
}

impl UserMessage {
    fn new(object: Map<String, Value>) -> Result<UserMessage, String> {
        let kind = match object.get("kind") {
            Some(Value::String(kind)) if (1..=KIND_CHARS).contains(&kind.chars().count()) => intern(kind)?,
            Some(other) => {
                return Err(format!(
                    "a message's `kind` must be text of 1 to {KIND_CHARS} characters, but it is {}",
                    shown(other)
                ));
            }
            None => return Err("a message needs a `kind`, such as \"DISCOVER\"".into()),
        };
        Ok(UserMessage { kind, body: bounded(object, MESSAGE_BYTES, "message")? })
    }
}

/// Kinds are counted under names that last as long as the process, so there may be only so many.
fn intern(kind: &str) -> Result<&'static str, String> {
    static KNOWN: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().expect("nothing panics while holding it");
    if let Some(&same) = known.iter().find(|&&name| name == kind) {
        return Ok(same);
    } else if known.len() == KINDS {
        return Err(format!(
            "there are more than {KINDS} kinds of message. Put what varies in a field of its own, not in `kind`"
        ));
    }
    known.push(Box::leak(kind.into()));
    Ok(known[known.len() - 1])
}

impl<'de> Deserialize<'de> for UserMessage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<UserMessage, D::Error> {
        UserMessage::new(Json::deserialize(deserializer)?.object()).map_err(D::Error::custom)
    }
}

impl Message for UserMessage {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn fields(&self) -> String {
        let others = self.body.fields().filter(|(key, _)| key != "kind");
        others.map(|(key, value)| format!("{key} {value}")).collect::<Vec<_>>().join(", ")
    }
}
