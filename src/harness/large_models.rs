//! Each constraint at a size at which one careless loop would overrun a time limit by seconds. The
//! benchmark `limits` and the test `library` share this file.

use arcwise::{
    Compiler, Constraint, Constraints, Expr, ModelError, Rectangle, Routes, Solver, Strength, Task,
    Var, Variables, count_distinct, sum,
};

type Rules = Constraints<Variables<i64>>;

pub(crate) struct Large {
    pub(crate) name: &'static str,
    variables: usize,
    /// Each variable has the values from 0 up to this.
    values: i64,
    post: fn(&mut Rules, &[Var]),
}

impl Large {
    #[allow(dead_code, reason = "the harness compiles under a limit")]
    pub(crate) fn solver(&self) -> Solver<Variables<i64>> {
        self.compile(&Compiler::new()).expect("it is valid")
    }

    pub(crate) fn compile(
        &self,
        compiler: &Compiler,
    ) -> Result<Solver<Variables<i64>>, ModelError> {
        let mut variables = Variables::new();
        let all = variables.add_many(self.variables, 0..self.values);
        compiler.compile_with(&variables, |rules| (self.post)(rules, &all))
    }
}

const BILLION: i64 = 1_000_000_000;

/// Numbers that look random.
fn scattered(count: usize, below: i64) -> impl Iterator<Item = i64> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(move |_| rng.i64(0..below))
}

fn weighted(all: &[Var]) -> Expr<Var> {
    all.iter().zip(scattered(all.len(), 1000)).map(|(&var, weight)| (weight + 1) * var).sum()
}

/// Posts one table of random rows on each run of `width` variables.
fn tables(rules: &mut Rules, all: &[Var], [width, count]: [usize; 2], values: i64, allowed: bool) {
    let cells: Vec<_> = scattered(width * count, values).collect();
    for scope in all.windows(width) {
        let rows = cells.chunks(width);
        _ = if allowed { rules.table(scope, rows) } else { rules.forbidden_table(scope, rows) };
    }
}

/// The sum is a multiple of `states`.
fn multiple_of(rules: &mut Rules, all: &[Var], states: i64) {
    let moves = (0..states).flat_map(|from| (0..4).map(move |v| (from, v, (from + v) % states)));
    rules.regular(all, 0, moves, [0]);
}

/// Posts an operation on each three variables in a row.
fn chain(all: &[Var], mut post: impl FnMut(Var, Var, Var)) {
    all.windows(3).for_each(|three| post(three[0], three[1], three[2]));
}

struct Ascending;

impl Constraint<i64> for Ascending {
    fn holds(&self, values: &[i64]) -> bool {
        values.is_sorted()
    }
}

