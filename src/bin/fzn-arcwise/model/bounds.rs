//! Bounds for the integers that are declared without: inferred where possible, and else assumed.

use std::collections::VecDeque;

use super::{Comparison, Constraint, Control, Linear, Relation, Set, Term, Variables};

/// Stands for the lack of a bound. It is beyond every `i64`.
pub(crate) const INFINITE: i128 = 1 << 64;

/// The least distance from zero of an assumed bound. Sums of such variables still fit in 64 bits.
const LEAST_REACH: i64 = 1 << 40;

/// The greatest distance from zero of any bound that is not declared.
const MOST_REACH: i64 = (1 << 62) - 1;

/// How many times further than the model's largest number an assumed bound lies, at least.
const HEADROOM: u64 = 1 << 10;

/// The least and the greatest value, which may be [`INFINITE`].
pub(crate) type Interval = (i128, i128);

/// How the bounds of some variables give those of another.
pub(crate) struct Definition {
    pub(super) result: Term,
    pub(super) operands: Vec<Term>,
    pub(super) bounds: fn(&[Interval]) -> Interval,
    /// It leads from the value of a function back to an argument.
    pub(super) is_inverse: bool,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Linear(&'a Linear),
    Definition(&'a Definition),
}

impl Source<'_> {
    fn terms(self) -> impl Iterator<Item = Term> {
        let (weighted, plain): (&[_], &[_]) = match self {
            Self::Linear(linear) => (&linear.terms, &[]),
            Self::Definition(definition) => (&[], &definition.operands),
        };
        weighted.iter().map(|term| term.1).chain(plain.iter().copied())
    }
}

struct Inference<'a> {
    variables: &'a mut Variables,
    sources: Vec<Source<'a>>,
    /// For each root that lacks a bound, the sources that read it.
    readers: Vec<Vec<usize>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

/// Gives the open ends the bounds that follow from the model.
pub(super) fn infer(
    variables: &mut Variables,
    constraints: &[Constraint],
    definitions: &[Definition],
) {
    if variables.open_roots().next().is_some() {
        Inference::new(variables, constraints, definitions).run();
    }
}

/// Closes all the ends that are still open.
pub(super) fn assume(
    variables: &mut Variables,
    constraints: &[Constraint],
    definitions: &[Definition],
    largest_number: u64,
) {
    let all = (0..).take(variables.all.len()).map(|var| Term { var: Some(var), offset: 0 });
    let open: Vec<_> = all.filter(|&term| variables.open(term) != [false; 2]).collect();
    let mut inference = Inference::new(variables, constraints, definitions);
    let reach = i64::try_from(largest_number.saturating_mul(HEADROOM)).unwrap_or(MOST_REACH);
    let reach = reach.clamp(LEAST_REACH, MOST_REACH);
    // The variables that others are functions of go first, so that those get room for any result.
    let mut is_defined = vec![false; inference.variables.all.len()];
    let marked = open.iter().copied().filter(|term| {
        term.var.is_some_and(|var| inference.variables.all[var as usize].is_defined)
    });
    let functions = definitions.iter().filter(|definition| !definition.is_inverse);
    for term in marked.chain(functions.map(|definition| definition.result)) {
        if let Some(root) = inference.variables.root(term).var {
            is_defined[root as usize] = true;
        }
    }
    for (turn, reach) in [(false, reach), (true, MOST_REACH)] {
        for &term in &open {
            if inference
                .variables
                .root(term)
                .var
                .is_some_and(|root| is_defined[root as usize] == turn)
            {
                inference.assume(term, reach);
            }
        }
        inference.run();
    }
}

impl<'a> Inference<'a> {
    fn new(
        variables: &'a mut Variables,
        constraints: &'a [Constraint],
        definitions: &'a [Definition],
    ) -> Self {
        let linear = constraints.iter().filter_map(|constraint| match constraint {
            Constraint { relation: Relation::Linear(linear), control: Control::Always } => {
                Some(Source::Linear(linear))
            }
            _ => None,
        });
        let is_open = |term| variables.open(term) != [false; 2];
        let linear = linear.filter(|source| source.terms().any(is_open));
        let sources: Vec<_> = definitions.iter().map(Source::Definition).chain(linear).collect();
        let mut readers = vec![Vec::new(); variables.all.len()];
        for (index, source) in sources.iter().enumerate() {
            let roots = source
                .terms()
                .filter(|&term| is_open(term))
                .filter_map(|term| variables.root(term).var);
            roots.for_each(|root| readers[root as usize].push(index));
        }
        let (queue, is_queued) = ((0..sources.len()).collect(), vec![true; sources.len()]);
        Self { variables, sources, readers, queue, is_queued }
    }

