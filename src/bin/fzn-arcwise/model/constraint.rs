//! Constraints as they are kept until the variables are laid out, and how each is then posted.

use std::rc::Rc;

use arcwise::{Constraints, Expr, var};

use super::{Layout, Model, Set, Term};

pub(crate) type Rules = Constraints<Model>;

pub(crate) struct Constraint {
    pub(crate) relation: Relation,
    pub(crate) control: Control,
}

/// When a relation must hold. The terms are Booleans.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Control {
    Always,
    ImpliedBy(Term),
    ReifiedBy(Term),
}

/// A term takes a value, or does not.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub(crate) term: Term,
    pub(crate) value: i64,
    pub(crate) is_equal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    AtMost,
}

/// A weighted sum, compared with a bound. No coefficient is zero.
pub(crate) struct Linear {
    pub(crate) terms: Vec<(i64, Term)>,
    pub(crate) comparison: Comparison,
    pub(crate) bound: i64,
}

/// Posts constraints, all of which must hold.
pub(crate) type Post = dyn Fn(&Layout, &mut Rules);

pub(crate) enum Relation {
    Fact(Fact),
    AnyOf(Vec<Fact>),
    AllOf(Vec<Fact>),
    Member(Term, Rc<Set>),
    Linear(Linear),
    Other(Box<Post>),
}

impl Fact {
    /// A Boolean has this truth value.
    pub(crate) fn literal(term: Term, truth: bool) -> Self {
        Self { term, value: truth.into(), is_equal: true }
    }

    /// Its truth, if the layout decides it.
    fn truth(self, layout: &Layout) -> Option<bool> {
        let Term { var, offset } = layout.resolve(self.term);
        match (var, self.value.checked_sub(offset)) {
            (Some(_), Some(_)) => None,
            (_, rest) => Some((rest == Some(0)) == self.is_equal),
        }
    }

    fn post(self, layout: &Layout, rules: &mut Rules) {
        let Term { var, offset } = layout.resolve(self.term);
        match (self.truth(layout), var) {
            (None, Some(var)) if self.is_equal => drop(rules.is(var, self.value - offset)),
            (None, Some(var)) => drop(rules.is_not(var, self.value - offset)),
            (truth, _) => post_truth(rules, truth == Some(true)),
        }
    }
}

fn post_truth(rules: &mut Rules, truth: bool) {
    if !truth {
        rules.any_of(|_| {});
    }
}

impl Linear {
    fn post(&self, layout: &Layout, rules: &mut Rules) {
        let mut sum = Expr::default();
        for &(coefficient, term) in &self.terms {
            sum += expression(layout.resolve(term)) * coefficient;
        }
        rules.linear(match self.comparison {
            Comparison::Equal => sum.equals(self.bound),
            Comparison::NotEqual => sum.differs_from(self.bound),
            Comparison::AtMost => sum.at_most(self.bound),
        });
    }
}

/// For a term of the solver's variables.
pub(crate) fn expression(term: Term) -> Expr<u32> {
    term.var.map_or_else(Expr::default, var) + term.offset
}

fn post_member(term: Term, set: &Set, layout: &Layout, rules: &mut Rules) {
    let Some(var) = term.var else { return post_truth(rules, set.contains(term.offset)) };
    if let Some(values) = set.listed() {
        rules.is_one_of(var, values.iter().filter_map(|value| value.checked_sub(term.offset)));
        return;
    }
    let (domain, shifted) = (layout.domain(var), |end| i128::from(end) + i128::from(term.offset));
    if shifted(domain.min) < set.min.into() {
        rules.linear(expression(term).at_least(set.min));
    }
    if shifted(domain.max) > set.max.into() {
        rules.linear(expression(term).at_most(set.max));
    }
}

impl Relation {
    fn post(&self, layout: &Layout, rules: &mut Rules) {
        match self {
            Self::Fact(fact) => fact.post(layout, rules),
            Self::AllOf(facts) => facts.iter().for_each(|fact| fact.post(layout, rules)),
            Self::AnyOf(facts) => {
                if facts.iter().all(|fact| fact.truth(layout) != Some(true)) {
                    let open = facts.iter().filter(|fact| fact.truth(layout).is_none());
                    rules.any_of(|rules| open.for_each(|fact| fact.post(layout, rules)));
                }
            }
            Self::Member(term, set) => post_member(layout.resolve(*term), set, layout, rules),
            Self::Linear(linear) => linear.post(layout, rules),
            Self::Other(post) => post(layout, rules),
        }
    }
}

impl Constraint {
    pub(super) fn post(&self, layout: &Layout, rules: &mut Rules) {
        let post = |rules: &mut Rules| self.relation.post(layout, rules);
        let (flag, is_reified) = match self.control {
            Control::Always => return post(rules),
            Control::ImpliedBy(flag) => (layout.resolve(flag), false),
            Control::ReifiedBy(flag) => (layout.resolve(flag), true),
        };
        // The layout leaves Booleans unshifted.
        match flag.var {
            Some(flag) if is_reified => drop(rules.reify(flag, post)),
            Some(flag) => drop(rules.implies(|when| when.is(flag, 1), post)),
            None if flag.offset == 1 => post(rules),
            None if is_reified => drop(rules.not(post)),
            None => {}
        }
    }
}
