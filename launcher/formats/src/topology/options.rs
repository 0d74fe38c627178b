//! The options that say how to read a file.

use clap::builder::BoolishValueParser;

use super::format::Format;

/// What the ends of JSON links stand for.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(super) enum Ends {
    Id,
    Index,
}

/// What the user may say about a file that cannot speak for itself.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Reading {
    /// The file's format [default: by its ending, else by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    pub(super) format: Option<Format>,

    /// Whether the first row holds names or counts, and no links [default: by its content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new())]
    #[arg(hide_possible_values = true, help_heading = READING)]
    pub(super) header: Option<bool>,

    /// An edge list's columns, by name or by number from 1
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", value_delimiter = ',', help_heading = READING)]
    pub(super) columns: Option<Vec<String>>,

    /// Whether the ends of JSON links are ids, or indices into the nodes [default: by its content]
    #[arg(long, ignore_case = true, help_heading = READING)]
    pub(super) ends: Option<Ends>,

    /// The id of the first node, where a file gives none [default: by its content, else 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..2), help_heading = READING)]
    pub(super) first_id: Option<u8>,

    /// The numbers that stand for no link in a matrix [default: by its content]
    #[arg(long, value_name = "NUMBER,...", value_delimiter = ',', allow_hyphen_values = true, help_heading = READING)]
    pub(super) no_link: Option<Vec<f64>>,

    #[arg(skip)]
    pub(super) keeps_directions: bool,
}

const READING: &str = "Reading a file";

impl Reading {
    /// The same, but one that keeps or drops the directions of arcs.
    pub fn keeping_directions(&self, keeps_directions: bool) -> Reading {
        Reading { keeps_directions, ..self.clone() }
    }
}
