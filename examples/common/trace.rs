//! `--trace`: the steps of a search, in the puzzle's terms.

use std::io::{self, BufWriter, Stderr, Write};

use arcwise::{Csp, Event, Observer, Relation};

use super::console;

/// A deeper step is not indented further. Its number still tells the depth.
const DEEPEST_INDENT: usize = 30;

/// Words a choice, such as `r1c2 = 7`.
pub(super) type Phrase<'a, C> =
    &'a (dyn Fn(&<C as Csp>::Variable, Relation, &<C as Csp>::Value) -> String + Sync);

pub(super) struct Trace<'a, C: Csp> {
    phrase: Phrase<'a, C>,
    out: BufWriter<Stderr>,
}

impl<'a, C: Csp> Trace<'a, C> {
    pub(super) fn new(phrase: Phrase<'a, C>) -> Self {
        // Earlier answers come before this search's steps.
        console::flush();
        Self { phrase, out: BufWriter::new(io::stderr()) }
    }
}

impl<C: Csp> Observer<C> for Trace<'_, C> {
    fn observe(&mut self, event: Event<'_, C::Variable, C::Value>, depth: usize) {
        let step = match event {
            Event::Choice(choice) => {
                &format!("try {}", (self.phrase)(choice.variable, choice.relation, &choice.value))
            }
            Event::AlternativeChoice => "try one side of an either-or rule",
            Event::Failure => "fail",
            Event::Backtrack => "backtrack",
            Event::Restart => "restart",
            Event::Solution => "solution",
            _ => return,
        };
        let indent = depth.min(DEEPEST_INDENT);
        writeln!(self.out, "{depth:>3} {:indent$}{step}", "")
            .unwrap_or_else(|error| console::end_after(&error));
    }
}
