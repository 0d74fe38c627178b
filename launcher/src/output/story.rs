//! Repeats a run that a search found, to tell it and to write its page.

use std::rc::Rc;

use anyhow::Result;
use spanlab_study::events::Sink;
use spanlab_study::replay::Replay;
use spanlab_study::report::story::Story;

use super::page;
use super::picture::Drawing;
use crate::session::Session;
use crate::terminal::exit::ClusterFailed;
use crate::terminal::target::Target;

/// The story stops after so many deliveries.
pub(crate) fn retell(replay: &Replay, deliveries: u64, html: Option<Target>) -> Result<String> {
    let Replay { job, faults } = replay;
    let story = Story::until(replay, deliveries);
    let mut sinks: Vec<Box<dyn Sink>> = vec![Box::new(story.clone())];
    if let Some(target) = html {
        sinks.push(Box::new(page::Replay::new(target, Rc::new(Drawing::of(&job.topology)?))));
    }
    let mut session = Session::simulate(job, sinks)?;
    let ran = session.run(faults);
    session.write_files(&ran)?;
    // That it fails is what was found.
    ran.or_else(|error| if error.is::<ClusterFailed>() { Ok(()) } else { Err(error) }).map(|()| story.text())
}
