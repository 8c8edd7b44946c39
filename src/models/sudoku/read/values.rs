//! Works out the symbols of a grid, and the value of each mark.

use super::mark::Mark;
use crate::models::fit;
use crate::models::sudoku::Symbols;
use crate::models::text::quoted;
use crate::models::{Error, ErrorKind, Sudoku, cell};

/// The value of a mark, 0 for a blank, or `None` if it is not one of the grid's symbols.
pub(super) fn value(mark: Mark, symbols: Symbols, side: usize) -> Option<u8> {
    let value = match mark {
        Mark::Blank(_) | Mark::Empty => 0,
        Mark::Number(number) => {
            let value = usize::from(number) + usize::from(symbols.starts_at_zero());
            symbols.first_letter().is_none_or(|first| value < first.into()).then_some(value)?
        }
        Mark::Letter(letter) => {
            usize::from(symbols.first_letter()? + (letter.to_ascii_uppercase() - b'A'))
        }
        Mark::Unknown => return None,
    };
    u8::try_from(value).ok().filter(|_| value <= side)
}

/// Turns each `x` into a blank, unless the grid's symbols could have it as a value.
pub(super) fn settle_x(marks: &mut [Mark], side: usize, symbols: Option<Symbols>) {
    let is_value_in = |symbols: Symbols| {
        side <= symbols.capacity() && value(Mark::Letter(b'X'), symbols, side).is_some()
    };
    let count = |test: fn(Mark) -> bool| marks.iter().filter(|&&mark| test(mark)).count();
    let letters = || count(|mark| matches!(mark, Mark::Letter(_)) && !mark.is_x());
    let is_value = match symbols {
        Some(symbols) => is_value_in(symbols),
        None if is_value_in(Symbols::Letters) => {
            letters() >= count(|mark| matches!(mark, Mark::Number(1..)))
        }
        None => {
            (is_value_in(Symbols::Alphanumeric) || is_value_in(Symbols::Hex))
                && letters() >= count(|mark| matches!(mark, Mark::Number(10..)))
        }
    };
    if !is_value {
        marks.iter_mut().filter(|mark| mark.is_x()).for_each(|mark| *mark = Mark::Blank(b'x'));
    }
}

pub(super) fn is_lowercase(marks: &[Mark]) -> bool {
    marks.iter().any(|mark| matches!(mark, Mark::Letter(b'a'..=b'z')))
        && !marks.iter().any(|mark| matches!(mark, Mark::Letter(b'A'..=b'Z')))
}

pub(super) fn unknown(spelling: &str) -> Error {
    let message = format!("{} is not a value or a blank; write a blank as `.`", quoted(spelling));
    Error::new(ErrorKind::Malformed, message)
}

/// Why a mark has no value in `puzzle`.
pub(super) fn refusal(mark: Mark, spelling: &str, puzzle: &Sudoku) -> Error {
    let is_stray_letter =
        matches!(mark, Mark::Letter(_)) && puzzle.symbols.first_letter().is_none();
    if mark == Mark::Unknown || is_stray_letter {
        return unknown(spelling);
    }
    let (first, last) = (puzzle.symbol(1), puzzle.symbol(fit(puzzle.side)));
    let message =
        format!("{} is out of range: values run from {first} to {last}", quoted(spelling));
    Error::new(ErrorKind::OutOfRange, message)
}

/// The symbols that fit the marks. If none do, the nearest, so that the misfit gets the blame.
pub(super) fn detect(
    marks: &[Mark],
    side: usize,
    run_together: bool,
    earlier: Option<Symbols>,
) -> Result<Symbols, Error> {
    let count = |test: fn(&Mark) -> bool| marks.iter().filter(|mark| test(mark)).count();
    let letters = count(|mark| matches!(mark, Mark::Letter(_)));
    let digits = count(|mark| matches!(mark, Mark::Number(1..=9)));
    let long_numbers = count(|mark| matches!(mark, Mark::Number(10..)));
    let misfits =
        |symbols| marks.iter().filter(|&&mark| value(mark, symbols, side).is_none()).count();

    let is_alphanumeric =
        (10..=Symbols::Hex.capacity()).contains(&side) && (run_together || letters > long_numbers);
    let (from_one, from_zero) = if is_alphanumeric {
        (Symbols::Alphanumeric, Symbols::Hex)
    } else {
        (Symbols::Decimal, Symbols::DecimalFromZero)
    };
    let choose = |one: Symbols, other: Symbols| {
        earlier.filter(|&earlier| earlier == one || earlier == other).ok_or_else(|| {
            let message = format!("the symbols could be `{one}` or `{other}`; choose one");
            Error::new(ErrorKind::AmbiguousSymbols, message)
        })
    };
    if letters > digits + long_numbers && side <= Symbols::Letters.capacity() {
        match (misfits(Symbols::Letters), misfits(from_one)) {
            (0, 0) => return choose(Symbols::Letters, from_one),
            (as_letters, otherwise) if as_letters < otherwise => return Ok(Symbols::Letters),
            _ => {}
        }
    }
    if side > from_one.capacity() {
        return Ok(from_zero);
    }

    let zeros = count(|mark| *mark == Mark::Number(0));
    let blanks = count(|mark| matches!(mark, Mark::Blank(_) | Mark::Empty));
    let zeros_clash = || {
        let places: Vec<u8> = marks.iter().map(|&mark| u8::from(mark == Mark::Number(0))).collect();
        zeros > side || cell::latin_clash(&places, side).is_some()
    };
    let has_last_value =
        marks.iter().any(|&mark| value(mark, from_one, side).map(usize::from) == Some(side));
    if misfits(from_one) > 0 {
        let has_zero_values = is_alphanumeric && zeros > 0 && blanks > 0 && !has_last_value;
        return Ok(if has_zero_values { from_zero } else { from_one });
    }
    match (is_alphanumeric, zeros > 0, blanks > 0) {
        (false, true, true) if !has_last_value && !zeros_clash() => choose(from_one, from_zero),
        (false, ..) => Ok(from_one),
        (true, true, true) if !has_last_value => Ok(from_zero),
        // 0 and G together are one symbol too many, unless 0 is plainly a blank.
        (true, true, true) if !zeros_clash() => choose(from_one, from_zero),
        (true, true, false) if !has_last_value && zeros == side && !zeros_clash() => Ok(from_zero),
        (true, false, _) if !has_last_value && letters + digits > 0 => choose(from_one, from_zero),
        (true, ..) => Ok(from_one),
    }
}
