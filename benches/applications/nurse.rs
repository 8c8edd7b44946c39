//! Nurse rostering. Reads the text format of Curtois and Qu's shift scheduling benchmark (`SECTION_...`).

use arcwise::{Constraints, Csp, Domain, Expr, count_of, sum};

use crate::common::Fault;
use crate::run::{Costs, Run};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Duty {
    Off,
    Work(usize),
}

/// A nurse and a day.
type Slot = (usize, usize);

struct Shift {
    minutes: i64,
    not_before: Vec<usize>,
}

struct Nurse {
    name: String,
    max_shifts: Vec<usize>,
    max_minutes: i64,
    min_minutes: i64,
    max_run: usize,
    min_run: usize,
    min_rest: usize,
    max_weekends: i64,
    days_off: Vec<usize>,
}

struct Request {
    nurse: usize,
    day: usize,
    shift: usize,
    weight: i64,
    on: bool,
}

struct Cover {
    day: usize,
    shift: usize,
    need: i64,
    under: i64,
    over: i64,
}

#[derive(Default)]
struct Ward {
    days: usize,
    shifts: Vec<Shift>,
    nurses: Vec<Nurse>,
    requests: Vec<Request>,
    covers: Vec<Cover>,
}

impl Ward {
    fn row(&self, nurse: usize) -> impl Iterator<Item = Slot> + Clone + use<> {
        (0..self.days).map(move |day| (nurse, day))
    }

    fn post_contract(&self, rules: &mut Constraints<Self>, n: usize) {
        let (nurse, work) = (&self.nurses[n], (0..self.shifts.len()).map(Duty::Work));
        rules.open_runs(self.row(n), work, nurse.min_run..=nurse.max_run);
        rules.open_runs(self.row(n), [Duty::Off], nurse.min_rest..);
        let banned: Vec<[Duty; 2]> = (self.shifts.iter().enumerate())
            .flat_map(|(s, shift)| {
                shift.not_before.iter().map(move |&next| [Duty::Work(s), Duty::Work(next)])
            })
            .collect();
        for day in 1..self.days {
            rules
                .forbidden_table([(n, day - 1), (n, day)], &banned)
                .named(format!("sleep of {}", nurse.name));
        }
        for (s, &most) in nurse.max_shifts.iter().enumerate() {
            rules
                .count(self.row(n), Duty::Work(s), ..=most)
                .named(format!("shift limits of {}", nurse.name));
        }
        let minutes = sum(self.row(n).map(|slot| {
            rules.lookup(slot, |duty| match duty {
                Duty::Off => 0,
                Duty::Work(s) => self.shifts[*s].minutes,
            })
        }));
        rules
            .linear(minutes.within(nurse.min_minutes..=nurse.max_minutes))
            .named(format!("hours of {}", nurse.name));
        let weekends = sum((0..self.days / 7).map(|week| {
            count_of([(n, 7 * week + 5), (n, 7 * week + 6)], Duty::Off).at_most(1).holds()
        }));
        rules
            .linear(weekends.at_most(nurse.max_weekends))
            .named(format!("weekends of {}", nurse.name));
        for &day in &nurse.days_off {
            rules.is((n, day), Duty::Off).named(format!("leave of {} on day {day}", nurse.name));
        }
    }

    fn post_costs(&self, rules: &mut Constraints<Self>) {
        for request in &self.requests {
            let (slot, duty) = ((request.nurse, request.day), Duty::Work(request.shift));
            rules.soft(request.weight, |wish| {
                if request.on { wish.is(slot, duty) } else { wish.is_not(slot, duty) }
            });
        }
        for cover in &self.covers {
            let staffed: Expr<Slot> =
                count_of((0..self.nurses.len()).map(|n| (n, cover.day)), Duty::Work(cover.shift));
            rules.penalize(
                cover.under * (cover.need - &staffed).max(0)
                    + cover.over * (staffed - cover.need).max(0),
            );
        }
    }
}

impl Csp for Ward {
    type Variable = Slot;
    type Value = Duty;

    fn variables(&self) -> impl IntoIterator<Item = Slot> {
        (0..self.nurses.len()).flat_map(|n| self.row(n))
    }

    fn domain(&self, _: &Slot) -> Domain<Duty> {
        (0..self.shifts.len()).map(Duty::Work).chain([Duty::Off]).collect()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for n in 0..self.nurses.len() {
            self.post_contract(rules, n);
        }
        self.post_costs(rules);
    }
}

