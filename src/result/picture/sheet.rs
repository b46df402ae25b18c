//! An SVG drawing with a title above it and a legend beside it. Lengths are in pixels, y downward.

use super::colours::INK;
use crate::model::magnetic::triangle::Point;

const MARGIN: f64 = 24.0;
const TITLE_HEIGHT: f64 = 56.0;
const ROW_HEIGHT: f64 = 24.0;
const KEY_WIDTH: f64 = 36.0;
/// A generous mean, since the viewer chooses the font.
const LETTER_WIDTH: f64 = 7.8;
const LONGEST_NAME: usize = 60;

const HATCHING: &str = r##"<pattern id="hatching" width="9" height="9" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path d="M4 0v9" stroke="#000" stroke-opacity=".2"/></pattern>"##;

/// How a path is painted, and the shape that stands for it in the legend.
pub struct Style {
    attributes: String,
    key: &'static str,
}

impl Style {
    pub fn area(colour: &str) -> Self {
        let attributes = format!(r##"fill="{colour}" stroke="#555" stroke-width=".5""##);
        Self { attributes, key: "M-13-8h26v16h-26z" }
    }

    pub fn hatched() -> Self {
        Self::area("url(#hatching)")
    }

    pub fn line(colour: &str, width: f64) -> Self {
        let attributes = format!(r#"fill="none" stroke="{colour}" stroke-width="{width}""#);
        Self { attributes, key: "M-13 0h26" }
    }

    pub fn dashed(colour: &str, width: f64) -> Self {
        let line = Self::line(colour, width);
        Self { attributes: line.attributes + r#" stroke-dasharray="7 3""#, ..line }
    }

    fn paint(&self, path: &str) -> String {
        format!("<path {} d=\"{path}\"/>\n", self.attributes)
    }
}

/// A sign that fills a circle of radius 8.
#[derive(Clone, Copy)]
pub enum Symbol {
    OutOfPlane,
    IntoPlane,
    /// Pointing to the right.
    Arrow,
}

impl Symbol {
    pub const RADIUS: f64 = 8.0;

    fn svg(self) -> &'static str {
        match self {
            Self::OutOfPlane => r##"<circle r="8" fill="#fff" stroke="#222"/><circle r="2.5"/>"##,
            Self::IntoPlane => {
                r##"<circle r="8" fill="#fff" stroke="#222"/><path d="M-5-5L5 5M-5 5L5-5" stroke="#222" stroke-width="1.6"/>"##
            }
            Self::Arrow => r#"<path d="M-8-1h8v-3l8 4l-8 4v-3h-8z"/>"#,
        }
    }
}

pub struct Sheet {
    size: Point,
    drawing: String,
    /// Each key, drawn round the origin, and its label.
    legend: Vec<(String, String)>,
    /// The size and the SVG of a small drawing below the legend.
    inset: (Point, String),
}

impl Sheet {
    pub fn new(size: Point) -> Self {
        Self { size, drawing: String::new(), legend: Vec::new(), inset: Default::default() }
    }

    pub fn path(&mut self, path: &str, style: &Style) {
        self.drawing += &style.paint(path);
    }

    /// A path with a row in the legend, unless it is empty.
    pub fn layer(&mut self, path: &str, style: &Style, label: &str) {
        if !path.is_empty() {
            self.path(path, style);
            self.legend.push((style.paint(style.key), label.into()));
        }
    }

    /// The angle is counter-clockwise, in rad.
    pub fn symbol(&mut self, symbol: Symbol, [x, y]: Point, radius: f64, angle: f64) {
        let (scale, degrees) = (radius / Symbol::RADIUS, -angle.to_degrees());
        self.drawing += &format!(
            "<g transform=\"translate({x:.1} {y:.1}) rotate({degrees:.0}) scale({scale:.2})\">{}</g>\n",
            symbol.svg()
        );
    }

    /// Adds a row to the legend.
    pub fn explain(&mut self, symbol: Option<Symbol>, label: &str) {
        self.legend.push((symbol.map_or("", Symbol::svg).into(), label.into()));
    }

    /// Text that starts at a point.
    pub fn text(&mut self, [x, y]: Point, text: &str) {
        self.drawing += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", escape(text));
    }

    /// Hides what has been drawn so far outside this width and height.
    pub fn crop(&mut self, [width, height]: Point) {
        self.drawing =
            format!("<svg width=\"{width:.0}\" height=\"{height:.0}\">\n{}</svg>\n", self.drawing);
    }

    /// Shows another sheet's drawing below the legend.
    pub fn inset(&mut self, other: Self) {
        self.inset = (other.size, other.drawing);
    }

    pub fn finish(self, title: &str) -> String {
        let width_of = |text: &str| LETTER_WIDTH * text.chars().count() as f64;
        let labels = self.legend.iter().map(|(_, label)| width_of(label)).fold(0.0, f64::max);
        let (legend_left, ([inset_width, inset_height], inset)) =
            (self.size[0] + MARGIN, self.inset);
        let inset_top = ROW_HEIGHT * (self.legend.len() as f64 + 0.5);
        let right = legend_left + inset_width.max(KEY_WIDTH + labels);
        let width = right.max(1.4 * width_of(title)) + 2.0 * MARGIN;
        let height = self.size[1].max(inset_top + inset_height) + TITLE_HEIGHT + MARGIN;
        let row = |(k, (key, label)): (usize, &(String, String))| {
            let (x, y) = (legend_left + KEY_WIDTH / 2.0, ROW_HEIGHT * (k as f64 + 0.5));
            let label = format!(r#"<text x="22" y="5">{}</text>"#, escape(label));
            format!("<g transform=\"translate({x:.0} {y:.0})\">{key}{label}</g>\n")
        };
        let legend: String = self.legend.iter().enumerate().map(row).collect();
        let (title, drawing) = (escape(title), self.drawing);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="sans-serif" font-size="14" fill="{INK}" stroke-linejoin="round">
<title>{title}</title>
<defs>{HATCHING}</defs>
<rect width="100%" height="100%" fill="#fff"/>
<text x="{MARGIN}" y="34" font-size="17" font-weight="bold">{title}</text>
<g transform="translate({MARGIN} {TITLE_HEIGHT})">
{drawing}{legend}<g transform="translate({legend_left:.0} {inset_top:.0})">{inset}</g>
</g>
</svg>
"##
        )
    }
}

/// A name from the job, cut to fit a legend.
pub fn shorten(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}

fn escape(text: &str) -> String {
    // XML has no way to write these.
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = text.replace(is_forbidden, "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
