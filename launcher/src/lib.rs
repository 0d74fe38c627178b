//! The launcher.

mod topology;
