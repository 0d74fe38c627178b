//! Items of earlier releases that something better has replaced.
//!
//! Each is a thin adapter, which `lib.rs` and its old module export under the old path. Nothing else in
//! this project uses them.

#![allow(deprecated)]

pub(crate) mod control;
pub mod exhaustive;
