//! Planning problems of many kinds, on random data. Each is stated the first way that comes to mind.

use arcwise::{Constraints, Expr, Rectangle, Solver, Task, Var, Variables};
use arcwise::{count_of, element, holds, maximum, minimum, sum};
use fastrand::Rng;

type Rules = Constraints<Variables<i64>>;
pub(crate) type Model = Solver<Variables<i64>>;
type Maker = fn(&mut Rng) -> Model;

pub(crate) const ALL: [(&str, Maker); 18] = [
    ("floor plan", floor_plan),
    ("warehouses", warehouses),
    ("exams", exams),
    ("job shop", job_shop),
    ("flexible job shop", flexible_job_shop),
    ("late orders", late_orders),
    ("league", league),
    ("set cover", set_cover),
    ("bins", bins),
    ("seating", seating),
    ("colors", colors),
    ("agents", agents),
    ("sights", sights),
    ("strip", strip),
    ("lots", lots),
    ("paint shop", paint_shop),
    ("teams", teams),
    ("fair roster", fair_roster),
];

pub(crate) fn compile(variables: &Variables<i64>, post: impl FnMut(&mut Rules)) -> Model {
    Solver::with_constraints(variables, post).expect("the model is valid")
}

fn numbers(rng: &mut Rng, count: usize, range: std::ops::Range<i64>) -> Vec<i64> {
    (0..count).map(|_| rng.i64(range.clone())).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|b| (0..b).map(move |a| (a, b)))
}

/// The distances between random points.
fn distances(rng: &mut Rng, count: usize) -> Vec<Vec<i64>> {
    let (xs, ys) = (numbers(rng, count, 0..1000), numbers(rng, count, 0..1000));
    let distance = |a: usize, b: usize| ((xs[a] - xs[b]).pow(2) + (ys[a] - ys[b]).pow(2)).isqrt();
    (0..count).map(|a| (0..count).map(|b| distance(a, b)).collect()).collect()
}

pub(crate) fn index(value: i64) -> usize {
    usize::try_from(value).expect("an index is not negative")
}

/// Departments go to offices, and those that exchange much should be near: quadratic assignment.
fn floor_plan(rng: &mut Rng) -> Model {
    let (mut variables, distance) = (Variables::new(), distances(rng, 40).concat());
    let offices = variables.add_many(40, 0..40);
    compile(&variables, |rules| {
        rules.all_different(&offices);
        for (a, b) in pairs(40) {
            let traffic = rng.i64(-10..10).max(0);
            rules.penalize(
                traffic * element(distance.iter().copied(), offices[a] * 40 + offices[b]),
            );
        }
    })
}

/// Each of 300 customers is served from one of 50 warehouses, which have a rent and a capacity.
fn warehouses(rng: &mut Rng) -> Model {
    let (mut variables, distance, demands) =
        (Variables::new(), distances(rng, 350), numbers(rng, 300, 5..35));
    let suppliers = variables.add_many(300, 0..50);
    compile(&variables, |rules| {
        for (customer, &supplier) in suppliers.iter().enumerate() {
            rules.penalize(rules.lookup(supplier, |&site| distance[50 + customer][index(site)]));
        }
        for site in 0..50_i64 {
            let load =
                sum(suppliers.iter().zip(&demands).map(|(&it, &demand)| demand * holds(it, site)));
            rules.linear(load.at_most(rng.i64(300..700)));
            rules.penalize(rng.i64(1500..3000) * count_of(&suppliers, site).at_least(1).holds());
        }
    })
}

/// Exams with common students must not clash, and should be spread out.
fn exams(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let periods = variables.add_many(200, 0..20);
    compile(&variables, |rules| {
        for (a, b) in pairs(200) {
            if rng.usize(0..5) == 0 {
                rules.not_equal(periods[a], periods[b]);
                let nearness = (0..20).map(|gap| 32 >> gap);
                rules.penalize(rng.i64(1..20) * element(nearness, (periods[a] - periods[b]).abs()));
            }
        }
    })
}