pub(crate) fn all() -> Vec<Large> {
    let large = |name, variables, values, post| Large { name, variables, values, post };
    vec![
        large("equal", 20_000, 4000, |r, v| chain(v, |a, b, _| _ = r.equal(a, b))),
        large("not_equal", 50_000, 3, |r, v| chain(v, |a, _, c| _ = r.not_equal(a, c))),
        large("less", 50_000, BILLION, |r, v| chain(v, |a, b, _| _ = r.less(b, a))),
        large("is_one_of", 200, BILLION, |r, v| {
            v.iter().for_each(|var| _ = r.is_one_of(var, scattered(2000, BILLION)));
        }),
        large("linear", 50_000, 100, |r, v| _ = r.linear(weighted(v).equals(BILLION + 7))),
        large("product", 20_000, BILLION, |r, v| chain(v, |a, b, c| _ = r.product(a, b, c))),
        large("quotient", 20_000, BILLION, |r, v| chain(v, |a, b, c| _ = r.quotient(a, b, c))),
        large("remainder", 20_000, 4000, |r, v| chain(v, |a, b, c| _ = r.remainder(a, b, c))),
        large("power", 20_000, BILLION, |r, v| chain(v, |a, b, c| _ = r.power(a, b, c))),
        large("odd_sum", 50_000, 2, |r, v| _ = r.odd_sum(v)),
        large("abs", 20_000, 4000, |r, v| chain(v, |a, b, _| _ = r.abs(a, b))),
        large("min", 50_000, 1000, |r, v| _ = r.min(&v[1..], v[0])),
        large("max", 50_000, BILLION, |r, v| _ = r.max(&v[1..], v[0])),
        large("all_different", 3000, 3000, |r, v| _ = r.all_different(v)),
        large("all_different on ranges", 50_000, 50_000, |r, v| _ = r.all_different(v)),
        large("all_different by bounds", 50_000, 50_000, |r, v| {
            r.all_different(v).strength(Strength::Bounds);
        }),
        large("all_different by matching", 3000, 3000, |r, v| {
            r.all_different(v).strength(Strength::Matching);
        }),
        large("all_different in a sum", 20_000, 20_000, |r, v| {
            r.all_different(v);
            r.linear(sum(v).at_most(200_000_000));
        }),
        large("all_different_except", 50_000, BILLION, |r, v| _ = r.all_different_except(v, -1)),
        large("all_different_tuples", 10_000, 71, |r, v| _ = r.all_different_tuples(v.chunks(2))),
        large("table of pairs", 5000, 60, |r, v| tables(r, v, [2, 600], 60, true)),
        large("table", 12, 20, |r, v| tables(r, v, [6, 200_000], 20, true)),
        large("table of many values", 12, 4000, |r, v| tables(r, v, [3, 100_000], 4000, true)),
        large("table of many columns", 2000, 4, |r, v| tables(r, v, [2000, 300], 4, true)),
        large("forbidden_table", 40, 4, |r, v| tables(r, v, [8, 100_000], 4, false)),
        large("element", 12, 100_000, |r, v| {
            chain(v, |a, b, _| _ = r.element(scattered(100_000, 100_000), a, b));
        }),
        large("element_of", 4000, 4000, |r, v| {
            chain(&v[..40], |a, b, _| _ = r.element_of(v, a, b));
        }),
        large("circuit", 20_000, 20_000, |r, v| _ = r.circuit(v)),
        large("circuit on bitsets", 500, 500, |r, v| _ = r.circuit(v)),
        large("subcircuit", 20_000, 20_000, |r, v| _ = r.subcircuit(v)),
        large("inverse", 4000, 2000, |r, v| _ = r.inverse(&v[..2000], &v[2000..])),
        large("count", 50_000, 3, |r, v| _ = r.count(v, 1, 20_000..=20_000)),
        large("count_equals", 50_000, 50_000, |r, v| _ = r.count_equals(&v[1..], 1, v[0])),
        large("global_cardinality", 8000, 2000, |r, v| {
            r.global_cardinality(v, (0..2000).map(|value| (value, 4..=4)));
        }),
        large("lex_less", 100_000, 2, |r, v| _ = r.lex_less(&v[..50_000], &v[50_000..])),
        large("regular", 5000, 4, |r, v| multiple_of(r, v, 1000)),
        large("regular inside any_of", 5000, 4, |r, v| {
            r.any_of(|r| [999, 1000].into_iter().for_each(|states| multiple_of(r, v, states)));
        }),
        large("runs", 20_000, 4, |r, v| _ = r.runs(v, [1, 2], 20..=300)),
        large("sliding_count", 20_000, 4, |r, v| _ = r.sliding_count(v, 100, [1, 2], 30..=40)),
        large("routes", 500, 500, |r, v| {
            let demands = [0].into_iter().chain(scattered(450, 20));
            let windows = scattered(451, 500).map(|closes| 0..=1000 - closes);
            let routes = Routes::new(&v[..50], &v[50..]).capacity(demands, 100);
            r.routes(&routes.time_windows(windows, |a, b| (a ^ b) as i64 % 50));
        }),
        large("no_overlap_with_setups", 200, 3000, |r, v| {
            r.no_overlap_with_setups(v.iter().map(|&v| (v, 3)), |a, b| (a ^ b) as i64 % 5);
        }),
        large("count_distinct", 1000, 100, |r, v| _ = r.linear(count_distinct(v).equals(50))),
        large("compute", 20_000, 1000, |r, v| {
            for three in v.windows(3) {
                let is_sorted = r.compute(three, |values| values.is_sorted());
                r.linear(is_sorted.equals(0));
            }
        }),
        large("no_overlap", 10_000, 30_000, |r, v| _ = r.no_overlap(v.iter().map(|&v| (v, 3)))),
        large("cumulative", 20_000, 10_000, |r, v| {
            r.cumulative(
                v.iter().zip(scattered(v.len(), 5)).map(|(&v, more)| (v, 3 + more, 2)),
                21,
            );
        }),
        large("cumulative_within", 10_000, 10_000, |r, v| {
            let task = |own: &[Var]| Task::new(own[0], own[1]).demand(own[2]);
            r.cumulative_within(v[1..].chunks_exact(3).map(task), v[0]);
        }),
        large("no_overlap_2d", 10_000, 300, |r, v| {
            r.no_overlap_2d(v.chunks(2).map(|own| Rectangle::new(own[0], own[1], 4, 4)));
        }),
        large("bin_packing", 12_000, 2000, |r, v| {
            r.bin_packing(v[2000..].iter().zip(scattered(10_000, 780)), &v[..2000]);
        }),
        large("predicate", 3, 4000, |r, v| _ = r.predicate(&v[..2], |two| two[0] + two[1] < 0)),
        large("custom", 50_000, 4, |r, v| _ = r.custom(v, Ascending)),
        large("any_of", 50_000, 4, |r, v| _ = r.any_of(|r| v.iter().for_each(|v| _ = r.is(v, 3)))),
        large("implies", 20_000, 4000, |r, v| {
            chain(v, |a, b, c| _ = r.implies(|r| r.less_or_equal(a, b), |r| r.less(c, a)));
        }),
        large("not", 20_000, 20_000, |r, v| _ = r.not(|r| r.all_different(v))),
        large("reify", 20_000, 20_000, |r, v| _ = r.reify(v[0], |r| r.circuit(&v[1..]))),
    ]
}

