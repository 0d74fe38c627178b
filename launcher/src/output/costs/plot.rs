//! A sweep as log-log plots: for each family a row, with messages on the left and time on the right.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::costs::{Quantity, Series, exponent};
use crate::terminal::words::grouped;

const PANEL: (u32, u32) = (680, 500);
const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(213, 94, 0),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
    RGBColor(86, 180, 233),
];

/// `all` has each family's series side by side.
pub(crate) fn svg(all: &[Series]) -> Result<String> {
    let families: Vec<_> = all.chunk_by(|a, b| a.family == b.family).collect();
    let mut text = String::new();
    {
        let page = SVGBackend::with_string(&mut text, (2 * PANEL.0, families.len() as u32 * PANEL.1))
            .into_drawing_area();
        page.fill(&WHITE)?;
        for (family, row) in families.iter().zip(page.split_evenly((families.len(), 2)).chunks(2)) {
            panel(&row[0], family, Quantity::Messages, "messages")?;
            panel(&row[1], family, Quantity::Time, "time units")?;
        }
        page.present()?;
    }
    Ok(text)
}

/// The values' range, widened by a factor at each end.
fn range(values: impl Iterator<Item = f64>, below: f64, above: f64) -> std::ops::Range<f64> {
    let (least, most) = values
        .fold(None, |span: Option<(f64, f64)>, value| {
            Some(span.map_or((value, value), |(least, most)| (least.min(value), most.max(value))))
        })
        .unwrap_or((1.0, 1.0));
    least / below..most * above
}

fn panel(
    area: &DrawingArea<SVGBackend, Shift>,
    family: &[Series],
    quantity: Quantity,
    name: &str,
) -> Result<()> {
    let lines: Vec<_> =
        family.iter().map(|series| (series.entry.full_name(), quantity.points(&series.runs))).collect();
    let points = || lines.iter().flat_map(|(_, points)| points);
    let across = range(points().map(|point| point.0), 1.2, 1.2);
    let up = range(points().map(|point| point.1), 2.0, 8.0);
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{}: {name}", family[0].family), (FONT, 26))
        .margin(16)
        .x_label_area_size(52)
        .y_label_area_size(104)
        .build_cartesian_2d(across.log_scale().base(2.0), up.log_scale())?;
    let label =
        |value: &f64| if *value < 1.0 { format!("{value:.2}") } else { grouped(value.round() as u64) };
    let mut mesh = chart.configure_mesh();
    mesh.x_desc("nodes, n").label_style((FONT, 18)).x_label_formatter(&label).y_label_formatter(&label);
    mesh.light_line_style(TRANSPARENT).bold_line_style(BLACK.mix(0.12)).draw()?;
    for (at, (algorithm, points)) in lines.iter().enumerate() {
        // Lines often coincide, so each has rings of its own size, and all of them show.
        let colour = COLOURS[at % COLOURS.len()];
        let radius = 3 + 2 * (at % 4) as i32;
        let stroke = colour.stroke_width(2);
        let growth = exponent(points).map(|power| format!(" ~ n^{power:.2}")).unwrap_or_default();
        chart.draw_series(points.iter().map(|&point| Circle::new(point, radius, stroke)))?;
        chart
            .draw_series([PathElement::new(points.clone(), stroke)])?
            .label(format!("{algorithm}{growth}"))
            .legend(move |at| {
                EmptyElement::at(at)
                    + PathElement::new([(0, 0), (22, 0)], stroke)
                    + Circle::new((11, 0), radius, stroke)
            });
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::UpperLeft)
        .label_font((FONT, 18))
        .background_style(WHITE.mix(0.85))
        .draw()?;
    Ok(())
}
