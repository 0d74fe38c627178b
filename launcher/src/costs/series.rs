//! How a cost grows with the size of the graph.

use serde::Serialize;
use spanlab_proto::Entry;

use super::Measurement;

/// One algorithm on one family, by ascending size.
#[derive(Serialize)]
pub(crate) struct Series {
    pub(crate) family: String,
    #[serde(flatten, serialize_with = "super::name_and_options")]
    pub(crate) entry: &'static Entry,
    pub(crate) message_exponent: Option<f64>,
    pub(crate) time_exponent: Option<f64>,
    pub(crate) runs: Vec<Measurement>,
}

/// What a plot can show of a run.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Messages,
    Time,
}

impl Quantity {
    /// (n, value) for each run that has a place on logarithmic axes.
    pub(crate) fn points(self, runs: &[Measurement]) -> Vec<(f64, f64)> {
        let value = |run: &Measurement| match self {
            Quantity::Messages => run.messages as f64,
            Quantity::Time => run.time_units,
        };
        runs.iter().map(|run| (run.nodes as f64, value(run))).filter(|&(_, value)| value > 0.0).collect()
    }
}

impl Series {
    pub(crate) fn new(family: &str, entry: &'static Entry, runs: Vec<Measurement>) -> Series {
        let [message_exponent, time_exponent] =
            [Quantity::Messages, Quantity::Time].map(|of| exponent(&of.points(&runs)));
        Series { family: family.into(), entry, message_exponent, time_exponent, runs }
    }
}

/// The least-squares slope of log y against log x: the k of the best fit y = c·x^k.
pub(crate) fn exponent(points: &[(f64, f64)]) -> Option<f64> {
    let logs = || points.iter().map(|&(x, y)| (x.ln(), y.ln()));
    let mean_x = logs().map(|(x, _)| x).sum::<f64>() / points.len() as f64;
    let spread: f64 = logs().map(|(x, _)| (x - mean_x).powi(2)).sum();
    let slope = logs().map(|(x, y)| (x - mean_x) * y).sum::<f64>() / spread;
    // Adding zero turns the -0 of a flat line into 0.
    (points.len() > 1 && spread > 0.0).then_some((slope * 1e4).round() / 1e4 + 0.0)
}

#[test]
fn the_exponent_of_a_power_law_is_its_power() {
    assert_eq!(exponent(&[4.0, 9.0, 100.0].map(|x: f64| (x, 7.0 * x.powf(1.5)))), Some(1.5));
    assert_eq!([exponent(&[]), exponent(&[(2.0, 3.0)])], [None, None]);
}