/// Thirty jobs each visit twenty machines.
fn job_shop(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let starts = variables.add_many(30 * 20, 0..30_000);
    compile(&variables, |rules| {
        let (mut machines, mut ends) = (vec![Vec::new(); 20], Vec::new());
        for job in starts.chunks(20) {
            let (mut route, lengths): (Vec<_>, _) = ((0..20).collect(), numbers(rng, 20, 1..100));
            rng.shuffle(&mut route);
            (0..20).for_each(|step| machines[route[step]].push((job[step], lengths[step])));
            (1..20).for_each(|step| {
                _ = rules.linear(job[step].at_least(job[step - 1] + lengths[step - 1]))
            });
            ends.push(job[19] + lengths[19]);
        }
        machines.into_iter().for_each(|tasks| _ = rules.no_overlap(tasks));
        rules.penalize(maximum(ends));
    })
}

/// Each of 400 operations can run on three of fifteen machines, at different speeds.
fn flexible_job_shop(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let (starts, choices) = (variables.add_many(400, 0..10_000), variables.add_many(400, 0..3));
    compile(&variables, |rules| {
        let (mut machines, mut ends) = (vec![Vec::new(); 15], Vec::<Expr<Var>>::new());
        for (at, (&start, &choice)) in starts.iter().zip(&choices).enumerate() {
            let lengths = numbers(rng, 3, 5..40);
            for (option, machine) in rng.choose_multiple(0..15, 3).into_iter().enumerate() {
                machines[machine]
                    .push(Task::new(start, lengths[option]).present_if(choice, option));
            }
            if let Some(before) = ends.pop_if(|_| at % 10 > 0) {
                rules.linear(start.at_least(before));
            }
            ends.push(start + rules.lookup(choice, |&option| lengths[index(option)]));
        }
        machines.into_iter().for_each(|tasks| _ = rules.no_overlap(tasks));
        rules.penalize(maximum(ends));
    })
}

/// Two hundred orders share three machines, and each costs by how late it is.
fn late_orders(rng: &mut Rng) -> Model {
    let (mut variables, lengths) = (Variables::new(), numbers(rng, 200, 1..100));
    let starts: Vec<_> = (0..200).map(|_| variables.add(rng.i64(0..1000)..12_000)).collect();
    compile(&variables, |rules| {
        rules
            .cumulative(starts.iter().zip(&lengths).map(|(&start, &length)| (start, length, 1)), 3);
        for (&start, &length) in starts.iter().zip(&lengths) {
            rules.penalize(rng.i64(1..10) * (start + length - rng.i64(500..2500)).max(0));
        }
    })
}

/// Sixteen teams each meet once. Two games in a row at home or away cost, and so do some dates.
fn league(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let games: Vec<_> =
        pairs(16).map(|teams| (teams, variables.add(0..15), variables.add(0..2))).collect();
    compile(&variables, |rules| {
        for &(_, round, _) in &games {
            let costs = numbers(rng, 15, 0..10);
            rules.penalize(rules.lookup(round, |&round| costs[index(round)]));
        }
        for team in 0..16 {
            let own = || games.iter().filter(|game| game.0.0 == team || game.0.1 == team);
            rules.all_different(own().map(|game| game.1));
            let is_home = |round: i64| {
                sum(own()
                    .map(|game| holds(game.1, round) * holds(game.2, i64::from(game.0.0 == team))))
            };
            (1..15).for_each(|round| {
                _ = rules.penalize(10 * is_home(round - 1).equals(is_home(round)).holds())
            });
        }
    })
}

/// The cheapest of 4,000 duties that cover 400 trips.
fn set_cover(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let duties = variables.add_many(4000, 0..2);
    compile(&variables, |rules| {
        duties.iter().for_each(|&duty| _ = rules.penalize(rng.i64(10..30) * duty));
        (0..400).for_each(|_| _ = rules.linear(sum(rng.choose_multiple(&duties, 80)).at_least(1)));
    })
}

