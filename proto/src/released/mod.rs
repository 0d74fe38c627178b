//! Items of earlier releases that something better has replaced.
//!
//! Each is a thin adapter, which `lib.rs` and its old module export under the old path. Nothing else in
//! this project uses them, except that the registry fills in the one released field of an entry.

#![allow(deprecated)]

pub(crate) mod about;
pub(crate) mod control;
pub mod exhaustive;
pub(crate) mod facts;
pub(crate) mod node;
pub mod sim;
