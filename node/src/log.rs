//! Log lines on standard error: `14:03:07.215 [b] received DISCOVER from a`. The time is UTC.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

/// What follows the time in every line that this node logs.
pub fn log_prefix(id: &str) -> String {
    format!("[{id}] ")
}

struct Line(String);

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static> FormatEvent<S, N>
    for Line
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut to: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let (seconds, millis) = (now.as_secs(), now.subsec_millis());
        let severity = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        };
        let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
        write!(to, "{hour:02}:{minute:02}:{second:02}.{millis:03} {}{severity}", self.0)?;
        context.format_fields(to.by_ref(), event)?;
        writeln!(to)
    }
}

/// INFO is the node's life, DEBUG adds each message, and TRACE adds refreshes.
pub(crate) fn init(id: &str, level: Level) {
    let builder = tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr);
    builder.log_internal_errors(false).event_format(Line(log_prefix(id))).init();
    // The launcher finds a dead node's last words by their prefix.
    std::panic::set_hook(Box::new(|panic| tracing::error!("{}", panic.to_string().replace('\n', " "))));
}
