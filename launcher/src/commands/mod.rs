//! One module per subcommand, each with its arguments and its `run`.

pub(crate) mod algorithms;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod compose;
pub(crate) mod configs;
pub(crate) mod image;
pub(crate) mod inspect;
pub(crate) mod run;
pub(crate) mod sweep;
pub(crate) mod up;
pub(crate) mod verify;
