//! Figures and tables for people. The tables are Markdown, so that the manual can quote them.

/// Prints the rows under the header: `labels` columns to the left, then figures to the right.
pub(crate) fn print_table(header: &[&str], labels: usize, rows: &[Vec<String>]) {
    let header: Vec<_> = header.iter().map(ToString::to_string).collect();
    let width = |column: usize| {
        rows.iter().chain([&header]).map(|row| row[column].chars().count()).fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule = |(column, &width): (usize, &usize)| {
        "-".repeat(width - 1) + if column < labels { "-" } else { ":" }
    };
    let rule: Vec<_> = widths.iter().enumerate().map(rule).collect();
    println!();
    for row in [&header, &rule].into_iter().chain(rows) {
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            if column < labels {
                print!("| {cell:<width$} ");
            } else {
                print!("| {cell:>width$} ");
            }
        }
        println!("|");
    }
}

/// A positive number to so many significant digits, or to all before the point.
#[expect(clippy::cast_possible_truncation, reason = "a float's exponent is within 400")]
pub(crate) fn significant(number: f64, digits: i32) -> String {
    let decimals = (digits - 1 - number.log10().floor() as i32).clamp(0, 9) as usize;
    format!("{number:.decimals$}")
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{} µs", significant(seconds * 1e6, 3)),
        ..1.0 => format!("{} ms", significant(seconds * 1e3, 3)),
        _ => format!("{} s", significant(seconds, 3)),
    }
}

pub(crate) fn with_commas(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}
