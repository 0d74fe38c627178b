//! How a call fails when somebody answers, but is not wired as the caller is.

use std::fmt;

use crate::channel::BrokenFrame;

/// A reason that lies in a config, and not in the network. The same words serve both ends.
#[derive(Debug)]
pub(crate) enum Miswiring {
    /// The listener has read the opening, and says what differs.
    Refused(String),
    Stranger,
    OtherKey,
    NoKeyThere,
    NoKeyHere,
}

/// These words must not change: a launcher of an older release knows a miswiring only by them.
impl fmt::Display for Miswiring {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Miswiring::Refused(why) => write!(f, "refused: {why}"),
            Miswiring::Stranger => f.write_str("it does not speak spanlab's protocol"),
            Miswiring::OtherKey => f.write_str("it has a different cluster key"),
            Miswiring::NoKeyThere => f.write_str("it has no cluster key, and this end has one"),
            Miswiring::NoKeyHere => f.write_str("it has a cluster key, and this end has none"),
        }
    }
}

impl std::error::Error for Miswiring {}

/// Whether a link with this trouble is down because of a config, and not because of the network.
///
/// This is for a node of an older release, which gives only the words. Ask any other for its
/// `Request::Miswirings`.
pub fn is_miswiring(trouble: &str) -> bool {
    use Miswiring::*;
    let all = [Refused(String::new()), Stranger, OtherKey, NoKeyThere, NoKeyHere];
    all.iter().any(|miswiring| trouble.starts_with(&miswiring.to_string()))
        && !trouble.ends_with(&BrokenFrame.to_string())
}

#[test]
fn the_troubles_of_the_first_release_are_told_apart() {
    for (trouble, is_miswired) in [
        ("refused: node b has bound 4, but node a has 5", true),
        ("it has a different cluster key", true),
        ("it has no cluster key, and this end has one", true),
        ("it has a cluster key, and this end has none", true),
        ("it does not speak spanlab's protocol", true),
        ("it does not speak spanlab's protocol: the connection broke in the middle of a frame", false),
        ("Connection refused (os error 111)", false),
        ("no heartbeat for 5 s", false),
        ("the link is cut", false),
    ] {
        assert_eq!(is_miswiring(trouble), is_miswired, "{trouble}");
    }
}
