//! What the charts share.

use plotters::coord::Shift;
use plotters::prelude::*;

pub type Panel<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub const TITLE_FONT: (&str, u32) = ("sans-serif", 21);
pub const FONT: (&str, u32) = ("sans-serif", 17);

// These stay apart for colour-blind readers.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const ORANGE: RGBColor = RGBColor(213, 94, 0);
pub const GREY: RGBColor = RGBColor(160, 160, 160);
pub const GRID: RGBColor = RGBColor(230, 230, 230);

/// The SVG of what is drawn on a white panel of this width and height.
pub fn render(size: (u32, u32), draw: impl FnOnce(&Panel) -> Drawn) -> String {
    let mut svg = String::new();
    let panel = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = panel.fill(&WHITE).and_then(|()| draw(&panel)).and_then(|()| panel.present());
    drawn.expect("a string takes whatever is drawn");
    drop(panel);
    svg
}
