//! What the plain image and the image of a user's program have in common.

use std::path::PathBuf;

/// Nobody, by convention.
pub(super) const USER: u32 = 65534;

/// Some engines give no answer for a name that is not there yet, and glibc would wait ten seconds for one.
pub(super) const RESOLVER_OPTIONS: &str = "RES_OPTIONS=\"timeout:1 attempts:1\"";

/// What an image is made of.
pub(super) struct Contents<'a> {
    /// The image that it adds to.
    pub(super) base: Option<&'a str>,
    /// Where each file is, and where it goes.
    pub(super) files: Vec<(PathBuf, PathBuf)>,
    /// Lines of a Dockerfile.
    pub(super) settings: String,
}
