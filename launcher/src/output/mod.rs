//! All that is made from a run: reports, traces, pictures, the page and the console.
//!
//! A file is a [`Sink`], which hears the run's events and is written when the run ends.

pub(crate) mod console;
pub(crate) mod costs;
pub(crate) mod kits;
mod log_file;
pub(crate) mod page;
pub(crate) mod picture;
pub(crate) mod report;
pub(crate) mod story;

use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Result, ensure};
use log_file::LogFile;
use picture::Drawing;
use spanlab_study::events::Sink;
use spanlab_study::report::shiviz::{self, SHIVIZ_BYTES, SHIVIZ_NODES};
use spanlab_study::report::trace;

use crate::job::OnRealNodes;
use crate::terminal::target::Targets;
use spanlab_study::job::Job;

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
    pub(crate) fn sinks<'j>(
        &self,
        job: &'j Job,
        mut targets: Targets,
        backend: &str,
    ) -> Result<Vec<Box<dyn Sink + 'j>>> {
        let html = targets.claim_if_given("--html", &self.html)?;
        let svg = targets.claim_if_given("--svg", &self.svg)?;
        let dot = targets.claim_if_given("--dot", &self.dot)?;
        let trace = targets.claim_if_given("--trace", &self.trace)?;
        let shiviz = targets.claim_if_given("--shiviz", &self.shiviz)?;

        let mut sinks: Vec<Box<dyn Sink>> = Vec::new();
        if let Some(target) = shiviz {
            ensure!(
                job.topology.graph.node_count() <= SHIVIZ_NODES,
                "--shiviz takes at most {SHIVIZ_NODES} nodes, since each line holds a clock for all; use --trace"
            );
            let mut log = shiviz::Log::new(job, job.safe_names());
            let file = LogFile::new(target, shiviz::HEADER, move |event, _| log.line(event))?;
            let warning = format!(
                "ShiViz is slow to open a log of over {} MiB, and twice the size takes four times as long; \
                 try a smaller run, or --html",
                SHIVIZ_BYTES >> 20
            );
            sinks.push(Box::new(file.warning_above(SHIVIZ_BYTES, warning)));
        }
        if let Some(target) = trace {
            let header = trace::header(job, backend).to_string();
            sinks.push(Box::new(LogFile::new(target, &header, |event, outcome| {
                Some(trace::line(event, outcome))
            })?));
        }
        if let Some(target) = dot {
            sinks.push(picture::dot_file(target));
        }
        if html.is_some() || svg.is_some() {
            let drawing = Rc::new(Drawing::of(&job.topology)?);
            if let Some(target) = html {
                sinks.push(Box::new(page::Replay::new(target, drawing.clone())));
            }
            if let Some(target) = svg {
                sinks.push(picture::svg_file(target, drawing));
            }
        }
        Ok(sinks)
    }
}
