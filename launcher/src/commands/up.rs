//! `launcher up`: a cluster that stays up, and a console for faults.

use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::output::console::Console;
use crate::output::page::server;
use crate::terminal::exit;

const EXAMPLES: &str = "\
The console takes one fault a line, and also `tree`, `help` and `quit`. The cluster is taken down
when standard input ends or, with --web, only by `quit` or Ctrl-C.

Examples:
  launcher up grid:3x3 -a collin-dolev-dfs
  launcher up grid:4x4 -a stabilizing-bfs --web
  printf 'kill 4\\ncut 0 1\\n' | launcher up grid:3x3 -a stabilizing-bfs --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct Args {
    /// Serve a live view on this machine, where a click kills a node or cuts a link
    #[arg(long)]
    web: bool,

    /// The live view's port [default: any that is free]
    #[arg(long, requires = "web")]
    port: Option<u16>,

    #[command(flatten)]
    run: super::run::Options,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        ensure!(
            self.run.job.topology.topology != "-",
            "`up` reads faults from standard input, so the topology cannot be `-`"
        );
        let job = self.run.load()?;
        let faults = self.run.faults(&job)?;
        let mut sinks = self.run.sinks(&job)?;
        let mut web = None;
        if self.web {
            let (server, feed) = server::serve(&job, self.run.backend.backend.name(), self.port.unwrap_or(0))
                .map_err(exit::as_refusal)?;
            sinks.push(feed);
            web = Some(server);
        }
        let mut session = self.run.start(&job, sinks)?;
        web.iter().for_each(|web| say!("Live view: {}\n", web.url));
        let console = Console { web: web.as_ref(), json: self.run.json };
        let ran = console.run(&mut session, faults);
        let written = session.write_files(&ran);
        let outcome = session.finish();
        let printed = console.conclude(&outcome);
        exit::both(written, exit::both(ran, printed)).map(|()| exit::of_verdict(outcome.passed()))
    }
}
