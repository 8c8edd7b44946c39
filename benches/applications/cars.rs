//! Car sequencing. Reads the format of CSPLib's problem 1. The cost is the number of overloaded windows.

use arcwise::{Constraints, Csp, Domain};

use crate::common::Fault;
use crate::run::{Costs, Run};

struct Class {
    cars: usize,
    options: Vec<bool>,
}

struct Line {
    cars: usize,
    ratios: Vec<(usize, usize)>,
    classes: Vec<Class>,
}

impl Csp for Line {
    type Variable = usize;
    type Value = usize;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.cars
    }

    fn domain(&self, _: &usize) -> Domain<usize> {
        (0..self.classes.len()).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules.global_cardinality(
            0..self.cars,
            self.classes.iter().enumerate().map(|(c, class)| (c, class.cars..=class.cars)),
        );
        for (option, &(most, width)) in self.ratios.iter().enumerate() {
            let fitted = || (0..self.classes.len()).filter(|&c| self.classes[c].options[option]);
            for end in width..=self.cars {
                rules
                    .soft(1, |wish| wish.sliding_count(end - width..end, width, fitted(), ..=most));
            }
        }
    }
}

/// The list of CSPLib leaves out the ratios, which are the same for all its problems.
fn read(text: &str) -> Line {
    let lines = text.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    let rows: Vec<Vec<usize>> =
        lines.map(|line| line.split_whitespace().map(|n| n.parse().unwrap()).collect()).collect();
    let class = |row: &Vec<usize>| Class {
        cars: row[1],
        options: row[2..].iter().map(|&o| o == 1).collect(),
    };
    let ratios = vec![(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)];
    Line { cars: rows[0][0], ratios, classes: rows[1..].iter().map(class).collect() }
}

fn check(line: &Line, order: &[usize]) -> i64 {
    assert!(
        line.classes.iter().enumerate().all(|(c, class)| order
            .iter()
            .filter(|&&car| car == c)
            .count()
            == class.cars)
    );
    let mut cost = 0;
    for (option, &(most, width)) in line.ratios.iter().enumerate() {
        for window in order.windows(width) {
            let load = window.iter().filter(|&&c| line.classes[c].options[option]).count();
            cost += i64::from(load > most);
        }
    }
    cost
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let line = read(text);
    run.minimize_penalties(&line, |order| check(&line, order.values()))
}
