//! One module per subcommand. Each parses its arguments, calls the other stages, and returns a status.

pub(crate) mod algorithms;
pub(crate) mod check;
pub(crate) mod cli;
pub(crate) mod compare;
pub(crate) mod compose;
pub(crate) mod configs;
pub(crate) mod container;
pub(crate) mod convert;
pub(crate) mod explore;
pub(crate) mod grade;
pub(crate) mod image;
pub(crate) mod inspect;
pub(crate) mod new;
pub(crate) mod play;
pub(crate) mod replay;
pub(crate) mod run;
pub(crate) mod start;
pub(crate) mod sweep;
pub(crate) mod up;
pub(crate) mod verify;
