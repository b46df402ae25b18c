//! The bar chart of the methods' effective linear solves.

use super::{Comparison, Row};
use crate::result::picture::chart::{BLUE, Drawn, FONT, GREY, GRID, Panel, TITLE_FONT, render};
use plotters::prelude::{ChartBuilder, Color, Rectangle, TRANSPARENT, Text};

const ROW_HEIGHT: u32 = 56;

pub fn draw(comparison: &Comparison) -> String {
    let rows = comparison.methods.len().max(1) as u32;
    render((760, 130 + ROW_HEIGHT * rows), |panel| bars(panel, comparison, f64::from(rows)))
}

fn bars(panel: &Panel, comparison: &Comparison, rows: f64) -> Drawn {
    let solves = |row: &Row| row.effective_linear_solves as f64;
    let most = comparison.methods.iter().map(solves).fold(1.0, f64::max);
    let mut chart = ChartBuilder::on(panel)
        .caption(format!("Work to a tolerance of {:e}", comparison.tolerance), TITLE_FONT)
        .margin(16)
        .margin_left(32)
        .margin_right(40)
        .x_label_area_size(50)
        .build_cartesian_2d(0.0..1.02 * most, 0.0..rows)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .bold_line_style(GRID)
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_labels(7)
        .x_label_formatter(&|&solves| grouped(solves as u64))
        .x_desc("effective linear solves")
        .draw()?;
    for (k, row) in comparison.methods.iter().enumerate() {
        let (top, colour) = (rows - k as f64, if row.converged { BLUE } else { GREY });
        let corners = [(0.0, top - 0.45), (solves(row), top - 0.88)];
        chart.plotting_area().draw(&Rectangle::new(corners, colour.filled()))?;
        chart.plotting_area().draw(&Text::new(label(row), (0.005 * most, top - 0.14), FONT))?;
    }
    Ok(())
}

fn label(row: &Row) -> String {
    let remark = match row.ratio_to_sequential {
        _ if !row.converged => ", not converged".into(),
        Some(ratio) if ratio > 1.0 => format!(", {ratio:.1} times fewer than sequential"),
        Some(ratio) if ratio < 1.0 => format!(", {:.1} times as many as sequential", 1.0 / ratio),
        _ => String::new(),
    };
    format!("{}: {}{remark}", row.method, grouped(row.effective_linear_solves))
}

/// With commas between the thousands.
fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
