//! The parts of every Compose file, and the file of a run. They keep to what Compose v1, its successors
//! and `docker stack deploy` all accept.

use super::contents::USER;
use super::names::{KEY_VARIABLE, NETWORK, RUN_LABEL, secret_of};
use super::orchestrator::Machine;
use super::placement::Placement;
use super::program_image::entrypoint;
use crate::cluster::lab::KEY_FILE;
use spanlab_study::job::Job;

/// An upstream resolver that is the container itself, where nothing listens. Docker would otherwise
/// ask the outside world for the name of each node that is down.
pub(super) const NO_UPSTREAM: &str = "127.0.0.1";

/// For Swarm: a name leads straight to its container, and what has ended stays so.
pub(super) const DEPLOY: &str = "deploy:\n  endpoint_mode: dnsrr\n  restart_policy: {condition: none}";

#[derive(Default)]
pub(super) struct Yaml(pub(super) String);

impl Yaml {
    pub(super) fn add(&mut self, depth: usize, lines: &str) {
        for line in lines.lines() {
            self.0.extend(["  ".repeat(depth).as_str(), line, "\n"]);
        }
    }

    /// Begins the settings that all services share.
    pub(super) fn add_template(&mut self, job: &Job, image: &str) {
        self.add(0, "\nx-container: &container");
        self.add(1, &format!("image: \"{image}\"\nentrypoint: [{}, container]", entrypoint(job).join(", ")));
        self.add(
            1,
            &format!("user: \"{USER}:{USER}\"\nread_only: true\ncap_drop: [ALL]\nnetworks: [{NETWORK}]"),
        );
        self.add(1, "# The name of a node that is down is not to be asked of the outside world.");
        self.add(1, &format!("dns: [{NO_UPSTREAM}]"));
        if job.entry.program().is_some() {
            self.add(1, "# To reap the program of a node that was killed.\ninit: true");
        }
    }

    pub(super) fn add_service(&mut self, name: &str, command: &str) {
        self.add(1, &format!("{name}:\n  <<: *container\n  command: {command}"));
    }

    pub(super) fn add_network(&mut self) {
        self.add(0, &format!("\nnetworks:\n  {NETWORK}:\n    internal: true\n    attachable: true"));
    }
}

/// The line of a service's environment that passes the key on from Compose's own. Compose would mount
/// a secret with its owner and mode, and only a file that anyone may read would be sure to suit the
/// container's user.
pub(super) fn key_from_environment() -> String {
    format!("{KEY_VARIABLE}: \"${{{KEY_VARIABLE}:-}}\"")
}

/// An agent in each container. The launcher sends them the configs, so the file holds none.
pub(super) fn for_run(
    job: &Job,
    run: &str,
    image: &str,
    placement: &Placement,
    machines: &[Machine],
    shows_logs: bool,
) -> String {
    let mut yaml = Yaml::default();
    let label = format!("labels: [{RUN_LABEL}={run}]");
    let is_stack = machines.iter().any(|machine| machine.id.is_some());
    if is_stack {
        // Older clients deploy no stack without it.
        yaml.add(0, "version: \"3.8\"");
        yaml.add(0, &format!("secrets:\n  {KEY_FILE}: {{external: true, name: {}}}", secret_of(run)));
    }
    yaml.add_template(job, image);
    yaml.add(1, &format!("{label}\nstop_signal: SIGKILL"));
    if is_stack {
        yaml.add(1, &format!("secrets: [{KEY_FILE}]"));
    } else {
        yaml.add(1, &format!("environment:\n  {}", key_from_environment()));
    }
    yaml.add(0, "\nservices:");
    for container in &placement.containers {
        yaml.add_service(&container.service, if shows_logs { "[agent]" } else { "[agent, --quiet]" });
        if let Some(id) = &machines[container.machine].id {
            yaml.add(2, &format!("{DEPLOY}\n  placement: {{constraints: [node.id == {id}]}}"));
        }
    }
    yaml.add_network();
    yaml.add(2, &label);
    yaml.0
}
