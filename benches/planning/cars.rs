//! Car sequencing. Each station can fit its option to only so many cars in a window of the line. The cost
//! is the number of overloaded windows.

use arcwise::{Variables, sum};
use fastrand::Rng;

use crate::annealer::Problem;
use crate::models::{Model, compile};

/// For each option, the most cars in a window, and its width.
const RATIOS: [(i64, usize); 5] = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)];

/// A car's class has a bit for each of its options.
pub(crate) struct Line {
    classes: Vec<usize>,
}

pub(crate) struct Sequence {
    classes: Vec<usize>,
    /// For each option, the load of each window.
    loads: [Vec<i64>; 5],
    cost: i64,
}

impl Line {
    /// The cars ask for all that the stations can do.
    pub(crate) fn new(cars: usize, rng: &mut Rng) -> Self {
        let mut classes = vec![0; cars];
        for (option, (most, width)) in RATIOS.into_iter().enumerate() {
            rng.shuffle(&mut classes);
            let buyers = (0..most).map(|_| cars / width).sum();
            classes[..buyers].iter_mut().for_each(|class| *class |= 1 << option);
        }
        rng.shuffle(&mut classes);
        Self { classes }
    }
}

impl Sequence {
    fn put(&mut self, at: usize, class: usize) {
        let changed = class ^ std::mem::replace(&mut self.classes[at], class);
        for (option, (most, width)) in
            RATIOS.into_iter().enumerate().filter(|it| changed >> it.0 & 1 == 1)
        {
            let (step, loads) =
                (if class >> option & 1 == 1 { 1 } else { -1 }, &mut self.loads[option]);
            let windows = (at + 1).saturating_sub(width)..(at + 1).min(loads.len());
            for load in &mut loads[windows] {
                self.cost += i64::from(*load + step > most) - i64::from(*load > most);
                *load += step;
            }
        }
    }

    fn swap(&mut self, a: usize, b: usize) {
        let (of_a, of_b) = (self.classes[a], self.classes[b]);
        self.put(a, of_b);
        self.put(b, of_a);
    }
}

impl Problem for Line {
    type Plan = Sequence;

    const TEMPERATURES: (f64, f64) = (0.5, 0.1);

    fn model(&self) -> Model {
        let mut variables = Variables::new();
        let places = variables.add_many(self.classes.len(), 0..1 << RATIOS.len());
        compile(&variables, |rules| {
            let demands = (0..1 << RATIOS.len()).map(|class| {
                let cars = self.classes.iter().filter(|&&it| it == class).count();
                (class as i64, cars..=cars)
            });
            rules.global_cardinality(&places, demands);
            for (option, (most, width)) in RATIOS.into_iter().enumerate() {
                let has: Vec<_> = places
                    .iter()
                    .map(|&place| rules.lookup(place, |class| class >> option & 1))
                    .collect();
                for window in has.windows(width) {
                    rules.soft(1, |wish| wish.linear(sum(window).at_most(most)));
                }
            }
        })
    }

    fn start(&self, _: &mut Rng) -> Sequence {
        let cars = self.classes.len();
        let loads = RATIOS.map(|(_, width)| vec![0; cars + 1 - width]);
        let mut sequence = Sequence { classes: vec![0; cars], loads, cost: 0 };
        self.classes.iter().enumerate().for_each(|(at, &class)| sequence.put(at, class));
        sequence
    }

    fn try_move(&self, sequence: &mut Sequence, allowed: f64, rng: &mut Rng) {
        let (a, b, before) =
            (rng.usize(..self.classes.len()), rng.usize(..self.classes.len()), sequence.cost);
        sequence.swap(a, b);
        if (sequence.cost - before) as f64 > allowed {
            sequence.swap(a, b);
        }
    }

    fn cost(&self, sequence: &Sequence) -> Option<i64> {
        Some(sequence.cost)
    }

    fn values(&self, sequence: &Sequence) -> Vec<usize> {
        sequence.classes.clone()
    }
}
