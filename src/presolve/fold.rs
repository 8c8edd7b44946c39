//! Simplifies a constraint by what some domains say: fixed variables become constants, and parts that
//! are decided go.

use std::sync::Arc;

use crate::engine::{Declarations, Domains, Literal, Member, QuickMap, SharedSort, Var};
use crate::model::{Amount, Constraint, Mapping, Relation, Resource, Task, Total, linear};

pub(super) struct Folder<'a> {
    pub(super) domains: &'a Domains,
    pub(super) declared: &'a Declarations,
    /// The value of each fixed variable.
    pub(super) values: Vec<i64>,
    /// The work beyond a reading of each constraint.
    pub(super) work: usize,
}

fn constant(truth: bool) -> Constraint {
    if truth { Constraint::all_of(&[]) } else { Constraint::any_of(&[]) }
}

/// Whether it is one of the two constraints without variables that [`constant`] makes, and which.
pub(super) fn truth(constraint: &Constraint) -> Option<bool> {
    match constraint {
        Constraint::AllOf(parts) if parts.is_empty() => Some(true),
        Constraint::Clause(literals) if literals.is_empty() => Some(false),
        _ => None,
    }
}

impl Folder<'_> {
    /// A constraint that has the same solutions within the domains. If it `is_enforced`, it must hold, and
    /// the domains are a fixpoint of its propagation.
    pub(super) fn fold(&mut self, constraint: &Constraint, is_enforced: bool) -> Constraint {
        if constraint.variables().iter().all(|&var| self.domains.is_fixed(var)) {
            return constant(is_enforced || constraint.holds(&self.values));
        }
        let folded = match constraint {
            &Constraint::Literal(literal) => self.decided(literal).map(constant),
            Constraint::Clause(literals) => Some(self.clause(literals)),
            Constraint::AllOf(parts) => Some(self.junction(parts, false)),
            Constraint::AnyOf(parts) => Some(self.junction(parts, true)),
            Constraint::Not(inner) => Some(self.fold(inner, false).negated()),
            Constraint::Reified { flag, inner } => Some(self.reified(*flag, inner)),
            Constraint::Equal(_) | Constraint::Precedence { .. } => {
                constraint.weighted_sum().and_then(|sum| {
                    let is_equation = sum.least == sum.most;
                    let relation = if is_equation { Relation::Equal } else { Relation::AtMost };
                    self.sum(&sum.terms, relation, sum.most)
                })
            }
            Constraint::NotEqual([a, b]) => {
                let gap = i128::from(b.offset) - i128::from(a.offset);
                self.sum(&[(a.var, 1), (b.var, -1)], Relation::NotEqual, gap)
            }
            Constraint::Linear { terms, relation, constant } => {
                self.sum(terms, *relation, *constant)
            }
            Constraint::Count { vars, value, total } => Some(self.count(vars, *value, *total)),
            &Constraint::Extremum { axis, ref operands, result } => {
                let (fixed, mut open): (Vec<Var>, Vec<Var>) =
                    operands.iter().partition(|&&var| self.domains.is_fixed(var));
                open.extend(fixed.into_iter().max_by_key(|&var| axis.place(self.value(var))));
                Some(Constraint::Extremum { axis, operands: open.into(), result })
            }
            Constraint::ElementOf { items, index, result } => {
                self.element_of(items, *index, *result)
            }
            Constraint::AllDifferent { members, strength } if is_enforced => {
                Some(Constraint::AllDifferent {
                    members: self.rivals(members),
                    strength: *strength,
                })
            }
            Constraint::NoOverlap(resource) => {
                let [resource] = self.resources([resource], is_enforced);
                Some(Constraint::NoOverlap(Arc::new(resource)))
            }
            Constraint::Cumulative(resource) => {
                let [resource] = self.resources([resource], is_enforced);
                Some(Constraint::Cumulative(Arc::new(resource)))
            }
            Constraint::Rectangles(sides) => Some(Constraint::Rectangles(Arc::new(
                self.resources(sides.each_ref(), is_enforced),
            ))),
            Constraint::BinPacking { items, loads } => {
                Some(Constraint::BinPacking { items: self.lumps(items), loads: loads.clone() })
            }
            // Their fixed variables cost these little, or each place in them has a meaning.
            Constraint::Among { .. }
            | Constraint::Parity { .. }
            | Constraint::Operation { .. }
            | Constraint::Abs { .. }
            | Constraint::AllDifferent { .. }
            | Constraint::AllDifferentExcept { .. }
            | Constraint::DistinctTuples { .. }
            | Constraint::Cardinality { .. }
            | Constraint::Element { .. }
            | Constraint::Inverse(_)
            | Constraint::Circuit { .. }
            | Constraint::Table { .. }
            | Constraint::Regular { .. }
            | Constraint::Lex { .. }
            | Constraint::Accumulates { .. }
            | Constraint::Computes { .. }
            | Constraint::Custom { .. } => None,
        };
        folded.unwrap_or_else(|| constraint.clone())
    }

    fn value(&self, var: Var) -> i64 {
        self.values[var as usize]
    }

    fn decided(&self, literal: Literal) -> Option<bool> {
        let is_true = self.domains.entails(literal);
        (is_true || self.domains.entails(literal.negated())).then_some(is_true)
    }

    fn clause(&self, literals: &[Literal]) -> Constraint {
        if literals.iter().any(|&literal| self.domains.entails(literal)) {
            return constant(true);
        }
        let open = literals.iter().copied().filter(|&literal| self.decided(literal).is_none());
        Constraint::Clause(open.collect())
    }

    fn junction(&mut self, parts: &[Constraint], is_disjunction: bool) -> Constraint {
        let mut open = Vec::new();
        for part in parts {
            let part = self.fold(part, false);
            match truth(&part) {
                Some(truth) if truth == is_disjunction => return part,
                Some(_) => {}
                None => open.push(part),
            }
        }
        if is_disjunction { Constraint::any_of(&open) } else { Constraint::all_of(&open) }
    }

    fn reified(&mut self, flag: Literal, inner: &Constraint) -> Constraint {
        let inner = self.fold(inner, false);
        match (self.decided(flag), truth(&inner)) {
            (Some(true), _) => inner,
            (Some(false), _) => inner.negated(),
            (None, Some(truth)) => Constraint::Literal(if truth { flag } else { flag.negated() }),
            (None, None) => Constraint::Reified { flag, inner: Arc::new(inner) },
        }
    }

    fn sum(&self, terms: &[(Var, i128)], relation: Relation, constant: i128) -> Option<Constraint> {
        let (fixed, open): (Vec<(Var, i128)>, Vec<_>) =
            terms.iter().partition(|term| self.domains.is_fixed(term.0));
        let known: i128 = fixed.iter().map(|&(var, by)| by * i128::from(self.value(var))).sum();
        linear(open, relation, constant - known, self.declared)
    }

    fn count(&self, vars: &[Var], value: i64, total: Total) -> Constraint {
        let able = vars.iter().copied().filter(|&var| self.domains.contains(var, value));
        let (least, most) = match total {
            Total::Within(least, most) => (least, most),
            Total::Variable(var) if self.domains.is_fixed(var) => self.domains.bounds(var),
            Total::Variable(_) => return Constraint::Count { vars: able.collect(), value, total },
        };
        let (sure, open): (Vec<Var>, Vec<Var>) = able.partition(|&var| self.domains.is_fixed(var));
        let [least, most] = [least, most].map(|limit| limit.saturating_sub(sure.len() as i64));
        if most < 0 || least <= 0 && most >= open.len() as i64 {
            return constant(most >= 0);
        }
        Constraint::Count { vars: open.into(), value, total: Total::Within(least.max(0), most) }
    }

    fn element_of(&self, items: &[Var], index: Var, result: Var) -> Option<Constraint> {
        let all = (0..).zip(items.iter().copied());
        let candidates: Vec<_> =
            all.clone().filter(|it| self.domains.contains(index, it.0)).collect();
        let &(_, first) = candidates.first()?;
        if self.domains.is_fixed(index) {
            return self.sum(&[(first, 1), (result, -1)], Relation::Equal, 0);
        }
        if candidates.iter().all(|it| self.domains.is_fixed(it.1)) {
            let pairs = candidates.iter().map(|&(key, item)| (key, self.value(item))).collect();
            return Some(Constraint::Element {
                mapping: Arc::new(Mapping::new(pairs)),
                index,
                result,
            });
        }
        let items =
            all.map(|(key, item)| if self.domains.contains(index, key) { item } else { first });
        Some(Constraint::ElementOf { items: items.collect(), index, result })
    }

    /// The open members, and the fixed ones whose totals one of those could still take.
    fn rivals(&mut self, members: &[Member]) -> Arc<[Member]> {
        let (fixed, open): (Vec<Member>, Vec<Member>) =
            members.iter().partition(|member| self.domains.is_fixed(member.var));
        self.work += fixed.len() * open.len() / 2;
        let is_contested = |member: &&Member| {
            let total = member.shifted(self.value(member.var));
            let can_take = |other: &Member| {
                other.value_for(total).is_some_and(|value| self.domains.contains(other.var, value))
            };
            open.iter().any(can_take)
        };
        open.iter().chain(fixed.iter().filter(is_contested)).copied().collect()
    }

    /// The items, with those that are placed as one for each bin.
    fn lumps(&self, items: &[(Var, i128)]) -> Arc<[(Var, i128)]> {
        let (mut placed, mut open) = (QuickMap::<i64, (Var, i128)>::default(), Vec::new());
        for &(var, size) in items {
            match self.domains.value(var) {
                Some(bin) => placed.entry(bin).or_insert((var, 0)).1 += size,
                None => open.push((var, size)),
            }
        }
        let mut placed: Vec<_> = placed.into_values().collect();
        placed.shared_sort();
        open.into_iter().chain(placed).collect()
    }

    /// One resource, or the two dimensions of rectangles, without the tasks that cannot matter.
    fn resources<const N: usize>(
        &mut self,
        sides: [&Resource; N],
        is_enforced: bool,
    ) -> [Resource; N] {
        let domains = self.domains;
        let is_fixed = |at: &usize| {
            let mut variables = sides.iter().flat_map(|side| side.tasks[*at].variables());
            variables.all(|var| domains.is_fixed(var))
        };
        let present =
            (0..sides[0].tasks.len()).filter(|&at| sides[0].tasks[at].absence(domains).is_none());
        let (mut fixed, mut kept): (Vec<usize>, Vec<usize>) = present.partition(is_fixed);
        if is_enforced && sides[0].capacity.var().is_none_or(|var| domains.is_fixed(var)) {
            let span = |task: &Task| {
                let (earliest, latest) = domains.bounds(task.start);
                (
                    i128::from(earliest),
                    i128::from(latest) + i128::from(task.duration.bounds(domains).1),
                )
            };
            let spans = |at: usize| sides.map(|side| span(&side.tasks[at]));
            let open: Vec<_> = kept.iter().copied().map(spans).collect();
            self.work += fixed.len() * open.len() / 2;
            fixed.retain(|&at| {
                let own = spans(at);
                open.iter().any(|other| own.iter().zip(other).all(|(a, b)| a.0 < b.1 && b.0 < a.1))
            });
        }
        kept.append(&mut fixed);
        let amount = |amount: Amount| match amount.bounds(domains) {
            (least, most) if least == most && least >= 0 => Amount::Constant(least),
            _ => amount,
        };
        sides.map(|side| {
            let task = |&at: &usize| {
                let Task { start, duration, demand, presence } = side.tasks[at];
                let presence = presence.filter(|it| !domains.is_fixed(it.0));
                Task { start, duration: amount(duration), demand: amount(demand), presence }
            };
            let signed = side.signed.iter().copied().filter(|&var| domains.min(var) < 0);
            side.with(kept.iter().map(task).collect(), amount(side.capacity), signed.collect())
        })
    }
}