impl Ward {
    fn read(text: &str) -> Ward {
        let mut sections: Vec<(&str, Vec<Vec<&str>>)> = vec![];
        for line in
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            match line.strip_prefix("SECTION_") {
                Some(name) => sections.push((name, vec![])),
                None => sections.last_mut().unwrap().1.push(line.split(',').collect()),
            }
        }
        let rows = |name: &str| &sections.iter().find(|section| section.0 == name).unwrap().1;
        let shift = |name: &str| rows("SHIFTS").iter().position(|row| row[0] == name).unwrap();
        let nurse = |name: &str| rows("STAFF").iter().position(|row| row[0] == name).unwrap();
        let int = |text: &str| text.parse::<i64>().unwrap();
        let mut ward = Ward { days: int(rows("HORIZON")[0][0]) as usize, ..Ward::default() };
        for r in rows("SHIFTS") {
            let not_before = r[2].split('|').filter(|name| !name.is_empty()).map(shift).collect();
            ward.shifts.push(Shift { minutes: int(r[1]), not_before });
        }
        for r in rows("STAFF") {
            let mut max_shifts = vec![ward.days; ward.shifts.len()];
            for (name, most) in r[1].split('|').filter_map(|item| item.split_once('=')) {
                max_shifts[shift(name)] = int(most) as usize;
            }
            ward.nurses.push(Nurse {
                name: r[0].into(),
                max_shifts,
                max_minutes: int(r[2]),
                min_minutes: int(r[3]),
                max_run: int(r[4]) as usize,
                min_run: int(r[5]) as usize,
                min_rest: int(r[6]) as usize,
                max_weekends: int(r[7]),
                days_off: vec![],
            });
        }
        for r in rows("DAYS_OFF") {
            ward.nurses[nurse(r[0])].days_off =
                r[1..].iter().map(|day| int(day) as usize).collect();
        }
        for (name, on) in [("SHIFT_ON_REQUESTS", true), ("SHIFT_OFF_REQUESTS", false)] {
            for r in rows(name) {
                ward.requests.push(Request {
                    nurse: nurse(r[0]),
                    day: int(r[1]) as usize,
                    shift: shift(r[2]),
                    weight: int(r[3]),
                    on,
                });
            }
        }
        for r in rows("COVER") {
            ward.covers.push(Cover {
                day: int(r[0]) as usize,
                shift: shift(r[1]),
                need: int(r[2]),
                under: int(r[3]),
                over: int(r[4]),
            });
        }
        ward
    }

    /// Checks the duties, nurse by nurse, without the solver, and returns their cost.
    fn check(&self, duties: &[Duty]) -> i64 {
        let rows: Vec<&[Duty]> = duties.chunks(self.days).collect();
        assert_eq!(rows.len(), self.nurses.len());
        for (nurse, row) in self.nurses.iter().zip(&rows) {
            let worked = || {
                row.iter().filter_map(|duty| if let Duty::Work(s) = duty { Some(*s) } else { None })
            };
            assert!(
                (nurse.min_minutes..=nurse.max_minutes)
                    .contains(&worked().map(|s| self.shifts[s].minutes).sum())
            );
            assert!(
                (0..self.shifts.len())
                    .all(|s| worked().filter(|&t| t == s).count() <= nurse.max_shifts[s])
            );
            assert!(nurse.days_off.iter().all(|&day| row[day] == Duty::Off));
            assert!(
                row.chunks(7).filter(|week| week[5] != Duty::Off || week[6] != Duty::Off).count()
                    as i64
                    <= nurse.max_weekends
            );
            for pair in row.windows(2) {
                if let [Duty::Work(a), Duty::Work(b)] = pair {
                    assert!(!self.shifts[*a].not_before.contains(b));
                }
            }
            let runs: Vec<&[Duty]> =
                row.chunk_by(|a, b| (*a == Duty::Off) == (*b == Duty::Off)).collect();
            for (at, run) in runs.iter().enumerate() {
                let (off, inner) = (run[0] == Duty::Off, at > 0 && at + 1 < runs.len());
                assert!(off || run.len() <= nurse.max_run);
                assert!(!inner || run.len() >= if off { nurse.min_rest } else { nurse.min_run });
            }
        }
        let wishes: i64 = self
            .requests
            .iter()
            .filter(|r| (rows[r.nurse][r.day] == Duty::Work(r.shift)) != r.on)
            .map(|r| r.weight)
            .sum();
        wishes
            + self
                .covers
                .iter()
                .map(|c| {
                    let have =
                        rows.iter().filter(|row| row[c.day] == Duty::Work(c.shift)).count() as i64;
                    if have < c.need { (c.need - have) * c.under } else { (have - c.need) * c.over }
                })
                .sum::<i64>()
    }
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let ward = Ward::read(text);
    run.minimize_penalties(&ward, |plan| ward.check(plan.values()))
}
