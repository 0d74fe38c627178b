//! Log lines on standard error: `14:03:07.215 [b] received DISCOVER from a`. The time is UTC.

use std::fmt::{Debug, Write as _};
use std::io::{IsTerminal, Write as _};
use std::time::UNIX_EPOCH;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

/// What follows the time in every line that this node logs.
pub fn log_prefix(id: &str) -> String {
    format!("[{id}] ")
}

/// A node has no spans, and tracing-subscriber's table for them would be an eighth of its memory.
struct Log {
    prefix: String,
    level: Level,
    has_color: bool,
}

impl Log {
    fn line(&self, event: &Event) -> String {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default();
        let seconds = now.as_secs();
        let millis = now.subsec_millis();
        let hour = seconds / 3600 % 24;
        let minute = seconds / 60 % 60;
        let second = seconds % 60;
        let severity = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        };
        let mut line = format!("{hour:02}:{minute:02}:{second:02}.{millis:03} {}{severity}", self.prefix);
        event.record(&mut |_: &Field, words: &dyn Debug| write!(line, "{words:?}").unwrap_or_default());
        // A peer's words must neither forge a line nor drive the terminal.
        let line = line.replace(char::is_control, " ");
        (if self.has_color { colored_log_line(&line) } else { line }) + "\n"
    }
}

/// Whether logs on standard error are to have colour. See <https://no-color.org>.
pub fn logs_have_color() -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    // Windows Terminal sets no TERM.
    let takes_codes = variable("TERM").map_or(variable("WT_SESSION").is_some(), |name| name != "dumb");
    variable("NO_COLOR").is_none() && takes_codes && std::io::stderr().is_terminal()
}

/// A line of the log with a faint time, a colour for each node, and a bold severity.
pub fn colored_log_line(line: &str) -> String {
    let parts = line.split_once(" [").and_then(|(time, rest)| Some((time, rest.split_once("] ")?)));
    let Some((time, (id, words))) = parts else { return line.into() };
    // Green, yellow, blue, magenta or cyan. Red is for errors.
    let hue = 32 + id.bytes().map(u32::from).sum::<u32>() % 5;
    let words = match words.split_once(':') {
        Some(("error", rest)) => format!("\x1b[1;31merror\x1b[0m:{rest}"),
        Some(("warning", rest)) => format!("\x1b[1;33mwarning\x1b[0m:{rest}"),
        _ => words.into(),
    };
    format!("\x1b[2m{time}\x1b[0m \x1b[{hue}m[{id}]\x1b[0m {words}")
}

impl Subscriber for Log {
    fn enabled(&self, metadata: &Metadata) -> bool {
        *metadata.level() <= self.level
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(self.level.into())
    }

    /// In one write, since many nodes share the file.
    fn event(&self, event: &Event) {
        let _ = std::io::stderr().write_all(self.line(event).as_bytes());
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

/// INFO is the node's life, DEBUG adds each message, and TRACE adds refreshes.
pub(crate) fn init(id: &str, level: Level) {
    let log = Log { prefix: log_prefix(id), level, has_color: logs_have_color() };
    tracing::subscriber::set_global_default(log).expect("a process runs one node");
    // The launcher finds a dead node's last words by their prefix.
    std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
}
