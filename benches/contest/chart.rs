//! An SVG chart with a line for each solver: the instances that it has completed by each time.

const LEFT: f64 = 48.0;
const RIGHT: f64 = 600.0;
const TOP: f64 = 64.0;
const BOTTOM: f64 = 380.0;

/// The time at the left edge. Anything shorter is mostly the start of a process.
const EARLIEST: f64 = 0.05;

const COLORS: [&str; 6] = ["#2a72b5", "#e0812a", "#3a9a5b", "#8a5bb5", "#c23b4b", "#666"];

/// Each solver comes with the seconds that each of its completed instances took.
pub(crate) fn draw(solvers: Vec<(&str, Vec<f64>)>, instances: usize, limit: f64) -> String {
    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT) * (seconds.max(EARLIEST) / EARLIEST).log(limit / EARLIEST)
    };
    let y = |count: usize| BOTTOM - (BOTTOM - TOP) * count as f64 / instances as f64;
    let mut parts = String::new();
    let times =
        (-1..9).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10_f64.powi(power + 1) / 10.0));
    for seconds in times.take_while(|&seconds| seconds <= limit) {
        let (x, below) = (x(seconds), BOTTOM + 18.0);
        parts += &format!(
            r##"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>
<text x="{x:.1}" y="{below}" text-anchor="middle">{seconds} s</text>
"##
        );
    }
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let step = steps.take(20).find(|step| instances / step <= 10).unwrap_or(instances);
    for count in (0..=instances).step_by(step) {
        let (y, before) = (y(count), LEFT - 8.0);
        parts += &format!(
            r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>
<text x="{before}" y="{y:.1}" dy="4" text-anchor="end">{count}</text>
"##
        );
    }
    for (((name, mut times), color), row) in solvers.into_iter().zip(COLORS.iter().cycle()).zip(0..)
    {
        times.sort_by(f64::total_cmp);
        let rise = |(count, &seconds)| format!("H{:.1}V{:.1}", x(seconds), y(count));
        let path: String = (1..).zip(&times).map(rise).collect();
        let (name, completed) = (name.replace('&', "&amp;").replace('<', "&lt;"), times.len());
        let (left, top) = (RIGHT + 16.0, TOP + 8.0 + 22.0 * f64::from(row));
        parts += &format!(
            r#"<path d="M{LEFT} {BOTTOM}{path}H{RIGHT}M{left} {top}h18" fill="none" stroke="{color}" stroke-width="2.5"/>
<text x="{left}" y="{top}" dx="24" dy="4">{name}: {completed}</text>
"#
        );
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="760" height="412" viewBox="0 0 760 412" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">Instances completed, of {instances}</text>
<text x="16" y="44" fill="#555">Solved, or proved optimal or unsolvable, within the time for each. Logarithmic scale.</text>
{parts}</svg>
"##
    )
}
