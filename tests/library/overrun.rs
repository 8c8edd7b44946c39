//! No constraint, however large, holds a search long past its time limit.

use std::time::{Duration, Instant};

use crate::large_models;
use crate::modes::{Mode, without_hanging};

const LIMIT: Duration = Duration::from_millis(20);

/// Far more than the benchmark `limits` allows, as tests run unoptimized and side by side.
const LONGEST_OVERRUN: Duration = Duration::from_secs(1);

#[test]
fn every_constraint_stops_on_time() {
    without_hanging(|| {
        let mut late = Vec::new();
        for large in large_models::all() {
            let solver = large.solver();
            for mode in [Mode::Default, Mode::Learning] {
                let overrun = || {
                    let start = Instant::now();
                    let _ = mode.search(&solver).time_limit(LIMIT).count().unwrap();
                    start.elapsed().saturating_sub(LIMIT)
                };
                // A busy machine delays one run, and a fault all of them.
                if (0..3).all(|_| overrun() > LONGEST_OVERRUN) {
                    late.push((large.name, mode));
                }
            }
        }
        assert_eq!(late, []);
    });
}