/// The fewest bins for 250 items.
fn bins(rng: &mut Rng) -> Model {
    let (mut variables, sizes) = (Variables::new(), numbers(rng, 250, 20..100));
    let (places, loads) = (variables.add_many(250, 0..130), variables.add_many(130, 0..=150));
    compile(&variables, |rules| {
        rules.bin_packing(places.iter().zip(sizes.iter().copied()), &loads);
        rules.penalize(sum(loads.iter().map(|load| load.at_least(1).holds())));
    })
}

/// Guests sit at tables of eight, with their friends if they can, and never with their foes.
fn seating(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let tables = variables.add_many(240, 0..32);
    compile(&variables, |rules| {
        (0..32).for_each(|table| _ = rules.count(&tables, table, 6..=8));
        for (a, b) in pairs(240) {
            match rng.usize(0..if b - a < 12 { 8 } else { 200 }) {
                0..3 => _ = rules.soft(rng.i64(1..10), |wish| wish.equal(tables[a], tables[b])),
                3 => _ = rules.predicate([tables[a], tables[b]], |pair| pair[0] != pair[1]),
                _ => {}
            }
        }
    })
}

/// The fewest colors for a dense graph.
fn colors(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let colors = variables.add_many(250, 1..=60);
    compile(&variables, |rules| {
        pairs(250)
            .filter(|_| rng.bool())
            .for_each(|(a, b)| _ = rules.not_equal(colors[a], colors[b]));
        rules.penalize(maximum(&colors));
    })
}

/// Generalized assignment with a flag for each agent and job, as one would write it for integer programming.
fn agents(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let flags: Vec<_> = (0..20).map(|_| variables.add_many(200, 0..2)).collect();
    compile(&variables, |rules| {
        (0..200).for_each(|job| _ = rules.linear(sum(flags.iter().map(|own| own[job])).equals(1)));
        for own in &flags {
            let efforts = numbers(rng, 200, 1..100);
            rules.linear(
                sum(own.iter().zip(&efforts).map(|(&flag, &effort)| effort * flag)).at_most(400),
            );
            rules.penalize(sum(own
                .iter()
                .zip(&efforts)
                .map(|(&flag, effort)| (111 - effort + rng.i64(-10..=10)) * flag)));
        }
    })
}

/// A trip of limited length should miss as little as it can of 200 sights: orienteering.
fn sights(rng: &mut Rng) -> Model {
    let (mut variables, distance) = (Variables::new(), distances(rng, 200));
    let nexts = variables.add_many(200, 0..200);
    compile(&variables, |rules| {
        rules.subcircuit(&nexts);
        rules.is_not(nexts[0], 0);
        let legs = nexts
            .iter()
            .zip(&distance)
            .map(|(&next, row)| rules.lookup(next, |&to| row[index(to)]));
        rules.linear(sum(legs).at_most(5000));
        (0_i64..)
            .zip(&nexts)
            .for_each(|(sight, &next)| _ = rules.penalize(rng.i64(1..100) * holds(next, sight)));
    })
}

/// Eighty rectangles are cut from as short a strip as can be.
fn strip(rng: &mut Rng) -> Model {
    let (mut variables, widths, heights) =
        (Variables::new(), numbers(rng, 80, 5..40), numbers(rng, 80, 5..40));
    let corners: Vec<_> = widths
        .iter()
        .map(|width| (variables.add(0..=100 - width), variables.add(0..2000)))
        .collect();
    compile(&variables, |rules| {
        let sizes = || corners.iter().zip(&widths).zip(&heights);
        rules.no_overlap_2d(
            sizes().map(|((&(x, y), &width), &height)| Rectangle::new(x, y, width, height)),
        );
        rules.penalize(maximum(sizes().map(|((corner, _), &height)| corner.1 + height)));
    })
}

