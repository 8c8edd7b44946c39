//! Gives variables and facts their columns as they are first needed, with the rows that tie the
//! columns of one variable together.

use super::atoms::{Atoms, Fact, Test};
use super::statements::Statement;
use crate::engine::{Literal, QuickMap, SharedSort, Var};
use crate::relaxation::program::{Row, Sum, Unit};

/// A variable gets a column for each value if the model asks about one in this many of them.
const VALUES_PER_QUESTION: u64 = if cfg!(test) { 2 } else { 12 };

/// The value of such a variable is spelled out in each row if it has no more values than this.
const MOST_SPELLED_VALUES: u64 = if cfg!(test) { 3 } else { 5 };

pub(super) struct Columns<'a> {
    pub(super) atoms: Atoms<'a>,
    pub(super) units: Vec<Unit>,
    pub(super) bounds: Vec<(i64, i64)>,
    pub(super) rows: Vec<Row>,
    pub(super) terms: usize,
    cost: Var,
    /// By variable: whether it is to have a column for each value.
    is_listed: Vec<bool>,
    pub(super) options: QuickMap<Var, Vec<(i64, usize)>>,
    pub(super) numbers: QuickMap<Var, Sum>,
    /// By atom: the column of one that has its own.
    truths: Vec<Option<usize>>,
    /// The bounds on each variable that have their own columns.
    ladders: Vec<((Var, i64), usize)>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(atoms: Atoms<'a>, cost: Var) -> Self {
        let root = atoms.root;
        let mut questions = vec![0_u64; root.len()];
        for &(var, ref test) in &atoms.tests[1..] {
            questions[var as usize] += match test {
                Test::AtLeast(_) => 0,
                Test::Is(_) => 1,
                Test::Among(_) => root.size(var),
            };
        }
        let is_listed = questions.into_iter().zip(0..).map(|(questions, var)| {
            !root.is_interval(var) && questions * VALUES_PER_QUESTION + 2 >= root.size(var).max(3)
        });
        Self {
            is_listed: is_listed.collect(),
            atoms,
            units: Vec::new(),
            bounds: Vec::new(),
            rows: Vec::new(),
            terms: 0,
            cost,
            options: QuickMap::default(),
            numbers: QuickMap::default(),
            truths: Vec::new(),
            ladders: Vec::new(),
        }
    }

    fn add_column(&mut self, bounds: (i64, i64)) -> usize {
        self.bounds.push(bounds);
        self.bounds.len() - 1
    }

    fn add_row(&mut self, sum: Sum, least: i128, most: i128) {
        self.terms += sum.len();
        self.rows.extend(sum.within(least, most, &self.bounds));
    }

    fn options(&mut self, var: Var) -> &[(i64, usize)] {
        if !self.options.contains_key(&var) {
            let values = self.atoms.root.values(var);
            let options: Vec<_> = values.map(|value| (value, self.add_column((0, 1)))).collect();
            let mut sum = Sum::default();
            options.iter().for_each(|option| sum.push(option.1, 1));
            self.add_row(sum, 1, 1);
            self.units.push(Unit::Choice { var, options: options.clone() });
            self.options.insert(var, options);
        }
        &self.options[&var]
    }

    fn spelled(&mut self, var: Var) -> Sum {
        let min = i128::from(self.atoms.root.min(var));
        let mut sum = Sum::constant(min);
        self.options(var)[1..]
            .iter()
            .for_each(|&(value, column)| sum.push(column, i128::from(value) - min));
        sum
    }

    /// The value of a variable that stands for itself.
    pub(super) fn number(&mut self, var: Var) -> Sum {
        if let Some(sum) = self.numbers.get(&var) {
            return sum.clone();
        }
        let ((min, max), size) = (self.atoms.root.bounds(var), self.atoms.root.size(var));
        let is_listed = self.is_listed[var as usize];
        let mut sum = Sum::constant(min.into());
        if size <= 2 {
            let is_max = self.atoms.at_least(var, max.into());
            // A flag stands only for a fact that has a column.
            sum.add(&self.truth(is_max).unwrap_or_default(), max.abs_diff(min).into());
        } else if is_listed && size <= MOST_SPELLED_VALUES {
            sum = self.spelled(var);
        } else {
            let column = self.add_column((min, max));
            let unit =
                if var == self.cost { Unit::Cost { column } } else { Unit::Number { var, column } };
            self.units.push(unit);
            sum = Sum::column(column);
            if is_listed {
                let mut difference = self.spelled(var);
                difference.push(column, -1);
                self.add_row(difference, 0, 0);
            }
        }
        self.numbers.insert(var, sum.clone());
        sum
    }

    /// The sum that is 1 if the fact holds, and 0 if not.
    pub(super) fn truth(&mut self, fact: Fact) -> Option<Sum> {
        let fact = self.atoms.meaning(fact);
        if fact.atom() == 0 {
            return Some(Sum::constant((fact == Fact::TRUE).into()));
        }
        let (var, test) = self.atoms.tests[fact.atom()].clone();
        let (mut columns, mut is_negated) = (Sum::default(), fact.is_negated());
        if self.is_listed[var as usize] {
            let options = self.options(var);
            let from = |value| options.partition_point(|option| option.0 < value);
            let mut push =
                |options: &[(i64, usize)]| options.iter().for_each(|o| columns.push(o.1, 1));
            match test {
                Test::Is(value) => push(&options[from(value)..=from(value)]),
                Test::AtLeast(bound) if 2 * from(bound) < options.len() => {
                    is_negated = !is_negated;
                    push(&options[..from(bound)]);
                }
                Test::AtLeast(bound) => push(&options[from(bound)..]),
                Test::Among(_) => options.chunks(1).filter(|o| test.accepts(o[0].0)).for_each(push),
            }
        } else {
            columns.push(self.own_column(fact, var, &test)?, 1);
        }
        let mut sum = Sum::constant(is_negated.into());
        sum.add(&columns, if is_negated { -1 } else { 1 });
        Some(sum)
    }

    fn own_column(&mut self, fact: Fact, var: Var, test: &Test) -> Option<usize> {
        self.truths.resize(self.atoms.tests.len(), None);
        if let Some(column) = self.truths[fact.atom()] {
            return Some(column);
        }
        let (min, max) = self.atoms.root.bounds(var);
        // The literal, with the variable's bounds when it is false and when it is true.
        let (literal, off, on) = match *test {
            Test::AtLeast(bound) => (Literal::AtLeast(var, bound), (min, bound - 1), (bound, max)),
            Test::Is(value) if self.atoms.has_column(fact) => {
                (Literal::Is(var, value), (min, max), (value, value))
            }
            _ => return None,
        };
        let column = self.add_column((0, 1));
        self.truths[fact.atom()] = Some(column);
        self.units.push(Unit::Truth { literal: self.atoms.root.normalized(literal), column });
        if self.atoms.root.size(var) > 2 {
            let (mut above, mut below) = (self.number(var), self.number(var));
            above.push(column, i128::from(off.0) - i128::from(on.0));
            below.push(column, i128::from(off.1) - i128::from(on.1));
            self.add_row(above, off.0.into(), i128::MAX);
            self.add_row(below, i128::MIN, off.1.into());
            if let Test::AtLeast(bound) = *test {
                self.ladders.push(((var, bound), column));
            }
        }
        Some(column)
    }

    /// Ties each variable to all of its bounds at once, each of which implies the one below.
    pub(super) fn close_ladders(&mut self) {
        let mut rungs = std::mem::take(&mut self.ladders);
        rungs.shared_sort();
        for ladder in rungs.chunk_by(|a, b| a.0.0 == b.0.0).filter(|ladder| ladder.len() > 1) {
            let var = ladder[0].0.0;
            let (min, max) = self.atoms.root.bounds(var);
            let (mut above, mut below) = (self.number(var), self.number(var));
            let bound = |rung: usize| i128::from(ladder[rung].0.1);
            for (rung, &(_, column)) in ladder.iter().enumerate() {
                let previous = if rung > 0 { bound(rung - 1) } else { min.into() };
                let next =
                    if rung + 1 < ladder.len() { bound(rung + 1) } else { i128::from(max) + 1 };
                above.push(column, previous - bound(rung));
                below.push(column, bound(rung) - next);
                if rung > 0 {
                    let mut step = Sum::column(column);
                    step.push(ladder[rung - 1].1, -1);
                    self.add_row(step, i128::MIN, 0);
                }
            }
            self.add_row(above, min.into(), i128::MAX);
            self.add_row(below, i128::MIN, bound(0) - 1);
        }
    }

    pub(super) fn sum(&mut self, numbers: &[(Var, i128)], facts: &[(Fact, i128)]) -> Option<Sum> {
        let mut sum = Sum::default();
        numbers.iter().for_each(|&(var, coefficient)| sum.add(&self.number(var), coefficient));
        for &(fact, coefficient) in facts {
            sum.add(&self.truth(fact)?, coefficient);
        }
        Some(sum)
    }

    /// Adds the rows of a statement. A condition that fails moves a limit to where it says nothing.
    pub(super) fn add_statement(&mut self, statement: &Statement) -> Option<()> {
        let &Statement { least, most, when, .. } = statement;
        let sum = self.sum(&statement.numbers, &statement.facts)?;
        if when == Fact::TRUE {
            self.add_row(sum, least, most);
            return Some(());
        }
        let (mut lowest, mut highest) = (0_i128, 0_i128);
        let numbers = statement.numbers.iter().map(|&(var, a)| (self.atoms.root.bounds(var), a));
        for ((min, max), a) in numbers.chain(statement.facts.iter().map(|term| ((0, 1), term.1))) {
            let (x, y) = (a.checked_mul(min.into())?, a.checked_mul(max.into())?);
            (lowest, highest) = (lowest.checked_add(x.min(y))?, highest.checked_add(x.max(y))?);
        }
        if least > lowest {
            let mut eased = sum.clone();
            eased.add(&self.truth(!when)?, least.checked_sub(lowest)?);
            self.add_row(eased, least, i128::MAX);
        }
        if most < highest {
            let mut eased = sum;
            eased.add(&self.truth(!when)?, most.checked_sub(highest)?);
            self.add_row(eased, i128::MIN, most);
        }
        Some(())
    }
}
