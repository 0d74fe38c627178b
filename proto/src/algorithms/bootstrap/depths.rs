//! How many layers a strip has at each level.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Depths {
    /// The user's d1, d2, …, if any.
    given: Box<[u32]>,
    recursive: bool,
    /// V. The source counts it, and a start node learns it from the wave that begins its strip.
    pub(super) v: u32,
}

impl Depths {
    pub(super) fn new(given: &[u32], recursive: bool) -> Depths {
        Depths { given: given.into(), recursive, v: 0 }
    }

    /// d(k+1): the depth of the strips by which a cluster of level k grows.
    /// `None` at the innermost level r, which grows layer by layer.
    pub(super) fn inside(&self, level: usize) -> Option<u32> {
        if !self.given.is_empty() {
            return self.given.get(level).copied();
        }
        let r = if self.recursive { levels_for(self.v) } else { 1 };
        (level < r as usize).then(|| power(self.v, r - level as u32, r + 1))
    }
}

/// r = ⌈√(log V / log log V)⌉, and at least 2. It balances a factor log V for each level against
/// V^(1/r) for the waves. Logarithms are rounded up, so that every machine gets the same r.
fn levels_for(v: u32) -> u32 {
    let log = |x: u32| (x.max(2) - 1).ilog2() + 1;
    let mut r = 2;
    while r * r * log(log(v)) < log(v) {
        r += 1;
    }
    r
}

/// ⌈v^(above/below)⌉, exactly, for a fraction under 1. At least 1.
fn power(v: u32, above: u32, below: u32) -> u32 {
    let target = u128::from(v).saturating_pow(above);
    let (mut low, mut high) = (1, v);
    while low < high {
        let middle = low.midpoint(high);
        if u128::from(middle).saturating_pow(below) < target { low = middle + 1 } else { high = middle }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    fn depths(given: &[u32], recursive: bool, v: u32) -> Vec<u32> {
        let depths = Depths { v, ..Depths::new(given, recursive) };
        (0..).map_while(|level| depths.inside(level)).collect()
    }

    #[test]
    fn depths_are_even_powers_of_v_unless_given() {
        assert_eq!(depths(&[], false, 4096), [64]);
        assert_eq!(depths(&[], false, 4097), [65]);
        assert_eq!(depths(&[], true, 1), [1, 1]);
        assert_eq!(depths(&[], true, 4096), [256, 16]);
        assert_eq!(depths(&[], true, 1 << 20), [10322, 102]);
        assert_eq!(depths(&[], true, (1 << 20) + 1), [32769, 1025, 33]);
        assert_eq!(depths(&[], true, u32::MAX), [1 << 24, 1 << 16, 1 << 8]);
        assert_eq!(depths(&[9, 4, 2], true, 4096), [9, 4, 2]);
    }
}
