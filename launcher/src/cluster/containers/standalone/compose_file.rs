//! The Compose file of a project: a service for each container, whose nodes start by themselves, and a
//! verifier that reports.

use std::path::Path;

use serde_json::Value;

use crate::cluster::containers::config_files;
use crate::cluster::containers::contents::USER;
use crate::cluster::containers::environment::{
    CONFIG_VARIABLE, TASK_VARIABLE, TOPOLOGY_VARIABLE, config_variable,
};
use crate::cluster::containers::image::SOURCE_DOCKERFILE;
use crate::cluster::containers::project::{DEPLOY, Yaml, key_from_environment};
use crate::cluster::lab::KEY_FILE;
use spanlab_study::job::Job;

/// The `--timeout` of the verifier, which may start long before the nodes.
const VERIFIER_SECONDS: u32 = 120;

/// The folder of a project that holds what its image is built from.
pub(super) const CONTEXT: &str = "image";

/// Where the containers of [`Keying::MadeAtStart`] share the key.
pub(super) const SHARED: &str = "/run/shared";

/// How the key gets into the containers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keying {
    None,
    /// Compose reads a variable from `.env`, and Swarm takes the key's file as a secret.
    VariableOrSecret,
    /// The first container to start makes one, in memory that all share.
    MadeAtStart,
}

pub(super) enum Build<'a> {
    /// The image exists, here or in a registry.
    Nothing,
    /// From the folder [`CONTEXT`].
    Binaries,
    /// From this checkout.
    Source(&'a Path),
}

/// By service.
pub(super) enum Configs {
    /// Its one node's config, which stands in the file itself.
    Inline(Vec<String>),
    /// The names of its [`config_files`].
    Files(Vec<Vec<String>>),
}

pub(super) struct ComposeFile<'a> {
    pub(super) job: &'a Job,
    pub(super) image: &'a str,
    pub(super) build: Build<'a>,
    pub(super) keying: Keying,
    pub(super) services: Vec<String>,
    pub(super) configs: Configs,
}

impl ComposeFile<'_> {
    pub(super) fn yaml(&self) -> String {
        let mut yaml = Yaml::default();
        yaml.add(0, &format!("# {} on {}.", self.job.entry.name(), self.title()));
        yaml.add(0, "# Written by `launcher compose`: write it anew rather than edit it.");
        yaml.add_template(self.job, &format!("${{SPANLAB_IMAGE:-{}}}", self.image));
        match self.keying {
            Keying::None => {}
            Keying::VariableOrSecret => yaml.add(1, &format!("secrets: [{KEY_FILE}]")),
            Keying::MadeAtStart => {
                yaml.add(1, &format!("volumes: [\"key:{SHARED}\"]"));
                // Swarm refuses this setting, but a key in one machine's memory is not for Swarm either.
                yaml.add(1, "# The image is built here, so no registry is asked for it.\npull_policy: never");
            }
        }
        yaml.add(1, "# For Swarm: a name leads straight to its container, and what has ended stays so.");
        yaml.add(1, DEPLOY);
        if let Configs::Inline(configs) = &self.configs {
            yaml.add(0, "\nx-configs:");
            for (service, config) in self.services.iter().zip(configs) {
                yaml.add(1, &format!("- &{service} |"));
                yaml.add(2, config);
            }
        }
        yaml.add(0, "\nservices:");
        self.add_verifier(&mut yaml);
        for (number, service) in self.services.iter().enumerate() {
            match &self.configs {
                Configs::Inline(_) => self.add_service(
                    &mut yaml,
                    service,
                    "[node]",
                    vec![format!("{CONFIG_VARIABLE}: *{service}")],
                    &[],
                ),
                Configs::Files(files) => {
                    self.add_service(&mut yaml, service, "[nodes]", Vec::new(), &files[number])
                }
            }
        }
        yaml.add_network();
        self.add_files(&mut yaml);
        yaml.0
    }

    /// The topology's name, with nothing that YAML, Compose or Swarm would act on.
    fn title(&self) -> String {
        self.job.topology.name.replace(|c: char| !c.is_ascii_alphanumeric() && !".:-".contains(c), "_")
    }

    fn has_key_file(&self) -> bool {
        self.keying == Keying::VariableOrSecret
    }

    fn all_files(&self) -> Vec<String> {
        if let Configs::Files(files) = &self.configs { files.concat() } else { Vec::new() }
    }

    fn add_service(
        &self,
        yaml: &mut Yaml,
        name: &str,
        command: &str,
        variables: Vec<String>,
        files: &[String],
    ) {
        yaml.add_service(name, command);
        let variables =
            Vec::from_iter(self.has_key_file().then(key_from_environment).into_iter().chain(variables));
        if !variables.is_empty() {
            yaml.add(2, "environment:");
            yaml.add(3, &variables.join("\n"));
        }
        if !files.is_empty() {
            let secrets =
                self.has_key_file().then_some(KEY_FILE).into_iter().chain(files.iter().map(String::as_str));
            yaml.add(2, &format!("secrets: [{}]", Vec::from_iter(secrets).join(", ")));
        }
    }

    fn add_verifier(&self, yaml: &mut Yaml) {
        let mut variables = vec![
            format!("{TOPOLOGY_VARIABLE}: \"{}\"", self.title()),
            format!("{TASK_VARIABLE}: \"{{{{.Task.ID}}}}\""),
        ];
        if let Configs::Inline(_) = self.configs {
            let nodes = self.services.iter().enumerate();
            variables.extend(nodes.map(|(node, service)| format!("{}: *{service}", config_variable(node))));
        }
        yaml.add(
            1,
            "# First, since Compose v1 looks for images in this order, and only this service builds one.",
        );
        let command = format!("[verify, --all, --timeout={VERIFIER_SECONDS}]");
        self.add_service(yaml, "verifier", &command, variables, &self.all_files());
        match self.build {
            Build::Nothing => {}
            Build::Binaries => yaml.add(2, &format!("build: ./{CONTEXT}")),
            Build::Source(checkout) => {
                let context = Value::from(checkout.to_string_lossy().replace('$', "$$"));
                yaml.add(2, &format!("build:\n  context: {context}\n  dockerfile: {SOURCE_DOCKERFILE}"));
            }
        }
    }

    fn add_files(&self, yaml: &mut Yaml) {
        let key = self.has_key_file().then(|| format!("{KEY_FILE}:\n  file: ./{KEY_FILE}"));
        let file = |name| format!("{name}:\n  file: ./{}/{name}", config_files::FOLDER);
        let secrets = Vec::from_iter(key.into_iter().chain(self.all_files().into_iter().map(file)));
        if !secrets.is_empty() {
            yaml.add(0, "\nsecrets:");
            yaml.add(1, &secrets.join("\n"));
        }
        if self.keying == Keying::MadeAtStart {
            yaml.add(0, "\n# The first container to start makes the cluster key here, in memory.");
            yaml.add(0, "volumes:\n  key:\n    driver_opts:");
            yaml.add(3, &format!("type: tmpfs\ndevice: tmpfs\no: size=1m,mode=0700,uid={USER}"));
        }
    }
}
