//! Times large models on which a solver can stall, compiling included.
//!
//! ```text
//! cargo bench --bench stalls
//! ```

#[path = "../tests/library/stalling.rs"]
mod stalling;

use std::time::{Duration, Instant};

use arcwise::order::InputOrder;
use arcwise::{Csp, Search};

fn limited<C: Csp>(search: Search<'_, C>) -> Search<'_, C> {
    search.time_limit(Duration::from_secs(30))
}

fn solves<C: Csp>(search: Search<'_, C>) -> bool {
    limited(search).solve().is_ok_and(|outcome| outcome.solution().is_some())
}

fn report(name: &str, succeeds: impl FnOnce() -> bool) {
    let start = Instant::now();
    let verdict = if succeeds() { "" } else { ", without the answer" };
    println!("| {name} | {:.3}{verdict} |", start.elapsed().as_secs_f64());
}

fn main() {
    println!("| Model | Seconds |\n|---|--:|");
    let mut compiled = None;
    report("2,000 packages, 106,000 named implications: compile", || {
        compiled = Some(stalling::packages(2000, 106_000, 12));
        true
    });
    if let Some((solver, all)) = &compiled {
        let pinned = || limited(solver.search()).given(all[0], 0).given(all[11], 3);
        report("The same: solve, newest first", || solves(solver.search()));
        report("The same: refute two pins", || {
            pinned().count().is_ok_and(|count| count.exact() == Some(0))
        });
        report("The same: explain them", || {
            let conflict = pinned().explain().ok().and_then(|it| it.conflict());
            conflict.is_some_and(|it| it.is_minimal() && it.constraints().len() == 11)
        });
    }
    report("A conflict after 8,000 bits and before their sum, input order with learning", || {
        solves(stalling::late_conflict(8000).search().variable_order(InputOrder).learning(true))
    });
    report("200 cycles on ranges of 100,000, each under a flag", || {
        solves(stalling::contradictory_pairs(200).search())
    });
    report("300,000 clauses of three on 100,000 bits", || {
        solves(stalling::clauses(100_000, 300_000).search())
    });
    report("2,000 queens", || solves(stalling::queens(2000).search()));
    report("A magic square of side 20", || solves(stalling::magic_square(20).search()));
}
