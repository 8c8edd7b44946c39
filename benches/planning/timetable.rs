//! Course timetabling, with the costs of the International Timetabling Competition of 2007: students
//! without a seat, courses on too few days or in several rooms, and isolated lectures.

use arcwise::{Var, Variables, count_of, sum};
use fastrand::Rng;

use crate::annealer::Problem;
use crate::models::{Model, compile, index};

const DAYS: usize = 5;
const PER_DAY: usize = 5;
const PERIODS: usize = DAYS * PER_DAY;
/// Each course has so many lectures, and wants each on a day of its own.
const LECTURES: usize = 3;
/// What the annealer pays for two lectures of one curriculum at the same time.
const CLASH: i64 = 100;

pub(crate) struct Faculty {
    /// For each course, its students and its curricula.
    courses: Vec<(i64, Vec<usize>)>,
    seats: Vec<i64>,
    curricula: Vec<Vec<usize>>,
}

pub(crate) struct Timetable {
    /// The period and the room of each lecture.
    places: Vec<(usize, usize)>,
    /// The lecture in each room, at each period.
    rooms: Vec<[Option<usize>; PERIODS]>,
    /// The lectures of each course, by day and by room.
    per_day: Vec<[i64; DAYS]>,
    per_room: Vec<Vec<i64>>,
    /// The lectures of each curriculum, by period.
    busy: Vec<[i64; PERIODS]>,
    clashes: i64,
    cost: i64,
}

impl Faculty {
    pub(crate) fn new(count: usize, rng: &mut Rng) -> Self {
        let mut courses: Vec<_> = (0..count).map(|_| (rng.i64(10..120), Vec::new())).collect();
        let seats = (0..count * 2 / 13).map(|_| rng.i64(40..200)).collect();
        let curricula: Vec<_> =
            (0..count * 3 / 5).map(|_| rng.choose_multiple(0..count, 4)).collect();
        for (curriculum, members) in curricula.iter().enumerate() {
            members.iter().for_each(|&course| courses[course].1.push(curriculum));
        }
        Self { courses, seats, curricula }
    }

    /// Counts a lecture in with a `step` of 1, and out with -1.
    fn count(&self, table: &mut Timetable, lecture: usize, step: i64) {
        let (course, (period, room)) = (lecture / LECTURES, table.places[lecture]);
        // It returns how the number of counts that are not zero changes.
        let add = |count: &mut i64| {
            *count += step;
            i64::from(*count > 0) - i64::from(*count > step)
        };
        table.rooms[room][period] = (step > 0).then_some(lecture);
        table.cost += step * (self.courses[course].0 - self.seats[room]).max(0);
        table.cost += add(&mut table.per_room[course][room])
            - 5 * add(&mut table.per_day[course][period / PER_DAY]);
        for &curriculum in &self.courses[course].1 {
            let (day, at) = (
                &mut table.busy[curriculum][period - period % PER_DAY..][..PER_DAY],
                period % PER_DAY,
            );
            table.cost -= 2 * isolated(day);
            table.clashes += step - add(&mut day[at]);
            table.cost += 2 * isolated(day);
        }
    }

    /// Exchanges what two rooms hold at two periods.
    fn exchange(&self, table: &mut Timetable, a: (usize, usize), b: (usize, usize)) {
        let movers = [(table.rooms[a.1][a.0], b), (table.rooms[b.1][b.0], a)];
        let movers = movers.into_iter().filter_map(|(lecture, to)| Some((lecture?, to)));
        movers.clone().for_each(|(lecture, _)| self.count(table, lecture, -1));
        for (lecture, to) in movers {
            table.places[lecture] = to;
            self.count(table, lecture, 1);
        }
    }
}

fn isolated(day: &[i64]) -> i64 {
    let at = |period: usize| day.get(period).copied().unwrap_or(0);
    (0..PER_DAY)
        .map(|period| (at(period) - at(period.wrapping_sub(1)) - at(period + 1)).max(0))
        .sum()
}

