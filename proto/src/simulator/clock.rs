//! The simulator's measure of time.

/// The clock counts thousandths of a time unit, so that runs are exact on every machine.
pub(super) const UNIT: u64 = 1000;

pub(super) const LONGEST_DELAY: u64 = 100 * UNIT;

/// A delay in time units, as the clock counts it. None is zero.
pub(super) fn to_clock(units: f64) -> u64 {
    ((units * UNIT as f64).round() as u64).max(1)
}
