//! What was found, for people and for programs.
//!
//! `text`, with `tree`, and `json` report a run, and `story`, `trace` and `shiviz` its steps.
//! `exploration` and `grades` report a search and a grading, with their `counterexample`.
//! `algorithms`, `check` and `topology` are what the commands `algorithms`, `check` and `inspect` print.

pub mod algorithms;
pub mod check;
mod counterexample;
pub mod exploration;
pub mod grades;
pub mod json;
pub mod shiviz;
pub mod story;
pub mod text;
pub mod topology;
pub mod trace;
mod tree;

use serde_json::Value;
use spanlab_proto::Entry;

use crate::job::options;

/// As in the JSON report, the field is left out if there are none.
fn with_options(mut document: Value, entry: &Entry) -> Value {
    let options = options(entry);
    if !options.is_empty() {
        document["options"] = options.into();
    }
    document
}
