//! A weighted sum compared with a constant. Bounds consistent, and arc consistent on two variables.

use std::any::Any;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use smallvec::SmallVec;

use super::short_sum;
use crate::constraints::{Equal, NotEqual, Precedence};
use crate::engine::{
    Declarations, Event, Failure, Filtered, Member, NetworkBuilder, Propagator, Rule, Schedule,
    Scope, Store, Var, WeightedSum, Why,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    AtMost,
}

/// The prunings of a longer sum share one reason, which keeps a run linear in time.
const LONGEST_WITH_OWN_REASONS: usize = if cfg!(test) { 3 } else { 16 };

/// Sums the coefficients of each variable and drops the zeros. `None` on overflow.
pub(crate) fn merge_terms(mut terms: Vec<(Var, i128)>) -> Option<Vec<(Var, i128)>> {
    terms.sort_unstable();
    let sum = |same: &[(Var, i128)]| {
        Some((same[0].0, same.iter().try_fold(0_i128, |sum, term| sum.checked_add(term.1))?))
    };
    let mut merged: Vec<_> = terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect::<Option<_>>()?;
    merged.retain(|&(_, coefficient)| coefficient != 0);
    Some(merged)
}

/// The best rule for `sum of terms RELATION constant`, or `None` if it could overflow 128 bits.
pub(crate) fn linear(
    terms: Vec<(Var, i128)>,
    relation: Relation,
    constant: i128,
    declared: &Declarations,
) -> Option<Arc<dyn Rule>> {
    let mut terms = merge_terms(terms)?;
    let reach = |terms: &[(Var, i128)], constant: i128| {
        terms.iter().try_fold(constant.unsigned_abs(), |reach, &(var, coefficient)| {
            let value = declared[var].min().unsigned_abs().max(declared[var].max().unsigned_abs());
            reach.checked_add(coefficient.unsigned_abs().checked_mul(value.max(1).into())?)
        })
    };
    let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.unsigned_abs())).max(1);
    let divisor = i128::try_from(divisor).ok()?;
    terms.iter_mut().for_each(|term| term.1 /= divisor);
    let mut reduced = constant.div_euclid(divisor);
    if relation != Relation::AtMost && constant % divisor != 0 {
        // The sides can never be equal, which `0 RELATION 1` says without any search.
        (terms, reduced) = (Vec::new(), 1);
    }
    // The filters add up to three times the reach.
    let reach = reach(&terms, reduced).filter(|&reach| reach < 1 << 125)?;
    if let ([(a, 1), (b, -1)] | [(b, -1), (a, 1)], Ok(offset)) = (&*terms, i64::try_from(reduced)) {
        let (left, right) = (Member { var: *a, offset: 0 }, Member { var: *b, offset });
        return Some(match relation {
            Relation::Equal => Arc::new(Equal::new(left, right)),
            Relation::NotEqual => Arc::new(NotEqual::new(left, right)),
            Relation::AtMost => Arc::new(Precedence::new(*a, -reduced, *b)),
        });
    }
    Some(if reach < 1 << 61 {
        Arc::new(Linear::<i64>::new(&terms, relation, reduced))
    } else {
        Arc::new(Linear::<i128>::new(&terms, relation, reduced))
    })
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// `i64` where the sums fit, since it is much faster, and `i128` elsewhere.
trait Number:
    Copy
    + Ord
    + Send
    + Sync
    + 'static
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// For a value known to fit.
    fn narrowed(wide: i128) -> Self;
}

impl Number for i64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    fn narrowed(wide: i128) -> Self {
        wide as Self
    }
}

impl Number for i128 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    fn narrowed(wide: i128) -> Self {
        wide
    }
}

#[derive(Clone)]
struct Linear<N> {
    scope: Scope,
    coefficients: SmallVec<[N; 4]>,
    relation: Relation,
    constant: N,
}

