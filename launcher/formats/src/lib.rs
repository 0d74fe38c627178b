//! From bytes to a graph or a printed tree, and back.
//!
//! This crate touches no file, process, socket, clock or terminal, so it also runs in a browser.
//! It serves the launcher, and promises nothing to other programs.

pub mod pointers;
pub mod topology;
pub mod words;
