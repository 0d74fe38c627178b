//! The basic coordinated BFS.

use super::support::*;
use crate::find;
use crate::simulator::Setup;

#[test]
fn a_path_costs_v_squared_plus_v_minus_2() {
    for v in [2, 3, 10, 200] {
        let (_, facts) = run(find("layered-bfs").unwrap(), &path(v as usize), Setup::default());
        assert_eq!((facts.messages.total(), facts.unit_time), (v * v + v - 2, Some(v * v + v - 2)));
    }
}

#[test]
fn waves_skip_a_branch_that_stopped_growing() {
    // The leaf 1 hears one wave; the path 0-2-3-4-5 hears 1 + 2 + 3 + 4.
    let broom = graph(6, &[[0, 1], [0, 2], [2, 3], [3, 4], [4, 5]]);
    let (_, facts) = run(find("layered-bfs").unwrap(), &broom, Setup::default());
    assert_eq!(facts.messages.of("WAVE"), 11);
}
