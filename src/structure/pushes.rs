//! Finds the variables that only inequalities keep from their best value: a makespan, a slack, or a flag
//! that implies something. Each is defined as the best value that those inequalities allow.

use std::borrow::Cow;
use std::sync::Arc;

use super::dataflow::Role;
use super::{Dataflow, Definition};
use crate::engine::{Axis, Domains, Lists, Literal, Meter, Stop, Var, fit};
use crate::model::{Constraint, Operator, Relation, Term};

/// The directions in which something would have a variable move, as bits.
type Pull = u8;
const DOWN: Pull = 1;
const UP: Pull = 2;
const BOTH: Pull = DOWN | UP;

/// The pull on a term with this coefficient, given that on its sum.
fn scaled(pull: Pull, by: i128) -> Pull {
    if by > 0 || pull == BOTH { pull } else { pull ^ BOTH }
}

impl Dataflow<'_> {
    pub(super) fn claim_pushed(
        &mut self,
        root: &Domains,
        objective: &[Term],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (wishes, bounds) = self.wishes_and_bounds(objective, meter)?;
        let mut rivals = vec![0_u32; self.model.constraints.len()];
        // A number that nothing wishes anywhere, such as a time between two others, is as low as it can be.
        for is_wished in [true, false] {
            let mut candidates = Vec::new();
            for var in self.visible().filter(|&var| self.is_decision(var)) {
                meter.charge(4 + bounds[var].len())?;
                let against =
                    |wanted: Pull| bounds[var].iter().filter(move |bound| bound.1 != wanted);
                let wanted = match (wishes[var as usize], self.range(var) == (0, 1), is_wished) {
                    // A flag that implies one thing is true wherever it can be.
                    (0, true, true) => match against(UP).collect::<Vec<_>>()[..] {
                        [only] if self.is_logical(only.0) => UP,
                        _ => continue,
                    },
                    (0, false, false) => DOWN,
                    (wish @ (UP | DOWN), _, true) => wish,
                    _ => continue,
                };
                let pushers: Vec<u32> = against(wanted).map(|bound| bound.0).collect();
                if !pushers.is_empty()
                    && against(wanted).all(|bound| bound.1 != BOTH)
                    && root.size(var) > self.span(var)
                {
                    pushers.iter().for_each(|&place| rivals[place as usize] += 1);
                    candidates.push((var, wanted, pushers));
                }
            }
            // Where variables could give way to each other, the choice among them is the search's.
            for (var, wanted, mut pushers) in candidates {
                pushers.dedup();
                if pushers.iter().any(|&place| rivals[place as usize] > 1) {
                    continue;
                }
                if self.range(var) == (0, 1) {
                    self.push_flag(var, (wanted == UP).into(), &pushers, meter)?;
                } else {
                    self.push_number(var, wanted, &pushers, meter)?;
                }
            }
        }
        Ok(())
    }

    fn is_logical(&self, place: u32) -> bool {
        let constraint = self.model.constraints.unless_clause(place as usize);
        matches!(constraint, None | Some(Constraint::AnyOf(_)))
    }

    /// For each decision, the pull of the objective and of the variables that are computed from it,
    /// and the constraints on itself with their pulls.
    #[expect(clippy::type_complexity, reason = "the two are found in one pass")]
    fn wishes_and_bounds(
        &self,
        objective: &[Term],
        meter: &mut Meter,
    ) -> Result<(Vec<Pull>, Lists<(u32, Pull)>), Stop> {
        let mut is_origin = self.absorbed.clone();
        let mut pending = Vec::new();
        for (var, role) in (0..).zip(&self.roles) {
            meter.charge(1)?;
            if let Role::Defined { origins, .. } = role {
                is_origin.extend(origins.iter().map(|&place| place as usize));
                // Its own domain may pull it too.
                pending.extend(
                    (!origins.is_empty() && !self.stays_in_range(var)).then_some((var, BOTH)),
                );
            }
        }
        pending.extend(objective.iter().map(|term| match *term {
            Term::Linear(var, by) => (var, scaled(DOWN, by)),
            Term::Table(var, ref costs) => match costs[..] {
                [(cheap, _), (dear, _)] => (var, if cheap < dear { DOWN } else { UP }),
                _ => (var, BOTH),
            },
        }));
        let mut bounds = Vec::new();
        for place in is_origin.zeroes() {
            let (constraint, mut count) = (self.model.constraints.get(place), 4);
            let is_unary = matches!(*constraint, Constraint::Literal(_) | Constraint::Among { .. });
            self.pulls(&constraint, &mut |var, pull| {
                count += 1;
                match self.is_decision(var) {
                    // Its domain has taken care of that.
                    true if is_unary => {}
                    true => bounds.push((var, (fit(place), pull))),
                    false => pending.push((var, pull)),
                }
            });
            meter.charge(count)?;
        }
        let mut wishes = vec![0; self.len()];
        while let Some((var, pull)) = pending.pop() {
            meter.charge(2)?;
            if pull & !wishes[var as usize] != 0 {
                wishes[var as usize] |= pull;
                self.pass_on(var, pull, &mut pending);
            }
        }
        Ok((wishes, Lists::metered(self.len(), bounds.iter().copied(), meter)?))
    }

    /// Tells for each variable of a constraint which way helps to satisfy it.
    fn pulls(&self, constraint: &Constraint, tell: &mut dyn FnMut(Var, Pull)) {
        let of_literal = |literal: Literal| match (literal, self.range(literal.var())) {
            (Literal::AtLeast(..), _) => UP,
            (Literal::AtMost(..), _) => DOWN,
            (_, (0, 1)) if literal.is_true_of(1, 0) => UP,
            (_, (0, 1)) => DOWN,
            _ => BOTH,
        };
        match constraint {
            &Constraint::Literal(literal) => tell(literal.var(), of_literal(literal)),
            Constraint::Clause(all) => all.iter().for_each(|&it| tell(it.var(), of_literal(it))),
            Constraint::AllOf(parts) | Constraint::AnyOf(parts) => {
                parts.iter().for_each(|part| self.pulls(part, tell));
            }
            _ => match constraint.weighted_sum().filter(|sum| sum.least < sum.most) {
                Some(sum) => sum.terms.iter().for_each(|&(var, by)| tell(var, scaled(DOWN, by))),
                None => constraint.variables().iter().for_each(|&var| tell(var, BOTH)),
            },
        }
    }

    /// Turns a pull on a defined variable into pulls on its inputs.
    fn pass_on(&self, var: Var, pull: Pull, pending: &mut Vec<(Var, Pull)>) {
        let Some(definition) = self.definition(var) else { return };
        if let Some((terms, _)) = self.sum(var) {
            return pending.extend(terms.iter().map(|&(input, by)| (input, scaled(pull, by))));
        }
        let is_rising = match self.solved(var) {
            Some(Constraint::Reified { flag, inner }) if pull != BOTH => {
                let wants_it = (pull == UP) == flag.is_true_of(1, 0);
                let sign = if wants_it { 1 } else { -1 };
                return self
                    .pulls(inner, &mut |input, pull| pending.push((input, scaled(pull, sign))));
            }
            Some(Constraint::Extremum { .. }) => true,
            Some(Constraint::Operation { operator: Operator::Product, vars: [a, b, _] }) => {
                self.range(*a).0 >= 0 && self.range(*b).0 >= 0
            }
            _ => false,
        };
        let pull = if is_rising { pull } else { BOTH };
        pending.extend(definition.inputs(var).iter().map(|&input| (input, pull)));
    }

    /// The flag has the wanted value exactly when its pushers allow that.
    fn push_flag(
        &mut self,
        var: Var,
        wanted: i64,
        pushers: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let given =
            |&place: &u32| with_value(&self.model.constraints.get(place as usize), var, wanted);
        let conditions: Vec<_> = pushers.iter().map(given).collect();
        let inner = Arc::new(Constraint::all_of(&conditions));
        let definition = Constraint::Reified { flag: Literal::Is(var, wanted), inner };
        self.define(var, Definition::Solved(Cow::Owned(definition)), pushers, meter)
    }

    /// The number is the tightest of the bounds that its pushers give, if all are plain inequalities.
    fn push_number(
        &mut self,
        var: Var,
        wanted: Pull,
        pushers: &[u32],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut equations = Vec::new();
        for &place in pushers {
            let constraint = self.model.constraints.unless_clause(place as usize);
            let Some(mut sum) = constraint.and_then(Constraint::weighted_sum) else {
                return Ok(());
            };
            meter.charge(8 + sum.terms.len())?;
            let own = sum.terms.iter().position(|term| term.0 == var && term.1.abs() == 1);
            let Some(own) = own.map(|own| sum.terms.swap_remove(own).1) else { return Ok(()) };
            let rest: Vec<_> = sum.terms.iter().map(|&(other, by)| (other, -own * by)).collect();
            let (least, most) = self.range_of_sum(&rest, own * sum.most);
            let (Ok(least), Ok(most)) = (least.try_into(), most.try_into()) else { return Ok(()) };
            equations.push((sum, own, (least, most)));
        }
        let mut operands = Vec::new();
        for (mut sum, own, range) in equations {
            let bound = self.add_variable(range);
            sum.terms.push((bound, own));
            let (terms, relation) = (sum.terms.into(), Relation::Equal);
            let equation = Constraint::Linear { terms, relation, constant: sum.most };
            self.define(bound, Definition::Solved(Cow::Owned(equation)), &[], meter)?;
            operands.push(bound);
        }
        let (min, max) = self.range(var);
        let (axis, best) =
            if wanted == DOWN { (Axis::Forward, min) } else { (Axis::Mirrored, max) };
        operands.push(self.add_variable((best, best)));
        let definition = Constraint::Extremum { axis, operands: operands.into(), result: var };
        self.define(var, Definition::Solved(Cow::Owned(definition)), pushers, meter)
    }
}