/// The stock of each day, which is computed from that of the day before.
fn levels(days: &[Var]) -> impl Iterator<Item = Expr<Var>> {
    days.iter().scan(Expr::from(0), |level, change| {
        *level = (&*level + change - 3).max(0);
        Some(level.clone())
    })
}

/// Models whose shape, and not the kind of their constraints, makes orders and questions slow.
pub(crate) fn shapes() -> Vec<Large> {
    let large = |name, variables, values, post| Large { name, variables, values, post };
    vec![
        large("running term", 3000, 7, |r, v| {
            levels(v).for_each(|level| _ = r.linear(level.at_most(10)));
        }),
        large("running term without a solution", 3000, 7, |r, v| {
            let levels: Vec<_> = levels(v).collect();
            for (day, two) in levels.windows(2).enumerate() {
                r.linear(two[1].clone().greater_than(&two[0])).named(format!("day {day}"));
            }
            r.linear(levels[2999].clone().at_most(2998));
        }),
        large("long sum", 5000, 2, |r, v| {
            r.linear(sum(v).at_most(100)).named("few");
            v.chunks(10).for_each(|ten| _ = r.soft(1, |r| r.linear(sum(ten).at_least(1))));
        }),
        large("wide pairs", 8, 2001, |r, v| {
            for (place, a) in v.iter().enumerate() {
                v[..place].iter().for_each(|b| _ = r.linear((a + b).at_most(3000)));
            }
        }),
    ]
}

/// A roster of 150 nurses for a year, which takes long to compile. Shift 0 is a day off.
pub(crate) fn roster() -> Large {
    const DAYS: usize = 364;
    let post = |r: &mut Rules, v: &[Var]| {
        let works = |day: &Var, shift: i64| Expr::from(day).equals(shift).holds();
        for nurse in v.chunks(DAYS) {
            if r.is_stopped() {
                return;
            }
            for two in nurse.windows(2) {
                for (late, early) in [(3, 1), (3, 2), (2, 1)] {
                    r.implies(|r| r.is(two[0], late), |r| r.is_not(two[1], early));
                }
                r.soft(1, |r| r.equal(two[0], two[1]));
            }
            for week in nurse.windows(7) {
                r.linear(sum(week.iter().map(|day| works(day, 0))).at_least(2));
            }
        }
        for (day, shift) in (0..DAYS).flat_map(|day| (1..4).map(move |shift| (day, shift))) {
            if r.is_stopped() {
                return;
            }
            let present = sum(v[day..].iter().step_by(DAYS).map(|day| works(day, shift)));
            r.penalize(100 * (30 - present).max(0));
        }
    };
    Large { name: "roster", variables: 150 * DAYS, values: 4, post }
}
