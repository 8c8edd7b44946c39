//! Plans a roster again after a nurse has called in sick.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use arcwise::{Optimum, Solver, Var, Variables, count_of};
use fastrand::Rng;

const NURSES: usize = 60;
const DAYS: usize = 28;
const OFF: &str = "off";
/// Each shift, with the nurses that it needs.
const SHIFTS: [(&str, usize); 3] = [("early", 15), ("late", 13), ("night", 8)];
const FIRST_LIMIT: Duration = Duration::from_secs(5);
const LIMIT: Duration = Duration::from_secs(1);

type Roster = Solver<Variables<&'static str>>;

/// The cover is exact, so someone must stand in for a sick nurse. Wishes for days off have a price.
fn roster(rng: &mut Rng) -> (Roster, Vec<Vec<Var>>) {
    let (mut variables, work) = (Variables::new(), SHIFTS.map(|shift| shift.0));
    let rows: Vec<_> =
        (0..NURSES).map(|_| variables.add_many(DAYS, [&work[..], &[OFF]].concat())).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        for day in 0..DAYS {
            rules.global_cardinality(
                rows.iter().map(|row| row[day]),
                SHIFTS.map(|(shift, need)| (shift, need..=need)),
            );
        }
        for row in &rows {
            rules.open_runs(row, work, 2..=5);
            rules.open_runs(row, [OFF], 2..);
            rules.sliding_count(row, 7, ["night"], ..=3);
            rules.linear(count_of(row, OFF).within(10..=13));
            for two_days in row.windows(2) {
                rules.forbidden_table(
                    two_days,
                    [["late", "early"], ["night", "early"], ["night", "late"]],
                );
            }
            for _ in 0..6 {
                rules.soft(1, |wish| wish.is(row[rng.usize(0..DAYS)], OFF));
            }
        }
    });
    (solver.expect("the model is valid"), rows)
}

/// What came of one sick call.
#[derive(Debug)]
pub(crate) struct Answer {
    /// The time until a valid plan, with that for adding the new constraints.
    pub(crate) seconds: f64,
    /// The duties that differ at the limit, and whether no plan has fewer.
    pub(crate) changes: i64,
    pub(crate) is_proved: bool,
}

pub(crate) fn calls(count: usize) -> Result<Vec<Answer>, Box<dyn std::error::Error>> {
    let mut rng = Rng::with_seed(1);
    let (solver, rows) = roster(&mut rng);
    let (old, _) = solver
        .search()
        .time_limit(FIRST_LIMIT)
        .minimize_penalties()?
        .best()
        .ok_or("no roster was found")?;
    let mut duties: Vec<_> = rows.concat().into_iter().filter(|&duty| old[duty] != OFF).collect();
    rng.shuffle(&mut duties);
    let call = |&duty: &Var| {
        let (start, mut first) = (Instant::now(), None);
        let mut changes = Default::default();
        let solver = solver.extended(|rules| {
            changes = rules.changes_from(&old);
            rules.is(duty, OFF)
        })?;
        let search =
            solver.search().start_from(&old).time_limit(LIMIT.saturating_sub(start.elapsed()));
        let optimum = search
            .on_improvement(|_, _| {
                first.get_or_insert(start.elapsed().as_secs_f64());
                ControlFlow::Continue(())
            })
            .minimize(changes)?;
        let is_proved = matches!(optimum, Optimum::Proved(..));
        let (seconds, (_, changes)) =
            first.zip(optimum.best()).ok_or("no new roster came within the limit")?;
        Ok(Answer { seconds, changes, is_proved })
    };
    duties[..count].iter().map(call).collect()
}
