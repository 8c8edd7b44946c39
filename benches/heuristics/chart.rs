//! The results as an SVG chart: a panel for each set, and a bar for each ratio to MRV.

use crate::Results;
use crate::common::report::significant;
use crate::method::Method;

const COLUMNS: usize = 2;
const PANEL_WIDTH: usize = 430;
const PANEL_HEIGHT: usize = 170;
const HEADING_HEIGHT: usize = 56;
const ROW_HEIGHT: usize = 21;
/// Where a ratio of 1 lies in a panel, and how far a factor of ten moves from there.
const AXIS: f64 = 285.0;
const DECADE: f64 = 42.0;
const DECADES_SHOWN: f64 = 2.2;

pub(crate) fn draw(all: &[Results]) -> String {
    let width = COLUMNS * PANEL_WIDTH;
    let height = HEADING_HEIGHT + all.len().div_ceil(COLUMNS) * PANEL_HEIGHT;
    let panels: String = all.iter().enumerate().map(|(place, set)| panel(place, set)).collect();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">Time as a multiple of MRV's</text>
<text x="16" y="44" fill="#555">Logarithmic scale. Blue bars to the left are faster than MRV, and orange bars to the right are slower.</text>
{panels}</svg>
"##
    )
}

fn panel(place: usize, results: &Results) -> String {
    let (x, y) = (place % COLUMNS * PANEL_WIDTH, HEADING_HEIGHT + place / COLUMNS * PANEL_HEIGHT);
    let title = results.set.replace('&', "&amp;").replace('<', "&lt;");
    let bars = (0..).zip(&results.pairings).map(|(row, pairing)| {
        let missing = if pairing.result.is_some() { "no ratio" } else { "did not finish" };
        bar(32 + row * ROW_HEIGHT, pairing.method, results.ratio(pairing), missing)
    });
    let (bars, length) = (bars.collect::<String>(), results.pairings.len() * ROW_HEIGHT);
    format!(
        r##"<g transform="translate({x} {y})">
<text x="16" y="22" font-size="14" font-weight="bold">{title}</text>
{bars}<path d="M{AXIS} 29v{length}" stroke="#222"/>
</g>
"##
    )
}

fn bar(top: usize, method: Method, ratio: Option<f64>, missing: &str) -> String {
    let length = ratio.map_or(0.0, f64::log10).clamp(-DECADES_SHOWN, DECADES_SHOWN) * DECADE;
    let (left, width, baseline) = (AXIS + length.min(0.0), length.abs(), top + 12);
    let color = if length < 0.0 { "#2a72b5" } else { "#e0812a" };
    let label = ratio.map_or_else(|| missing.into(), |ratio| significant(ratio, 2));
    let label_left = left + width + 5.0;
    format!(
        r#"<text x="16" y="{baseline}">{method}</text>
<rect x="{left:.1}" y="{top}" width="{width:.1}" height="15" fill="{color}"/>
<text x="{label_left:.1}" y="{baseline}">{label}</text>
"#
    )
}
