//! `launcher compose`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use spanlab_node::Key;

use super::configs::FolderArgs;
use crate::backend::Backend;
use crate::containers::inside::KEY_VARIABLE;
use crate::containers::project::{Build, CONTEXT, FILE, KEY_FILE, Keying, Project, Purpose};
use crate::containers::{ensure_room, image, warn_of_arp_overflow};
use crate::files;
use crate::limits::ENGINE_TIME;
use crate::words::{count, shell_word};

const EXAMPLES: &str = "\
Examples:
  launcher compose grid:3x4 -a layered-bfs --out grid
  launcher compose network.gml --image registry.example.org/spanlab:1 --out stack";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    folder: FolderArgs,

    /// Use this image from `launcher image`, and build none
    #[arg(long, value_name = "NAME", value_parser = image::parse_name)]
    image: Option<String>,

    /// Write the project of deploy/, which holds no binary and no key
    #[arg(long, hide = true, conflicts_with_all = ["image", "no_key"])]
    for_deploy: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<ExitCode> {
        let job = self.folder.job.load()?;
        ensure_room(&job, Backend::Compose)?;
        let (keying, (name, build)) = (self.keying(), self.image()?);
        let project = Project::new(&job, self.folder.nodes.pace, keying)?;
        warn_of_arp_overflow(&job);
        files::create_empty_folder(&self.folder.out)?;
        if let Build::Binaries = build {
            image::write_context(&self.folder.out.join(CONTEXT))?;
        }
        files::write(&self.folder.out.join(FILE), project.yaml(&name, &Purpose::Standalone(build)))?;
        let nodes = job.topology.graph.node_count();
        if !self.for_deploy {
            self.write_settings(nodes)?;
        }
        files::print(&format!(
            "Wrote a project of {} and a verifier. Start it, with `docker compose` or `docker-compose`:\n  \
             cd {} && docker-compose up --exit-code-from verifier\n",
            count(nodes, "node"),
            shell_word(&self.folder.out),
        ))?;
        Ok(ExitCode::SUCCESS)
    }

    fn keying(&self) -> Keying {
        match () {
            () if self.for_deploy => Keying::MadeAtStart,
            () if self.folder.nodes.no_key => Keying::None,
            () => Keying::VariableOrSecret,
        }
    }

    fn image(&self) -> Result<(String, Build<'static>)> {
        Ok(match &self.image {
            Some(name) => (name.clone(), Build::Nothing),
            None if self.for_deploy => (image::NAME.into(), Build::Source(Path::new(".."))),
            None if image::IS_LINUX => (image::name_of_this_build()?, Build::Binaries),
            None => (image::name_of_this_build()?, Build::Source(image::checkout()?)),
        })
    }

    /// Compose reads `.env` by itself, and Swarm takes the key's own file as a secret.
    fn write_settings(&self, nodes: usize) -> Result<()> {
        let mut settings = format!(
            "# Compose v1 needs two workers per service, or it may wait for ever.\n\
             COMPOSE_PARALLEL_LIMIT={}\nCOMPOSE_HTTP_TIMEOUT={}\n",
            2 * (nodes + 1),
            ENGINE_TIME.as_secs(),
        );
        if !self.folder.nodes.no_key {
            let key = Key::generate()?;
            key.save(&self.folder.out.join(KEY_FILE))?;
            settings += &format!("{KEY_VARIABLE}={}\n", key.digits());
            files::write(&self.folder.out.join(".gitignore"), format!("/.env\n/{KEY_FILE}\n"))?;
        }
        files::write_private(&self.folder.out.join(".env"), &settings)
    }
}
