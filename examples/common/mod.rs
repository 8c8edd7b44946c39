//! The command line and the driver that the solving examples share.
//!
//! An example says how to decide one puzzle: it gets an [`Attempt`], which runs searches under the
//! user's [`Options`], and returns a [`Verdict`]. The [`driver`] does the rest.

#![allow(dead_code, reason = "each example uses a part of this module")]

mod attempt;
pub(crate) mod console;
pub(crate) mod driver;
pub(crate) mod grid;
mod input;
mod interrupt;
mod options;
pub(crate) mod picture;
pub(crate) mod progress;
mod spread;
mod threads;
mod trace;
mod typing;
mod verdict;

pub(crate) use attempt::Attempt;
pub(crate) use options::Options;
pub(crate) use verdict::Verdict;

/// Whatever ends the program with a message and exit code 2.
pub(crate) type Fault = Box<dyn std::error::Error + Send + Sync>;

/// The items with a separator between them.
pub(crate) fn joined(items: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        text.extend([if index == 0 { "" } else { separator }, &item.to_string()]);
    }
    text
}
