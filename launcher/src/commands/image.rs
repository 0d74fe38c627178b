//! `launcher image`.

use std::process::ExitCode;

use anyhow::Result;

use crate::cluster::containers::image;
use crate::cluster::containers::program_image::ProgramImage;
use crate::terminal::files;

const EXAMPLES: &str = "\
On Linux it is made of this launcher and its libraries, and needs no registry.

Examples:
  launcher image
  launcher image registry.example.org/spanlab:1 && docker push registry.example.org/spanlab:1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Its name. The default is what deploy/docker-compose.yml looks for
    #[arg(default_value = image::NAME, value_parser = image::parse_name)]
    name: String,

    /// Build it on this image, with the files of --program
    #[arg(long, value_name = "NAME", value_parser = image::parse_name, requires = "program")]
    base_image: Option<String>,

    /// The command that the nodes will run
    #[arg(long, value_name = "CMD", requires = "base_image")]
    program: Option<String>,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let program = self.base_image.as_ref().zip(self.program.as_ref());
        let program = program.map(|(base, command)| ProgramImage::new(base, command)).transpose()?;
        image::build(&self.name, program.as_ref())?;
        files::print(&format!("Built {}.\n", self.name)).map(|()| ExitCode::SUCCESS)
    }
}