impl<N: Number> Linear<N> {
    fn new(terms: &[(Var, i128)], relation: Relation, constant: i128) -> Self {
        Self {
            scope: terms.iter().map(|term| term.0).collect(),
            coefficients: terms.iter().map(|term| N::narrowed(term.1)).collect(),
            relation,
            constant: N::narrowed(constant),
        }
    }

    #[inline]
    fn terms(&self) -> impl Iterator<Item = (Var, N)> {
        self.scope.iter().copied().zip(self.coefficients.iter().copied())
    }

    /// How far the sum may rise above its least value, how far it may fall below its greatest, and
    /// how far the widest term can move.
    #[inline]
    fn slacks(&self, store: &Store) -> (N, N, N) {
        let (mut least, mut greatest, mut widest) = (N::ZERO, N::ZERO, N::ZERO);
        for (var, coefficient) in self.terms() {
            let (min, max) = store.bounds(var);
            let (a, b) = (coefficient * min.into(), coefficient * max.into());
            let (low, high) = (a.min(b), a.max(b));
            (least, greatest, widest) = (least + low, greatest + high, widest.max(high - low));
        }
        (self.constant - least, greatest - self.constant, widest)
    }

    /// Cites the bounds that keep the sum from being lower, or higher.
    fn cite_bounds(&self, why: &mut Why<'_>, lower: bool, except: Option<Var>) {
        for (var, coefficient) in self.terms().filter(|term| Some(term.0) != except) {
            if (coefficient > N::ZERO) == lower { why.min(var) } else { why.max(var) }
        }
    }

    /// Keeps each term within `slack` of its least value, or of its greatest.
    #[inline]
    fn tighten(&self, store: &mut Store, lower: bool, slack: N) -> Filtered {
        let shared = self.scope.len() > LONGEST_WITH_OWN_REASONS;
        if shared || slack < N::ZERO {
            store.because(|why| self.cite_bounds(why, lower, None));
        }
        if slack < N::ZERO {
            return Err(Failure);
        }
        for (var, coefficient) in self.terms() {
            let (min, max) = store.bounds(var);
            let (min, max, weight) = (N::from(min), N::from(max), coefficient.max(-coefficient));
            if weight * (max - min) <= slack {
                continue;
            }
            if !shared {
                store.because(|why| self.cite_bounds(why, lower, Some(var)));
            }
            let room = if weight == N::ONE { slack } else { slack / weight };
            if (coefficient > N::ZERO) == lower {
                store.set_max(var, (min + room).into() as i64)?;
            } else {
                store.set_min(var, (max - room).into() as i64)?;
            }
        }
        Ok(())
    }

    fn filter_equal(&self, store: &mut Store) -> Filtered {
        let (rise, mut fall, widest) = self.slacks(store);
        if widest > rise {
            self.tighten(store, true, rise)?;
            fall = self.slacks(store).1;
        }
        if widest > fall {
            self.tighten(store, false, fall)?;
        }
        if self.scope.len() == 2 {
            self.keep_partnered(store, 0, 1)?;
            self.keep_partnered(store, 1, 0)?;
        }
        Ok(())
    }

    /// Removes the values of one of two terms that leave the other an impossible value.
    fn keep_partnered(&self, store: &mut Store, term: usize, other: usize) -> Filtered {
        if store.is_interval(self.scope[term]) {
            return Ok(());
        }
        store.forget_reason();
        store.retain(self.scope[term], |store, value| {
            let rest = self.constant - self.coefficients[term] * value.into();
            exact_quotient(rest, self.coefficients[other])
                .is_some_and(|partner| store.contains(self.scope[other], partner))
        })
    }

    fn filter_not_equal(&self, store: &mut Store) -> Filtered {
        let (mut rest, mut open) = (self.constant, None);
        for (var, coefficient) in self.terms() {
            match store.value(var) {
                Some(value) => rest = rest - coefficient * value.into(),
                None if open.replace((var, coefficient)).is_some() => return Ok(()),
                None => {}
            }
        }
        let others = self.scope.iter().filter(|&&var| open.is_none_or(|(last, _)| var != last));
        store.because(|why| others.for_each(|&var| why.domain(var)));
        match open {
            Some((last, coefficient)) => {
                exact_quotient(rest, coefficient).map_or(Ok(()), |value| store.remove(last, value))
            }
            None if rest == N::ZERO => Err(Failure),
            None => Ok(()),
        }
    }
}

