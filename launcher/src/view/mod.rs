//! Pictures, pages and logs of a run. Each is a [`Sink`] that writes its file when the run ends.

mod dot;
mod layout;
mod log;
pub(crate) mod page;
mod scene;
mod svg;
mod target;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, ensure};
pub(crate) use layout::Drawing;
use log::LogFile;
use scene::Scene;
pub(crate) use scene::WeakPoints;
use target::Target;
pub(crate) use target::Targets;

use crate::job::Job;
use crate::limits::SHIVIZ_NODES;
use crate::session::Outcome;
use crate::topology::Topology;
use crate::trace::{Sink, json, shiviz};

#[derive(clap::Args)]
#[command(next_help_heading = "Files to write")]
pub(crate) struct ViewArgs {
    /// A page that replays the run, step by step
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// The graph and its tree, as a picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// The graph and its tree, for Graphviz
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,

    /// Every step, as JSON lines
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Every step with its vector clock, for ShiViz
    #[arg(long, value_name = "FILE")]
    shiviz: Option<PathBuf>,
}

impl ViewArgs {
    /// Fails now, before any node starts, if a file could not be written at the end.
    /// `input` is the topology as the user gave it.
    pub(crate) fn sinks<'j>(
        &self,
        job: &'j Job,
        input: &str,
        backend: &str,
    ) -> Result<Vec<Box<dyn Sink + 'j>>> {
        let mut targets = Targets::besides(input);
        let mut claim =
            |flag, path: &Option<PathBuf>| path.as_ref().map(|path| targets.claim(flag, path)).transpose();
        let (html, svg, dot) =
            (claim("--html", &self.html)?, claim("--svg", &self.svg)?, claim("--dot", &self.dot)?);
        let (trace, shiviz) = (claim("--trace", &self.trace)?, claim("--shiviz", &self.shiviz)?);
        drop(targets);

        let mut sinks: Vec<Box<dyn Sink>> = Vec::new();
        if let Some(target) = shiviz {
            ensure!(
                job.topology.graph.node_count() <= SHIVIZ_NODES,
                "--shiviz takes at most {SHIVIZ_NODES} nodes, since each line holds a clock for all; use --trace"
            );
            let mut log = shiviz::Log::new(job);
            sinks.push(Box::new(LogFile::new(target, shiviz::HEADER, move |event, _| log.line(event))?));
        }
        if let Some(target) = trace {
            let header = json::header(job, backend).to_string();
            sinks.push(Box::new(LogFile::new(target, &header, |event, outcome| {
                Some(json::line(event, outcome))
            })?));
        }
        if let Some(target) = dot {
            sinks.push(Box::new(Picture(target, dot::draw)));
        }
        if html.is_some() || svg.is_some() {
            let drawing = Rc::new(Drawing::of(&job.topology)?);
            if let Some(target) = html {
                sinks.push(Box::new(page::Replay::new(target, drawing.clone())));
            }
            if let Some(target) = svg {
                sinks.push(Box::new(Picture(target, move |scene: &Scene| svg::draw(scene, &drawing))));
            }
        }
        Ok(sinks)
    }
}

/// Draws a topology that has not been run.
pub(crate) fn write_svg(topology: &Topology, input: &str, path: &Path) -> Result<()> {
    let target = Targets::besides(input).claim("--svg", path)?;
    target.write(svg::draw(&Scene::bare(topology), &Drawing::of(topology)?).as_bytes())
}

/// A still of the last phase.
struct Picture<F>(Target, F);

impl<F: Fn(&Scene) -> String> Sink for Picture<F> {
    fn finish(self: Box<Self>, outcome: &Outcome) -> Result<()> {
        let Picture(target, draw) = *self;
        if outcome.phases.is_empty() { Ok(()) } else { target.write(draw(&Scene::of(outcome)).as_bytes()) }
    }
}
