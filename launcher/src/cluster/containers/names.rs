//! The names on which a Compose file, its containers and the clean-up must agree.

use crate::cluster::lab::KEY_FILE;

pub(super) const FILE: &str = "docker-compose.yml";

pub(super) const NETWORK: &str = "cluster";

/// Where a container finds its secrets, and the key among them.
pub(super) const SECRETS: &str = "/run/secrets";
pub(super) const KEY_SECRET: &str = "/run/secrets/cluster.key";

/// On all containers and networks of one `launcher run`, with the run's name as its value.
pub(super) const RUN_LABEL: &str = "spanlab.run";

/// The cluster key. If it is empty, the config's `key_file` holds the key.
pub(super) const KEY_VARIABLE: &str = "SPANLAB_KEY";

pub(super) fn network_of(run: &str) -> String {
    format!("{run}_{NETWORK}")
}

pub(super) fn secret_of(run: &str) -> String {
    format!("{run}_{KEY_FILE}")
}
