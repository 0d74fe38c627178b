//! What can be said of runs. Each module uses only those listed before it.
//!
//! | Module | Job |
//! |---|---|
//! | `error` | the failures that are not bad input |
//! | `monitor` | the progress line and the clock, as the caller provides them |
//! | `fault` | faults in words, and at random |
//! | `job` | what to run: a topology, an algorithm and a schedule |
//! | `saved` | the file of a saved run |
//! | `assignment` | the file of an assignment |
//! | `problem` | each kind of result, with its check |
//! | `judge` | from a run, simulated or real, to its verdict |
//! | `outcome` | the verdicts and costs of one run's phases |
//! | `explore` | the searches for a failure or a worst case, and the shrinker |
//! | `replay` | between a run that was found, its file and its job |
//! | `grading` | an assignment's tests |
//! | `play` | a run in which the user chooses |
//! | `events` | a run's steps in causal order |
//! | `report` | all of that in words, in JSON and as traces |
//!
//! This crate touches no file, process, socket, clock or terminal, so it also runs in a browser.
//! It serves the launcher, and promises nothing to other programs.

#![allow(missing_docs, reason = "an item is public only so that the launcher can use it")]

pub mod assignment;
pub mod error;
pub mod events;
pub mod explore;
pub mod fault;
pub mod grading;
pub mod job;
pub mod judge;
pub mod monitor;
pub mod outcome;
pub mod play;
pub mod problem;
pub mod replay;
pub mod report;
pub mod saved;
