//! Variables of every kind of domain, each with its planted value.

use std::collections::BTreeMap;
use std::rc::Rc;

use arcwise::{Constraints, Domain, Solver, Var, Variables};
use fastrand::Rng;

use super::{kinds, numeric};
use crate::modes::Mode;
use crate::problems::Integers;

type Post = dyn Fn(&mut Constraints<Integers>);
type Test = dyn Fn(&[i64]) -> bool;

/// A constraint as it is posted, and as a plain test of a full assignment.
#[derive(Clone)]
pub(super) struct Rule {
    pub(super) kind: &'static str,
    pub(super) scope: Vec<usize>,
    pub(super) post: Rc<Post>,
    pub(super) holds: Rc<Test>,
}

#[derive(Default)]
pub(super) struct Model {
    variables: Integers,
    pub(super) handles: Vec<Var>,
    pub(super) planted: Vec<i64>,
    pub(super) rules: Vec<Rule>,
    /// Variables with few values, and with many.
    pub(super) narrow: Vec<usize>,
    pub(super) wide: Vec<usize>,
    /// The variables that the model restricts to a few values, with those.
    pub(super) options: BTreeMap<usize, Vec<i64>>,
    /// For each variable, values of its domain that a solution might well have instead.
    rivals: Vec<Vec<i64>>,
}

impl Model {
    pub(super) fn random(size: usize, rng: &mut Rng) -> Self {
        let mut model = Self { variables: Variables::new(), ..Self::default() };
        for _ in 0..size / 2 {
            let max = rng.choice([1, 1, 3, 3, 7, 63]).unwrap();
            let var = model.add_range(0, max, rng.i64(0..=max.min(7)));
            model.narrow.push(var);
        }
        for _ in 0..size / 4 {
            let (value, sparse) = (rng.i64(0..200), (0..200).chain((1..50).map(|n| n << 20)));
            let var = match rng.choice([Some(200), Some(4000), Some(1_000_000), None]).unwrap() {
                Some(max) => model.add_range(-max / 8, max, value),
                None => model.add(Vec::from_iter(sparse).as_slice().into(), value, vec![0, 199]),
            };
            model.wide.push(var);
        }
        kinds::add_rules(&mut model, size, rng);
        numeric::add_rules(&mut model, size, rng);
        // Most are free in groups that share a constraint, so that they can trade values.
        while model.options.len() < 60 {
            let scope = model.rules[rng.usize(..model.rules.len())].scope.clone();
            for var in rng.choose_multiple(scope, 4) {
                let mut values = rng.choose_multiple(model.rivals[var].iter().copied(), 2);
                values.push(model.planted[var]);
                values.sort_unstable();
                values.dedup();
                model.options.insert(var, values);
            }
        }
        model
    }

    fn add(&mut self, domain: Domain<i64>, value: i64, rivals: Vec<i64>) -> usize {
        self.handles.push(self.variables.add(domain));
        self.planted.push(value);
        self.rivals.push(rivals);
        self.planted.len() - 1
    }

    pub(super) fn add_range(&mut self, min: i64, max: i64, value: i64) -> usize {
        let rivals = (value - 2..=value + 2).filter(|near| (min..=max).contains(near));
        self.add((min..=max).into(), value, rivals.collect())
    }

    pub(super) fn solver(&self) -> Solver<Integers> {
        let post = |rules: &mut Constraints<Integers>| {
            self.rules.iter().for_each(|rule| (rule.post)(rules));
            for (&var, values) in &self.options {
                rules.is_one_of(self.handles[var], values);
            }
        };
        Solver::with_constraints(&self.variables, post).unwrap()
    }

    #[track_caller]
    pub(super) fn assert_holds(&self, values: &[i64], mode: Mode) {
        for rule in &self.rules {
            assert!((rule.holds)(values), "{mode:?} breaks a rule of kind {}", rule.kind);
        }
        assert!(self.options.iter().all(|(&var, own)| own.contains(&values[var])), "{mode:?}");
    }
}
