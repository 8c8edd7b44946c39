//! Curriculum-based course timetabling. Reads the `.ctt` format of ITC-2007, track 3.

use std::collections::{BTreeMap, HashMap, HashSet};

use arcwise::{Constraints, Csp, Domain, Expr, count_distinct, count_of, sum};

use crate::common::Fault;
use crate::run::{Costs, Run};

struct Course {
    teacher: String,
    lectures: usize,
    min_days: i64,
    students: i64,
    banned: Vec<usize>,
}

struct Faculty {
    days: usize,
    per_day: usize,
    courses: Vec<Course>,
    rooms: Vec<i64>,
    curricula: Vec<Vec<usize>>,
}

/// Of a course and one of its lectures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Choice {
    Period(usize, usize),
    Room(usize, usize),
}
use Choice::{Period, Room};

impl Faculty {
    fn lectures(&self, courses: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
        courses
            .into_iter()
            .flat_map(|c| (0..self.courses[c].lectures).map(move |l| (c, l)))
            .collect()
    }

    fn periods(&self, courses: impl IntoIterator<Item = usize>) -> Vec<Choice> {
        self.lectures(courses).into_iter().map(|(c, l)| Period(c, l)).collect()
    }
}

impl Csp for Faculty {
    type Variable = Choice;
    type Value = usize;

    fn variables(&self) -> impl IntoIterator<Item = Choice> {
        self.lectures(0..self.courses.len())
            .into_iter()
            .flat_map(|(c, l)| [Period(c, l), Room(c, l)])
    }

    fn domain(&self, choice: &Choice) -> Domain<usize> {
        match *choice {
            Period(c, _) => (0..self.days * self.per_day)
                .filter(|p| !self.courses[c].banned.contains(p))
                .collect(),
            Room(..) => (0..self.rooms.len()).into(),
        }
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules.all_different_tuples(
            self.lectures(0..self.courses.len())
                .into_iter()
                .map(|(c, l)| [Period(c, l), Room(c, l)]),
        );
        let mut teachers = BTreeMap::<&str, Vec<usize>>::new();
        for (c, course) in self.courses.iter().enumerate() {
            teachers.entry(&course.teacher).or_default().push(c);
            for l in 0..course.lectures {
                if l > 0 {
                    rules.less(Period(c, l - 1), Period(c, l));
                }
                let standing =
                    rules.lookup(Room(c, l), |&room| (course.students - self.rooms[room]).max(0));
                rules.penalize(standing);
            }
            let periods = self.periods([c]).into_iter();
            let days = count_distinct(periods.map(|p| rules.lookup(p, |p| p / self.per_day)));
            rules.penalize(5 * (course.min_days - days).max(0));
            rules.penalize(count_distinct((0..course.lectures).map(|l| Room(c, l))) - 1);
        }
        for courses in teachers.values().chain(&self.curricula) {
            rules.all_different(self.periods(courses.iter().copied()));
        }
        for courses in &self.curricula {
            let lectures = self.periods(courses.iter().copied());
            let busy: Vec<Expr<Choice>> =
                (0..self.days * self.per_day).map(|p| count_of(&lectures, p)).collect();
            for day in busy.chunks(self.per_day) {
                for (at, now) in day.iter().enumerate() {
                    let around = sum([at.wrapping_sub(1), at + 1]
                        .into_iter()
                        .filter_map(|near| day.get(near)));
                    rules.penalize(2 * (now - around).max(0));
                }
            }
        }
    }
}

fn read(text: &str) -> Faculty {
    let lines: Vec<Vec<&str>> =
        text.lines().map(|line| line.split_whitespace().collect()).collect();
    let int = |text: &str| text.parse::<usize>().unwrap();
    let section = |name: &'static str| {
        lines
            .iter()
            .skip_while(move |l| l.first() != Some(&name))
            .skip(1)
            .take_while(|l| l.len() > 1)
    };
    let index: HashMap<&str, usize> =
        section("COURSES:").enumerate().map(|(c, l)| (l[0], c)).collect();
    let (days, per_day) = (int(lines[3][1]), int(lines[4][1]));
    let mut courses: Vec<Course> = section("COURSES:")
        .map(|l| Course {
            teacher: l[1].into(),
            lectures: int(l[2]),
            min_days: int(l[3]) as i64,
            students: int(l[4]) as i64,
            banned: vec![],
        })
        .collect();
    for l in section("UNAVAILABILITY_CONSTRAINTS:") {
        courses[index[l[0]]].banned.push(int(l[1]) * per_day + int(l[2]));
    }
    let rooms = section("ROOMS:").map(|l| int(l[1]) as i64).collect();
    let curricula =
        section("CURRICULA:").map(|l| l[2..].iter().map(|name| index[name]).collect()).collect();
    Faculty { days, per_day, courses, rooms, curricula }
}

fn check(f: &Faculty, plan: &[Vec<(usize, usize)>]) -> i64 {
    let (mut places, mut teaching, mut cost) = (HashSet::new(), HashSet::new(), 0);
    for (course, lectures) in f.courses.iter().zip(plan) {
        assert_eq!(lectures.len(), course.lectures);
        for &(period, room) in lectures {
            assert!(period < f.days * f.per_day && !course.banned.contains(&period));
            assert!(places.insert((period, room)) && teaching.insert((period, &course.teacher)));
            cost += (course.students - f.rooms[room]).max(0);
        }
        cost += 5
            * (course.min_days
                - lectures.iter().map(|l| l.0 / f.per_day).collect::<HashSet<_>>().len() as i64)
                .max(0);
        cost += lectures.iter().map(|l| l.1).collect::<HashSet<_>>().len() as i64 - 1;
    }
    for courses in &f.curricula {
        let mut busy = HashSet::new();
        assert!(
            courses
                .iter()
                .flat_map(|&c| &plan[c])
                .all(|l| busy.insert(((l.0 / f.per_day) as i64, (l.0 % f.per_day) as i64)))
        );
        cost += 2 * busy
            .iter()
            .filter(|&&(d, p)| !busy.contains(&(d, p - 1)) && !busy.contains(&(d, p + 1)))
            .count() as i64;
    }
    cost
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let faculty = read(text);
    run.minimize_penalties(&faculty, |plan| {
        let places = |c: usize| {
            (0..faculty.courses[c].lectures)
                .map(|l| (plan[Period(c, l)], plan[Room(c, l)]))
                .collect()
        };
        check(&faculty, &(0..faculty.courses.len()).map(places).collect::<Vec<_>>())
    })
}