/// How much of twenty products to make in each of thirty weeks, with costs for setups and for stock.
fn lots(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let products: Vec<_> = (0..20)
        .map(|_| (variables.add_many(30, 0..=600), variables.add_many(30, 0..=2000)))
        .collect();
    compile(&variables, |rules| {
        for (made, stock) in &products {
            let setup = rng.i64(100..500);
            for week in 0..30 {
                let before = if week > 0 { stock[week - 1].into() } else { Expr::from(0) };
                rules.linear(stock[week].equals(before + made[week] - rng.i64(0..100)));
                rules.penalize(stock[week] + setup * made[week].at_least(1).holds());
            }
        }
        (0..30).for_each(|week| {
            _ = rules.linear(sum(products.iter().map(|it| it.0[week])).at_most(1400))
        });
    })
}

/// Sixty jobs each go to one of four booths, which must be cleaned between two colors.
fn paint_shop(rng: &mut Rng) -> Model {
    let (mut variables, cleaning, lengths) =
        (Variables::new(), distances(rng, 60), numbers(rng, 60, 20..100));
    let (starts, booths) = (variables.add_many(60, 0..20_000), variables.add_many(60, 0..4));
    compile(&variables, |rules| {
        for booth in 0..4_i64 {
            let task =
                |job: usize| Task::new(starts[job], lengths[job]).present_if(booths[job], booth);
            rules.no_overlap_with_setups((0..60).map(task), |a, b| cleaning[a][b] / 10);
        }
        rules
            .penalize(maximum(starts.iter().zip(&lengths).map(|(&start, &length)| start + length)));
    })
}

/// 120 people form teams of six. A closure tells how uneven a team's skills are.
fn teams(rng: &mut Rng) -> Model {
    let mut variables = Variables::new();
    let (seats, skills) =
        (variables.add_many(120, 0..120), [(); 3].map(|()| numbers(rng, 120, 0..100)));
    compile(&variables, |rules| {
        rules.all_different(&seats);
        for team in seats.chunks(6) {
            let skills = skills.clone();
            let unevenness = rules.compute(team, move |members| {
                let total = |skill: &Vec<i64>| {
                    members.iter().map(|&member| skill[index(member)]).sum::<i64>()
                };
                let squares: i64 = skills.iter().map(|skill| (total(skill) - 300).pow(2)).sum();
                u32::try_from(squares).unwrap_or(u32::MAX)
            });
            rules.penalize(unevenness);
        }
    })
}

/// 120 nurses have wishes for four weeks, and share their nights, free days and free weekends evenly.
fn fair_roster(rng: &mut Rng) -> Model {
    let [off, early, late, night] = [0_i64, 1, 2, 3];
    let mut variables = Variables::new();
    let nurses: Vec<_> = (0..120).map(|_| variables.add_many(28, off..=night)).collect();
    compile(&variables, |rules| {
        for day in 0..28 {
            let cover = [(early, 30..=30), (late, 30..=30), (night, 20..=20)];
            rules.global_cardinality(nurses.iter().map(|days| days[day]), cover);
        }
        for days in &nurses {
            rules.open_runs(days, [early, late, night], 2..=5);
            for pair in days.windows(2) {
                rules.forbidden_table(pair, [[night, early], [night, late], [late, early]]);
            }
            for _ in 0..12 {
                let (day, shift) = (days[rng.usize(..28)], rng.i64(off..=night));
                rules.soft(rng.i64(1..=3), |wish| wish.is(day, shift));
            }
        }
        for (shift, first_weekday) in [(night, 0), (off, 0), (off, 5)] {
            let counted = (0..28).filter(|day| day % 7 >= first_weekday);
            let count = |days: &Vec<Var>| count_of(counted.clone().map(|day| days[day]), shift);
            let counts: Vec<_> = nurses.iter().map(count).collect();
            rules.penalize(120 * (maximum(&counts) - minimum(&counts)));
        }
    })
}
