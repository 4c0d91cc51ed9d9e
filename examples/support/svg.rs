//! Pictures as SVG.

use std::path::Path;

/// A picture with a white ground and a title, above some elements.
pub fn document([width, height]: [f64; 2], title: &str, elements: &[String]) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"sans-serif\" font-size=\"12\">\n\
         {}\n<text x=\"12\" y=\"22\" font-size=\"15\">{}</text>\n{}\n</svg>\n",
        rectangle([0.0, 0.0], [width, height], "white", "none"),
        escape(title),
        elements.join("\n"),
    )
}

fn escape(text: &str) -> String {
    text.replace(char::is_control, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

pub fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str, stroke: &str) -> String {
    format!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}" stroke="{stroke}"/>"#
    )
}

/// A line of text whose middle is at the height `y`. The `anchor` is `start`, `middle` or `end`.
pub fn label([x, y]: [f64; 2], anchor: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}">{}</text>"#, y + 4.0, escape(text))
}

pub fn line(points: impl IntoIterator<Item = [f64; 2]>, colour: &str, width: f64) -> String {
    let points =
        Vec::from_iter(points.into_iter().map(|[x, y]| format!("{x:.1},{y:.1}"))).join(" ");
    format!(r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

/// One of many colours, of a brightness from 0 to 1. Each hue is a golden angle from the one
/// before, so few look alike.
pub fn colour(number: usize, brightness: f64) -> String {
    let hue = 3.7 + 2.399_963 * number as f64;
    let [red, green, blue] = [0.0, 2.094, 4.189].map(|phase: f64| {
        let swing = 0.85 * brightness.min(1.0 - brightness);
        (255.0 * (brightness + swing * (hue - phase).cos())) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Writes a picture, if there is a file for it.
pub fn save(path: Option<&Path>, draw: impl FnOnce() -> String) -> Result<(), String> {
    let Some(path) = path else { return Ok(()) };
    std::fs::write(path, draw()).map_err(|error| format!("{}: {error}", path.display()))
}
