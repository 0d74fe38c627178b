//! A project that the user starts, with `docker compose up` or `docker stack deploy`.

mod compose_file;
mod plain_toml;

use std::path::Path;

use anyhow::Result;
use compose_file::{Build, CONTEXT, ComposeFile, Configs, Keying, SHARED};
use plain_toml::plain_toml;
use spanlab_node::Key;

use super::capacity::warn_of_arp_overflow;
use super::docker::ENGINE_TIME;
use super::names::{FILE, KEY_SECRET, KEY_VARIABLE};
use super::network::{DEFAULT_PREFIX, Network};
use super::placement::{Packing, Placement};
use super::program_image::ProgramImage;
use super::{config_files, image};
use crate::cluster::lab::KEY_FILE;
use crate::job::NodeArgs;
use crate::system;
use crate::terminal::words::count;
use crate::terminal::{files, folder};
use spanlab_study::job::Job;

/// The configs that stand in the Compose file, which then needs nothing mounted. Linux allows 128 KiB
/// per environment variable and usually 2 MiB in all, and the verifier is given every one.
const INLINE_CONFIG_BYTES: usize = 128_000;
const INLINE_BYTES: usize = 1_000_000;

/// Where a project will run is not known. One that must be packed is packed for so many machines.
const MACHINES: usize = 4;

pub(crate) struct Standalone<'a> {
    pub(crate) out: &'a Path,
    pub(crate) nodes: NodeArgs,
    pub(crate) packing: Packing,
    /// An image that exists, so that the project builds none.
    pub(crate) image: Option<&'a str>,
    /// For a user's program: the image to build on.
    pub(crate) base_image: Option<&'a str>,
    /// Whether it is the project of deploy/, which holds no binary and no key.
    pub(crate) for_deploy: bool,
}

impl Standalone<'_> {
    /// Returns the number of containers with nodes in them.
    pub(crate) fn write(&self, job: &Job) -> Result<usize> {
        let placement = Placement::new(job, self.packing, &Network::bridge(MACHINES), 1)?;
        let program = ProgramImage::of(job, self.base_image, self.image.is_some())?;
        let (containers, (image, build)) = (placement.containers.len(), self.image()?);
        warn_of_arp_overflow(job, &placement);
        if containers > Network::overlay(DEFAULT_PREFIX, 1).containers {
            let containers = count(containers, "container");
            say!(
                "note: {containers} are too many for a swarm's usual overlay network; see --nodes-per-container"
            );
        }
        folder::write(self.out, |draft| {
            if let Build::Binaries = build {
                image::write_context(&draft.join(CONTEXT), program.as_ref())?;
            }
            let services = placement.services();
            let configs = self.configs(job, &placement, draft)?;
            let file = ComposeFile { job, image: &image, build, keying: self.keying(), services, configs };
            files::write(&draft.join(FILE), file.yaml())?;
            if self.for_deploy { Ok(()) } else { self.write_settings(containers, draft) }
        })
        .map(|()| containers)
    }

    /// Writes them to files, unless they can stand in the Compose file.
    fn configs(&self, job: &Job, placement: &Placement, draft: &Path) -> Result<Configs> {
        let key_file = match self.keying() {
            Keying::None => None,
            Keying::VariableOrSecret => Some(KEY_SECRET.into()),
            Keying::MadeAtStart => Some(format!("{SHARED}/{KEY_FILE}").into()),
        };
        let services = placement.services();
        let config =
            |node| plain_toml(&placement.config(job, node, self.nodes.pace, key_file.clone(), &services));
        let configs: Vec<_> = (0..placement.places.len()).map(config).collect();
        let sizes = || configs.iter().map(String::len);
        if configs.len() == services.len()
            && sizes().all(|size| size <= INLINE_CONFIG_BYTES)
            && sizes().sum::<usize>() <= INLINE_BYTES
        {
            return Ok(Configs::Inline(configs));
        }
        let folder = draft.join(config_files::FOLDER);
        files::create_folder(&folder)?;
        let written = placement.containers.iter().map(|container| {
            let own: Vec<_> = container.nodes.iter().map(|&node| configs[node].as_str()).collect();
            config_files::write(&folder, &container.service, &own)
        });
        written.collect::<Result<_>>().map(Configs::Files)
    }

    fn keying(&self) -> Keying {
        match () {
            () if self.for_deploy => Keying::MadeAtStart,
            () if self.nodes.no_key => Keying::None,
            () => Keying::VariableOrSecret,
        }
    }

    fn image(&self) -> Result<(String, Build<'static>)> {
        Ok(match self.image {
            Some(name) => (name.into(), Build::Nothing),
            None if self.for_deploy => (image::NAME.into(), Build::Source(Path::new(".."))),
            // Compose would take the image of an earlier version of the program for this one.
            None if self.base_image.is_some() => {
                (format!("{}-{:08x}", image::NAME, fastrand::u32(..)), Build::Binaries)
            }
            None if system::IS_LINUX => (image::name_of_this_build()?, Build::Binaries),
            None => (image::name_of_this_build()?, Build::Source(image::checkout()?)),
        })
    }

    /// Compose reads `.env` by itself, and Swarm takes the key's own file as a secret.
    fn write_settings(&self, containers: usize, draft: &Path) -> Result<()> {
        let mut settings = format!(
            "# Compose v1 needs two workers per service, or it may wait for ever.\n\
             COMPOSE_PARALLEL_LIMIT={}\nCOMPOSE_HTTP_TIMEOUT={}\n",
            2 * (containers + 1),
            ENGINE_TIME.as_secs(),
        );
        if !self.nodes.no_key {
            let key = Key::generate()?;
            key.save(&draft.join(KEY_FILE))?;
            settings += &format!("{KEY_VARIABLE}={}\n", key.digits());
            files::write(&draft.join(".gitignore"), format!("/.env\n/{KEY_FILE}\n"))?;
        }
        files::write_private(&draft.join(".env"), &settings)
    }
}