    fn interval(&self, term: Term) -> Interval {
        let ((min, max), [below, above]) = (self.variables.bounds(term), self.variables.open(term));
        (if below { -INFINITE } else { min.into() }, if above { INFINITE } else { max.into() })
    }

    /// Each end is set once and never tightened, so the inference cannot creep.
    fn close(&mut self, term: Term, end: usize, bound: i128) {
        let Some(root) = self.variables.root(term).var else { return };
        if self.variables.open(term)[end] {
            self.variables.restrict(term, &[Set::at_least, Set::at_most][end](bound));
            for &reader in &self.readers[root as usize] {
                if !std::mem::replace(&mut self.is_queued[reader], true) {
                    self.queue.push_back(reader);
                }
            }
        }
    }

    fn infer(&mut self, term: Term, end: usize, bound: i128) {
        if bound.unsigned_abs() <= MOST_REACH.unsigned_abs().into() {
            self.close(term, end, bound);
        }
    }

    fn assume(&mut self, term: Term, reach: i64) {
        for end in [0, 1] {
            let (min, max) = self.variables.bounds(term);
            // An end that is known may itself be far out.
            let limit = [max.min(0).saturating_sub(reach), min.max(0).saturating_add(reach)][end];
            self.close(term, end, limit.into());
        }
    }

    fn run(&mut self) {
        while !self.variables.is_unsolvable
            && let Some(index) = self.queue.pop_front()
        {
            self.is_queued[index] = false;
            match self.sources[index] {
                Source::Definition(Definition { result, operands, bounds, .. }) => {
                    let operands: Vec<_> =
                        operands.iter().map(|&term| self.interval(term)).collect();
                    let (min, max) = bounds(&operands);
                    self.infer(*result, 0, min);
                    self.infer(*result, 1, max);
                }
                Source::Linear(linear) => {
                    let signs: &[i128] = match linear.comparison {
                        Comparison::Equal => &[1, -1],
                        Comparison::AtMost => &[1],
                        Comparison::NotEqual => &[],
                    };
                    signs.iter().for_each(|&sign| _ = self.bound_terms(linear, sign));
                }
            }
        }
    }

    /// Infers from `sign * sum <= sign * bound`. It gives up on an overflow.
    fn bound_terms(&mut self, linear: &Linear, sign: i128) -> Option<()> {
        let least = |&(coefficient, term): &(i64, Term)| {
            let (factor, (min, max)) = (sign * i128::from(coefficient), self.interval(term));
            let value = if factor > 0 { min } else { max };
            (value.abs() < INFINITE).then(|| factor * value)
        };
        let leasts: Vec<_> = linear.terms.iter().map(least).collect();
        let unknown = leasts.iter().filter(|least| least.is_none()).count();
        let slack = leasts
            .iter()
            .flatten()
            .try_fold(sign * i128::from(linear.bound), |slack, &least| slack.checked_sub(least))?;
        for (&(coefficient, term), least) in linear.terms.iter().zip(leasts) {
            if unknown == usize::from(least.is_none()) {
                let factor = sign * i128::from(coefficient);
                let most = slack.checked_add(least.unwrap_or(0))?.div_euclid(factor.abs());
                self.infer(term, usize::from(factor > 0), most.checked_mul(factor.signum())?);
            }
        }
        Some(())
    }
}