/// What is left of a constraint when a variable has a value. The variable must pull one way in it.
pub(super) fn with_value(constraint: &Constraint, var: Var, value: i64) -> Constraint {
    let each = |parts: &[Constraint]| -> Vec<_> {
        parts.iter().map(|part| with_value(part, var, value)).collect()
    };
    match constraint {
        Constraint::Literal(literal) if literal.var() == var => {
            match literal.is_true_of(value, 0) {
                true => Constraint::all_of(&[]),
                false => Constraint::any_of(&[]),
            }
        }
        Constraint::Clause(literals) => {
            let parts: Vec<_> = literals.iter().copied().map(Constraint::Literal).collect();
            with_value(&Constraint::AnyOf(parts.into()), var, value)
        }
        Constraint::AnyOf(parts) => {
            let mut parts = each(parts);
            parts.retain(|part| !matches!(part, Constraint::Clause(none) if none.is_empty()));
            let always = parts.iter().position(is_trivial);
            always.map_or_else(|| Constraint::any_of(&parts), |place| parts[place].clone())
        }
        Constraint::AllOf(parts) => Constraint::all_of(&each(parts)),
        _ => match constraint.weighted_sum().filter(|sum| sum.least < sum.most) {
            Some(sum) => {
                let (own, others): (Vec<(Var, i128)>, Vec<_>) =
                    sum.terms.iter().partition(|term| term.0 == var);
                let constant = sum.most - own.first().map_or(0, |term| term.1 * i128::from(value));
                Constraint::Linear { terms: others.into(), relation: Relation::AtMost, constant }
            }
            None => constraint.clone(),
        },
    }
}

/// Whether it is the constraint without parts, which always holds.
pub(super) fn is_trivial(constraint: &Constraint) -> bool {
    matches!(constraint, Constraint::AllOf(none) if none.is_empty())
}
