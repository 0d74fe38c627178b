//! One processor.
