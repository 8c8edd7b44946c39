//! The node counts in `docs/heuristics.md` are those of the benchmark's sets.

#![allow(dead_code, reason = "the benchmark uses the rest of its modules")]

#[path = "../benches/common/mod.rs"]
mod common;
#[path = "../benches/heuristics/method.rs"]
mod method;
#[path = "../benches/heuristics/sets.rs"]
mod sets;
#[path = "../benches/heuristics/workload.rs"]
mod workload;

use std::time::Duration;

use common::report::with_commas;
use method::Method;

/// The nodes and the values tried, as the table has them.
fn documented(set: &str, method: Method) -> [String; 2] {
    let rows = include_str!("../docs/heuristics.md").lines();
    let rows = rows.map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let mut rows = rows.filter(|cells| cells.len() == 8).skip_while(|cells| cells[1] != set);
    let row = rows.find(|cells| cells[2] == method.to_string()).unwrap();
    [row[5], row[6]].map(str::to_owned)
}

#[test]
fn the_textbook_methods_take_the_documented_effort() {
    let mut differences = String::new();
    for (place, (set, workload)) in sets::generated().unwrap().into_iter().enumerate() {
        // The slow methods are quick enough only on the first set.
        let slow = [Method::Recounted, Method::Backtracking].into_iter().filter(|_| place == 0);
        for method in [Method::Mrv, Method::MrvDegree, Method::MrvLcv].into_iter().chain(slow) {
            let effort = workload.verify(method, Duration::from_secs(600)).unwrap().unwrap();
            let found = [effort.expanded, effort.tried].map(with_commas);
            if found != documented(&set, method) {
                differences += &format!("\n{set} | {method} | {}", found.join(" | "));
            }
        }
        assert_eq!(documented(&set, Method::Recounted), documented(&set, Method::MrvDegree));
    }
    assert!(differences.is_empty(), "the table differs from these rows:{differences}");
}