impl Problem for Faculty {
    type Plan = Timetable;

    const TEMPERATURES: (f64, f64) = (2.0, 0.1);

    fn model(&self) -> Model {
        let mut variables = Variables::new();
        let rooms = 0..self.seats.len() as i64;
        let lectures: Vec<_> = (0..LECTURES * self.courses.len())
            .map(|_| [variables.add(0..PERIODS as i64), variables.add(rooms.clone())])
            .collect();
        let of = |course: usize, part: usize| -> Vec<Var> {
            lectures[LECTURES * course..][..LECTURES].iter().map(|lecture| lecture[part]).collect()
        };
        compile(&variables, |rules| {
            rules.all_different_tuples(&lectures);
            for (course, &(students, _)) in self.courses.iter().enumerate() {
                let (periods, places) = (of(course, 0), of(course, 1));
                for &place in &places {
                    rules.penalize(
                        rules.lookup(place, |&room| (students - self.seats[index(room)]).max(0)),
                    );
                }
                let days = sum((0..DAYS).map(|day| {
                    let on_day = periods
                        .iter()
                        .map(|&it| rules.lookup(it, |&period| index(period) / PER_DAY == day));
                    sum(on_day).at_least(1).holds()
                }));
                rules.penalize(5 * (LECTURES as i64 - days));
                rules.penalize(
                    sum(rooms.clone().map(|room| count_of(&places, room).at_least(1).holds())) - 1,
                );
            }
            for courses in &self.curricula {
                let periods: Vec<_> = courses.iter().flat_map(|&course| of(course, 0)).collect();
                rules.all_different(&periods);
                let busy: Vec<_> =
                    (0..PERIODS as i64).map(|period| count_of(&periods, period)).collect();
                for day in busy.chunks(PER_DAY) {
                    for (at, now) in day.iter().enumerate() {
                        let around = sum([at.wrapping_sub(1), at + 1]
                            .into_iter()
                            .filter_map(|near| day.get(near)));
                        rules.penalize(2 * (now - around).max(0));
                    }
                }
            }
        })
    }

    fn start(&self, rng: &mut Rng) -> Timetable {
        let (courses, rooms) = (self.courses.len(), self.seats.len());
        let mut places: Vec<_> =
            (0..PERIODS * rooms).map(|place| (place % PERIODS, place / PERIODS)).collect();
        rng.shuffle(&mut places);
        places.truncate(LECTURES * courses);
        let mut table = Timetable {
            places,
            rooms: vec![[None; PERIODS]; rooms],
            per_day: vec![[0; DAYS]; courses],
            per_room: vec![vec![0; rooms]; courses],
            busy: vec![[0; PERIODS]; self.curricula.len()],
            clashes: 0,
            // An empty course lacks all its days, and its first room is free.
            cost: (5 * LECTURES as i64 - 1) * courses as i64,
        };
        (0..LECTURES * courses).for_each(|lecture| self.count(&mut table, lecture, 1));
        table
    }

    fn try_move(&self, table: &mut Timetable, allowed: f64, rng: &mut Rng) {
        let energy = |table: &Timetable| table.cost + CLASH * table.clashes;
        let (from, before) = (table.places[rng.usize(..table.places.len())], energy(table));
        let to =
            (rng.usize(..PERIODS), if rng.bool() { from.1 } else { rng.usize(..self.seats.len()) });
        if from != to {
            self.exchange(table, from, to);
            if (energy(table) - before) as f64 > allowed {
                self.exchange(table, from, to);
            }
        }
    }

    fn cost(&self, table: &Timetable) -> Option<i64> {
        (table.clashes == 0).then_some(table.cost)
    }

    fn values(&self, table: &Timetable) -> Vec<usize> {
        table.places.iter().flat_map(|&(period, room)| [period, room]).collect()
    }
}
