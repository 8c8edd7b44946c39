//! Reads a fleet in either of two formats. See `docs/formats.md`.

mod solomon;
mod vrplib;

use std::fmt::Display;
use std::io::Read;
use std::ops::RangeInclusive;

use crate::{Fleet, Place};

/// The model holds a distance for each two places.
const MOST_PLACES: usize = 4000;
/// No number is larger, so that no sum overflows.
const GREATEST_NUMBER: f64 = 1e9;

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn fault<T>(self, cause: impl Display) -> Result<T, String> {
        Err(format!("line {}: {cause}", self.number))
    }

    /// All its words, which must be so many numbers.
    fn numbers<const N: usize>(self, meaning: &str) -> Result<[f64; N], String> {
        let numbers = self.all_numbers()?;
        let count = numbers.len();
        numbers
            .try_into()
            .or_else(|_| self.fault(format!("expected {meaning}, but found {count} numbers")))
    }

    fn all_numbers(self) -> Result<Vec<f64>, String> {
        let number = |word: &str| match word.parse::<f64>() {
            Ok(number) if number.abs() <= GREATEST_NUMBER => Ok(number),
            Ok(number) if number.is_finite() => self.fault(format!("{word} is beyond a billion")),
            _ => self.fault(format!("{:?} is not a number", excerpt(word))),
        };
        self.text.split_whitespace().map(number).collect()
    }

    fn starts_with_number(self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
    }

    fn whole(self, number: f64, what: &str) -> Result<i64, String> {
        match number.fract() == 0.0 && number >= 0.0 {
            true => Ok(truncated(number)),
            false => {
                self.fault(format!("{what} must be a whole number, 0 or more, and is {number}"))
            }
        }
    }

    fn count(self, number: f64, what: &str) -> Result<usize, String> {
        match usize::try_from(self.whole(number, what)?) {
            Ok(count @ 1..=MOST_PLACES) => Ok(count),
            _ => self.fault(format!("{what} must be from 1 to {MOST_PLACES}, and is {number}")),
        }
    }

    /// A time, in tenths.
    fn time(self, number: f64) -> Result<i64, String> {
        let tenths = (10.0 * number).round();
        match number >= 0.0 && (10.0 * number - tenths).abs() < 1e-4 {
            true => Ok(truncated(tenths)),
            false => self.fault(format!(
                "a time must be 0 or more, with at most one decimal, and is {number}"
            )),
        }
    }

    fn window(self, opens: f64, closes: f64) -> Result<RangeInclusive<i64>, String> {
        if closes < opens {
            return self
                .fault(format!("the time window closes at {closes}, before it opens at {opens}"));
        }
        Ok(self.time(opens)?..=self.time(closes)?)
    }

    /// The demand of the place with this index.
    fn demand(self, number: f64, index: usize) -> Result<i64, String> {
        match self.whole(number, "a demand")? {
            1.. if index == 0 => {
                self.fault("the first place is the depot, and must have no demand")
            }
            demand => Ok(demand),
        }
    }
}

#[expect(clippy::cast_possible_truncation, reason = "no number is far beyond a billion")]
fn truncated(number: f64) -> i64 {
    number as i64
}

fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}

/// What a file states.
struct Stated {
    vans: Option<usize>,
    capacity: i64,
    places: Vec<Place>,
    /// Without these, each place has a point.
    distances: Option<Vec<Vec<i64>>>,
}

pub(crate) fn fleet(mut input: impl Read, vans: Option<usize>) -> Result<Fleet, String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.contains(&0) {
        return Err("line 1: it is not plain text: unpack it, or save it as UTF-8".into());
    }
    let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').split(['\n', '\r']));
    let lines: Vec<_> = lines
        .map(|(number, text)| Line { number, text: text.trim() })
        .filter(|line| !line.text.is_empty())
        .collect();
    let is_solomon = lines.iter().take(3).any(|line| line.text.eq_ignore_ascii_case("VEHICLE"));
    let stated = match (lines.last(), is_solomon) {
        (None, _) => return Err("it is empty".into()),
        (Some(&last), true) => solomon::read(&lines, last)?,
        (Some(&last), false) => vrplib::read(&lines, last)?,
    };
    Ok(complete(stated, vans))
}

/// The published costs round a distance to a whole number, or with time windows cut it to one decimal.
fn complete(
    Stated { vans: stated, capacity, places, distances }: Stated,
    vans: Option<usize>,
) -> Fleet {
    let (is_in_tenths, stops) = (places[0].window.is_some(), places.len() - 1);
    let distance =
        |from: usize, to: usize| match (&distances, places[from].point.zip(places[to].point)) {
            (Some(listed), _) => listed[from][to] * if is_in_tenths { 10 } else { 1 },
            (None, points) => {
                let exact = points.map_or(0.0, |(a, b)| (a.0 - b.0).hypot(a.1 - b.1));
                truncated(if is_in_tenths { 10.0 * exact + 1e-9 } else { exact.round() })
            }
        };
    let distances =
        (0..=stops).map(|from| (0..=stops).map(|to| distance(from, to)).collect()).collect();
    // With more vans than this, two would be at most half full, and one could do the work of both.
    let half_loads = 2 * places.iter().map(|place| place.demand).sum::<i64>() / capacity.max(1);
    let enough = usize::try_from(half_loads + 1).ok().filter(|_| !is_in_tenths).unwrap_or(stops);
    let vans = vans.or(stated).unwrap_or(enough).min(stops).max(1);
    Fleet { vans, capacity, places, distances, is_in_tenths }
}
