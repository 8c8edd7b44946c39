//! Draws routes as SVG.

use crate::Fleet;
use crate::common::joined;

/// The pixels of the map's longer side, and those around it.
const SIDE: f64 = 760.0;
const MARGIN: f64 = 30.0;
/// Hues that are this many degrees apart never come close to repeating.
const GOLDEN_ANGLE: f64 = 137.5;

pub(crate) fn routes(fleet: &Fleet, tours: &[Vec<usize>], length: &str) -> String {
    let points: Vec<_> = fleet.places.iter().filter_map(|place| place.point).collect();
    let span = |of: fn(&(f64, f64)) -> f64| {
        points
            .iter()
            .map(of)
            .fold((f64::MAX, f64::MIN), |(min, max), at| (min.min(at), max.max(at)))
    };
    let ((left, right), (bottom, top)) = (span(|point| point.0), span(|point| point.1));
    let scale = SIDE / (right - left).max(top - bottom).max(1e-9);
    let pixel = |place: usize| {
        (MARGIN + scale * (points[place].0 - left), 2.0 * MARGIN + scale * (top - points[place].1))
    };
    let (width, height) = (SIDE + 2.0 * MARGIN, scale * (top - bottom) + 3.0 * MARGIN);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height:.0}' font-family='sans-serif'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         <text x='{MARGIN}' y='{MARGIN}'>Stops: {}. Routes: {}. Length: {length}.</text>\n",
        points.len() - 1,
        tours.len()
    );
    let radius = if points.len() > 300 { 2 } else { 4 };
    for (number, tour) in tours.iter().enumerate() {
        let color = format!("hsl({:.0}, 70%, 40%)", number as f64 * GOLDEN_ANGLE % 360.0);
        let path = |places: &[usize]| {
            joined(
                places.iter().map(|&place| pixel(place)).map(|(x, y)| format!("{x:.1},{y:.1}")),
                " ",
            )
        };
        // The legs to and from the depot are faint, or they would hide the rest.
        let ends = path(&[tour[0], 0, tour[tour.len() - 1]]);
        svg +=
            &format!("<g stroke='{color}' fill='{color}'><title>Route #{}</title>\n", number + 1);
        svg += &format!("<polyline points='{ends}' fill='none' opacity='0.3'/>\n");
        svg += &format!("<polyline points='{}' fill='none' stroke-width='2'/>\n", path(tour));
        for (x, y) in tour.iter().map(|&stop| pixel(stop)) {
            svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='{radius}'/>\n");
        }
        svg += "</g>\n";
    }
    let (x, y) = pixel(0);
    svg + &format!("<rect x='{:.1}' y='{:.1}' width='12' height='12'/>\n</svg>", x - 6.0, y - 6.0)
}
