//! An SVG chart with a line for each solver: a figure that changes in steps, over the logarithm of time.

use std::path::Path;

use super::Fault;

const LEFT: f64 = 48.0;
const RIGHT: f64 = 600.0;
const TOP: f64 = 64.0;
const BOTTOM: f64 = 380.0;

/// The time at the left edge. Anything shorter is mostly the start of a process.
const EARLIEST: f64 = 0.05;

const COLORS: [&str; 6] = ["#2a72b5", "#e0812a", "#3a9a5b", "#8a5bb5", "#c23b4b", "#666"];

pub(crate) struct Chart {
    pub(crate) title: String,
    pub(crate) note: &'static str,
    /// The figure at the top edge, and the seconds at the right one.
    pub(crate) highest: usize,
    pub(crate) limit: f64,
    pub(crate) lines: Vec<Line>,
}

pub(crate) struct Line {
    pub(crate) label: String,
    pub(crate) first: f64,
    /// Each time with the figure from then on, in order.
    pub(crate) steps: Vec<(f64, f64)>,
}

impl Chart {
    pub(crate) fn write(&self, path: &Path) -> Result<(), Fault> {
        let (Self { title, note, .. }, grid, lines) = (self, self.grid(), self.lines());
        let svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="412" viewBox="0 0 760 412" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">{title}</text>
<text x="16" y="44" fill="#555">{note}</text>
{grid}{lines}</svg>
"##
        );
        Ok(std::fs::write(path, svg)
            .map_err(|why| format!("cannot write {}: {why}", path.display()))?)
    }

    fn x(&self, seconds: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (seconds.max(EARLIEST) / EARLIEST).log(self.limit / EARLIEST)
    }

    fn y(&self, figure: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * figure / self.highest as f64
    }

    fn grid(&self) -> String {
        let mut parts = String::new();
        let times =
            (-1..9).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10_f64.powi(power + 1) / 10.0));
        for seconds in times.take_while(|&seconds| seconds <= self.limit) {
            let (x, below) = (self.x(seconds), BOTTOM + 18.0);
            parts += &format!(
                r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>
<text x="{x:.1}" y="{below}" text-anchor="middle">{seconds} s</text>
"##
            );
        }
        let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let step = steps.take(20).find(|step| self.highest / step <= 10).unwrap_or(self.highest);
        for figure in (0..=self.highest).step_by(step) {
            let (y, before) = (self.y(figure as f64), LEFT - 8.0);
            parts += &format!(
                r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>
<text x="{before}" y="{y:.1}" dy="4" text-anchor="end">{figure}</text>
"##
            );
        }
        parts
    }

    fn lines(&self) -> String {
        let mut parts = String::new();
        for ((line, color), row) in self.lines.iter().zip(COLORS.iter().cycle()).zip(0..) {
            let step = |&(seconds, figure): &(f64, f64)| {
                format!("H{:.1}V{:.1}", self.x(seconds), self.y(figure))
            };
            let (first, path) =
                (self.y(line.first), line.steps.iter().map(step).collect::<String>());
            let label = line.label.replace('&', "&amp;").replace('<', "&lt;");
            let (left, top) = (RIGHT + 16.0, TOP + 8.0 + 22.0 * f64::from(row));
            parts += &format!(
                r#"<path d="M{LEFT} {first}{path}H{RIGHT}M{left} {top}h18" fill="none" stroke="{color}" stroke-width="2.5"/>
<text x="{left}" y="{top}" dx="24" dy="4">{label}</text>
"#
            );
        }
        parts
    }
}
