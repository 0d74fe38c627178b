//! Which numbers in a matrix stand for no link. `inf` and an empty cell always do.

use super::grid::Grid;
use crate::topology::problem::{Problem, Result};

pub(super) fn values(grid: &Grid, notes: &mut Vec<String>) -> Result<Vec<f64>> {
    let blank = grid.blank_triangle();
    let cells = || {
        let filled =
            grid.cells().filter(move |(row, column)| row != column && Some(row.cmp(column)) != blank);
        filled.map(|(row, column)| (grid.value(row, column), grid.places[row]))
    };
    let place = |value: f64| cells().find(|cell| cell.0 == value).map(|(_, at)| at);
    let ask = |value: f64, with: &str, without: &str| {
        let message = format!("{value} may be a weight, or stand for no link");
        let options = format!("--no-link={with} if it is no link, or --no-link={without}");
        Err(Problem::at(place(value).unwrap_or(0), message).with_choice(options))
    };
    let largest_below =
        |bound: f64| cells().map(|cell| cell.0).filter(|&value| value < bound).fold(0.0, f64::max);
    let largest = largest_below(f64::INFINITY);
    // The diagonal shows what the file means by no link, unless it has the distance 0.
    match grid.diagonal() {
        Some(f64::INFINITY) if place(0.0).is_none() && place(-1.0).is_none() => return Ok(vec![]),
        Some(f64::INFINITY) if place(f64::INFINITY).is_some() => return Ok(vec![]),
        Some(-1.0) if place(-1.0).is_some() => return Ok(vec![-1.0]),
        Some(value) if value >= largest && value > 1.0 && grid.has_no_loops() && place(0.0).is_none() => {
            notes.push(format!("took {value}, which fills the diagonal, for no link"));
            return Ok(vec![value]);
        }
        _ => {}
    }
    let has_blanks = cells().any(|(value, _)| !value.is_finite());
    let is_signed = cells().any(|(value, _)| value < 0.0 && value != -1.0 && value.is_finite());
    let is_bits = cells().all(|(value, _)| value.is_nan() || value == 0.0 || value == 1.0);
    let small = match (place(0.0), place(-1.0)) {
        (Some(_), Some(_)) if is_signed => Some(0.0),
        (Some(_), Some(_)) => {
            return ask(0.0, "0,-1", "-1")
                .map_err(|problem| problem.with_hint("if -1 is a weight, pass --no-link=0"));
        }
        (Some(_), None) if has_blanks && !is_bits => return ask(0.0, "0", "inf"),
        (Some(_), None) => Some(0.0),
        (None, Some(_)) if is_signed || has_blanks => return ask(-1.0, "-1", "inf"),
        (None, Some(_)) => Some(-1.0),
        (None, None) => None,
    };
    let mut values: Vec<f64> = small.into_iter().collect();
    let next = largest_below(largest);
    let ratio = if next > 0.0 { largest / next } else { 1.0 };
    let is_round = |power: f64| power >= 100.0 && power.log10().fract() == 0.0;
    let is_nines = is_round(largest + 1.0);
    let is_usual = is_nines || is_round(largest) || largest > 3e4 && (largest + 1.0).log2().fract() == 0.0;
    let is_clear = is_usual && ratio >= 5.0 || is_nines && largest > 99.0 && next > 0.0 || ratio >= 1000.0;
    let is_repeated = || cells().filter(|cell| cell.0 == largest).count() > 2;
    if small.is_some() || has_blanks {
        if is_clear && is_nines && largest > 999.0 || grid.diagonal() == Some(largest) && largest >= 99.0 {
            let small = small.unwrap_or(f64::INFINITY);
            return ask(largest, &format!("{small},{largest}"), &small.to_string());
        }
    } else if is_clear {
        notes.push(format!("took {largest} for no link; if it is a weight, pass --no-link=inf"));
        values.push(largest);
    } else if is_usual && next > 0.0 || ratio >= 10.0 && largest >= 99.0 || ratio >= 3.0 && is_repeated() {
        return ask(largest, &largest.to_string(), "inf");
    }
    Ok(values)
}