fn exact_quotient<N: Number>(dividend: N, divisor: N) -> Option<i64> {
    let quotient = dividend / divisor;
    (quotient * divisor == dividend).then(|| quotient.into().try_into().ok())?
}

impl<N: Number> Propagator for Linear<N> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        match self.relation {
            Relation::Equal if self.scope.len() == 2 => Schedule::on(Event::Removal),
            Relation::Equal => Schedule::on(Event::Bounds),
            Relation::NotEqual => Schedule::on(Event::Fixed),
            Relation::AtMost => Schedule::on(Event::Bounds).idempotent_if(true),
        }
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        match self.relation {
            Relation::Equal => self.filter_equal(store),
            Relation::NotEqual => self.filter_not_equal(store),
            Relation::AtMost => {
                let (rise, _, widest) = self.slacks(store);
                if widest > rise { self.tighten(store, true, rise) } else { Ok(()) }
            }
        }
    }
}

impl<N: Number> Rule for Linear<N> {
    fn holds(&self, values: &[i64]) -> bool {
        self.violation(values) == 0
    }

    fn violation(&self, values: &[i64]) -> u64 {
        let terms =
            self.terms().map(|(var, coefficient)| coefficient * values[var as usize].into());
        let excess: i128 = terms.fold(-self.constant, Add::add).into();
        let distance = match self.relation {
            Relation::Equal => excess.abs(),
            Relation::NotEqual => (excess == 0).into(),
            Relation::AtMost => excess.max(0),
        };
        distance.try_into().unwrap_or(u64::MAX)
    }

    fn weighted_sum(&self) -> Option<WeightedSum> {
        let least = match self.relation {
            Relation::Equal => self.constant.into(),
            Relation::NotEqual => return None,
            Relation::AtMost => i128::MIN,
        };
        let terms = self.terms().map(|(var, coefficient)| (var, coefficient.into())).collect();
        Some(WeightedSum { terms, least, most: self.constant.into() })
    }

    fn is_refuted(&self, store: &mut Store) -> bool {
        let (rise, fall, _) = self.slacks(store);
        let forced = rise == N::ZERO && fall == N::ZERO;
        let (cites_lower, cites_upper) = match self.relation {
            Relation::Equal => (rise < N::ZERO, fall < N::ZERO),
            Relation::NotEqual => (forced, forced),
            Relation::AtMost => (rise < N::ZERO, false),
        };
        if cites_lower {
            store.cite(|why| self.cite_bounds(why, true, None));
        }
        if cites_upper {
            store.cite(|why| self.cite_bounds(why, false, None));
        }
        cites_lower || cites_upper
    }

    fn negation(&self) -> Option<Arc<dyn Rule>> {
        let mut opposite = self.clone();
        match self.relation {
            Relation::Equal => opposite.relation = Relation::NotEqual,
            Relation::NotEqual => opposite.relation = Relation::Equal,
            Relation::AtMost => {
                opposite
                    .coefficients
                    .iter_mut()
                    .for_each(|coefficient| *coefficient = -*coefficient);
                opposite.constant = -self.constant - N::ONE;
            }
        }
        Some(Arc::new(opposite))
    }

    fn install(&self, _: &Arc<dyn Rule>, network: &mut NetworkBuilder) -> bool {
        let short = (self as &dyn Any)
            .downcast_ref::<Linear<i64>>()
            .filter(|sum| sum.relation == Relation::Equal);
        short.is_some_and(|sum| {
            short_sum::install(&sum.terms().collect::<Vec<_>>(), sum.constant, network)
        })
    }
}
