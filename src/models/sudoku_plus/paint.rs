//! The screen colors that stand for a puzzle's colors. All are light enough for black text.

use super::palette::Palette;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Paint([u8; 3]);

/// An initial means the first name that has it. The values are those of a terminal's color cube.
const NAMED: [(&str, Paint); 12] = [
    ("red", Paint([255, 95, 95])),
    ("green", Paint([95, 215, 95])),
    ("blue", Paint([95, 175, 255])),
    ("yellow", Paint([255, 255, 95])),
    ("purple", Paint([175, 135, 255])),
    ("orange", Paint([255, 175, 95])),
    ("cyan", Paint([95, 255, 255])),
    ("magenta", Paint([255, 135, 255])),
    ("white", Paint([255, 255, 255])),
    ("pink", Paint([255, 175, 215])),
    ("brown", Paint([175, 135, 95])),
    ("gray", Paint([175, 175, 175])),
];

impl Paint {
    /// A paint for each rank from 1: what the names say if all are known, or else a rainbow with
    /// red for the highest priority.
    pub(super) fn for_ranks(palette: &Palette) -> Vec<Self> {
        let named: Option<Vec<Self>> = palette.names().map(Self::named).collect();
        let is_distinct =
            |paints: &Vec<Self>| (1..paints.len()).all(|end| !paints[..end].contains(&paints[end]));
        let rainbow = || (0..palette.len()).map(|place| Self::hue(place, palette.len())).collect();
        let mut paints = named.filter(is_distinct).unwrap_or_else(rainbow);
        paints.reverse();
        paints
    }

    fn named(name: &str) -> Option<Self> {
        let is_meant = |known: &str| {
            name.eq_ignore_ascii_case(known) || name.eq_ignore_ascii_case(&known[..1])
        };
        NAMED.iter().find(|(known, _)| is_meant(known)).map(|&(_, paint)| paint)
    }

    #[expect(clippy::cast_possible_truncation, reason = "a channel runs from 125 to 255")]
    fn hue(place: usize, count: usize) -> Self {
        let sextant = 5.0 * place as f32 / (count.max(2) - 1) as f32;
        Self([5.0, 3.0, 1.0].map(|phase| {
            let turn = (phase + sextant) % 6.0;
            (255.0 - 130.0 * turn.min(4.0 - turn).clamp(0.0, 1.0)) as u8
        }))
    }

    pub(super) fn hex(self) -> String {
        let [red, green, blue] = self.0;
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    /// The nearest of a terminal's 256 colors.
    pub(super) fn ansi(self) -> u8 {
        let [red, green, blue] = self.0.map(|level| level.saturating_sub(35) / 40);
        16 + 36 * red + 6 * green + blue
    }
}
