//! The launcher's dealings with its user's terminal and files.

#[macro_use]
mod stderr;

pub(crate) mod clock;
pub(crate) mod exit;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod interrupt;
mod line_editor;
pub(crate) mod monitor;
pub(crate) mod progress;
pub(crate) mod prompt;
mod replace;
mod stream;
pub(crate) mod style;
pub(crate) mod target;
pub(crate) mod threads;

pub(crate) use spanlab_formats::words;
