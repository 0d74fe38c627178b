//! All that the launcher reads from its user.

pub(crate) mod assignment;
pub(crate) mod file;
pub(crate) mod hosts;
pub(crate) mod topology;
pub(crate) mod tree;

pub(crate) use spanlab_formats::pointers;
