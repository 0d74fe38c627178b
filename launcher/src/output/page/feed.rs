//! The recent events of a cluster, for any number of pages to follow at their own pace.

use std::convert::Infallible;
use std::time::Duration;

use axum::response::sse;
use futures_util::{Stream, stream};
use tokio::sync::watch;

use super::recording::PAGE_BYTES;
use spanlab_study::events::{Event, Sink};
use spanlab_study::outcome::Outcome;
use spanlab_study::report::trace;

/// Events in one message to a live page.
const FEED_BATCH: usize = 2_000;

/// Lets the lines of one round of draining gather, so that they travel together.
const GATHERING: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct History {
    /// Grows whenever old lines are dropped. A page then starts afresh.
    generation: u64,
    lines: Vec<String>,
    bytes: usize,
}

impl History {
    fn push(&mut self, line: String) {
        self.bytes += line.len();
        self.lines.push(line);
    }
}

pub(super) struct Feed {
    history: watch::Sender<History>,
    /// Whether the present phase has too many steps to show.
    has_gap: bool,
}

impl Feed {
    pub(super) fn new() -> (Feed, watch::Receiver<History>) {
        let (history, reader) = watch::channel(History::default());
        (Feed { history, has_gap: false }, reader)
    }
}

impl Sink for Feed {
    fn wants_steps(&self) -> bool {
        !self.has_gap
    }

    fn hear(&mut self, event: &Event, outcome: &Outcome) {
        let bytes = self.history.borrow().bytes;
        let event = match event {
            Event::Step(_) | Event::Gap if self.has_gap => return,
            Event::Step(_) if bytes > PAGE_BYTES => &Event::Gap,
            event => event,
        };
        self.history.send_modify(|history| {
            if matches!(event, Event::Fault(_)) && bytes > PAGE_BYTES / 2 {
                *history = History { generation: history.generation + 1, ..History::default() };
                history.push(trace::line(&Event::Rest, outcome));
            }
            history.push(trace::line(event, outcome));
        });
        self.has_gap = matches!(event, Event::Gap) || (self.has_gap && matches!(event, Event::Rest));
    }
}

/// The whole history and then each addition, as arrays of events. One named `reset` replaces all
/// that came before it.
pub(super) fn follow(
    history: watch::Receiver<History>,
) -> impl Stream<Item = Result<sse::Event, Infallible>> {
    stream::unfold((history, None, 0), |(mut reader, generation, sent)| async move {
        let has_news =
            |history: &History| Some(history.generation) != generation || history.lines.len() > sent;
        if !has_news(&reader.borrow()) {
            reader.wait_for(has_news).await.ok()?;
            tokio::time::sleep(GATHERING).await;
        }
        let history = reader.borrow();
        let (name, from) = if Some(history.generation) == generation { ("more", sent) } else { ("reset", 0) };
        let generation = Some(history.generation);
        let to = history.lines.len().min(from + FEED_BATCH);
        let event =
            sse::Event::default().event(name).data(format!("[{}]", history.lines[from..to].join(",")));
        drop(history);
        Some((Ok(event), (reader, generation, to)))
    })
}
