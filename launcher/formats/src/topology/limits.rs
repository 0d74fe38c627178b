//! The bounds that several readers share. Each of the others stands beside its reader, and the
//! manual gives them all to users.

/// The most nodes.
pub(super) const NODES: usize = 11_000_000;

/// The most links, counted before parallel ones are merged.
pub(super) const LINKS: usize = 22_000_000;

/// The deepest GML list, XML element, YAML value or DOT subgraph.
pub(super) const NESTING: usize = 100;

/// The most attributes that GraphML or GEXF declares, and keys in a JSON object that we look into.
pub(super) const KEYS: usize = 100_000;

/// A longer label is cut short.
pub(super) const LABEL_CHARS: usize = 100;
