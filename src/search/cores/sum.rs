//! The objective as core-guided search has rewritten it. It always equals the cost.

use crate::engine::{Declared, Domains, Limits, Literal, Stop, Var};
use crate::model::{Relation, linear};
use crate::propagators::NetworkBuilder;
use crate::search::Objective;

struct Term {
    var: Var,
    /// 1 if the variable is to be low, and -1 if high.
    sign: i128,
    weight: i128,
    /// How far above its cheapest value it is assumed to be at most. That doubles while the term
    /// alone is refuted, so that a wide range is not crossed a unit at a time.
    leeway: u64,
}

pub(super) struct Sum {
    terms: Vec<Term>,
    constant: i128,
    cost: Var,
    /// The network's rules, and those of the helpers.
    lowered: NetworkBuilder,
    /// Lighter terms are not assumed yet.
    least_weight: i128,
}

impl Sum {
    pub(super) fn new(objective: &Objective, lowered: NetworkBuilder) -> Self {
        let term =
            |&(var, by): &(Var, i128)| Term { var, sign: by.signum(), weight: by.abs(), leeway: 0 };
        let terms: Vec<_> = objective.terms.iter().map(term).collect();
        let least_weight = terms.iter().map(|term| term.weight).max().unwrap_or(0) / 2 + 1;
        let (constant, cost) = (objective.constant, objective.cost);
        Self { terms, constant, cost, lowered, least_weight }
    }

    pub(super) fn len(&self) -> usize {
        self.terms.len()
    }

    /// The least and the greatest value of a term's variable times its sign. A helper that the
    /// domains lack has its declared range.
    fn range(&self, term: &Term, domains: &Domains) -> (i128, i128) {
        let declared = self.lowered.declared(term.var);
        let is_known = (term.var as usize) < domains.len();
        let (min, max) =
            if is_known { domains.bounds(term.var) } else { (declared.min(), declared.max()) };
        if term.sign > 0 { (min.into(), max.into()) } else { (-i128::from(max), -i128::from(min)) }
    }

    /// The least cost within the domains.
    pub(super) fn bound(&self, domains: &Domains) -> i64 {
        let add = |sum: i128, term: &Term| {
            sum.checked_add(term.weight.checked_mul(self.range(term, domains).0)?)
        };
        let bound = self.terms.iter().try_fold(self.constant, add);
        bound.map_or(i64::MIN, |bound| {
            bound.try_into().unwrap_or(if bound > 0 { i64::MAX } else { i64::MIN })
        })
    }

    /// The places of the terms to assume, and the literals that they are cheap.
    pub(super) fn assumptions(&self, domains: &Domains) -> (Vec<usize>, Vec<Literal>) {
        let open = self.terms.iter().enumerate().filter(|(_, term)| {
            term.weight >= self.least_weight
                && (term.var as usize) < domains.len()
                && !domains.is_fixed(term.var)
        });
        let cheap = |&Term { var, sign, leeway, .. }: &Term| {
            let (min, max) = domains.bounds(var);
            let leeway = leeway.min((max.abs_diff(min) - 1) / 2);
            match sign {
                1 => Literal::AtMost(var, min.wrapping_add_unsigned(leeway)),
                _ => Literal::AtLeast(var, max.wrapping_sub_unsigned(leeway)),
            }
        };
        open.map(|(place, term)| (place, domains.normalized(cheap(term)))).unzip()
    }

    /// Takes in that some terms' literals cannot all hold within the root `domains`. `None` if a
    /// number grows too large.
    pub(super) fn relax(&mut self, core: &[(usize, Literal)], domains: &Domains) -> Option<()> {
        if let [(place, _)] = *core {
            self.terms[place].leeway = self.terms[place].leeway.saturating_mul(2) | 1;
            return Some(());
        }
        let (mut least, mut most, mut rise) = (0, 0, i128::MAX);
        for &(place, literal) in core {
            let term = &self.terms[place];
            let (low, high) = self.range(term, domains);
            (least, most) = (least + low, most + high);
            if !domains.entails(literal) {
                let excluded = domains.nearest_excluded(literal, term.sign < 0);
                rise = rise.min((term.sign * i128::from(excluded) - low).max(0));
            }
        }
        let range = Declared::Range(
            least.checked_add(rise)?.min(most).try_into().ok()?,
            most.try_into().ok()?,
        );
        let var = self.lowered.add_helper(range);
        let summed = core.iter().map(|&(place, _)| (self.terms[place].var, self.terms[place].sign));
        let rule = linear(
            summed.chain([(var, -1)]).collect(),
            Relation::AtMost,
            0,
            &self.lowered.declarations,
        )?;
        self.lowered.enforce(&rule);

        let weight = core.iter().map(|&(place, _)| self.terms[place].weight).min()?;
        core.iter().for_each(|&(place, _)| self.terms[place].weight -= weight);
        self.terms.retain(|term| term.weight > 0);
        self.terms.push(Term { var, sign: 1, weight, leeway: 0 });
        Some(())
    }

    /// Asks for less of the terms with leeway, after an attempt that was too hard.
    pub(super) fn hold_back(&mut self) {
        self.terms.iter_mut().for_each(|term| term.leeway /= 2);
    }

    /// Follows a solution under the assumptions. True if the network, with its so many variables,
    /// lacks helpers that must come next. Otherwise lighter terms are assumed from now on.
    pub(super) fn move_on(&mut self, variables: usize) -> bool {
        self.terms.iter_mut().for_each(|term| term.leeway /= 4);
        let waiting = self.terms.iter().filter(|term| term.var as usize >= variables);
        if waiting.map(|term| term.weight).max() >= Some(self.least_weight) {
            return true;
        }
        let lighter =
            self.terms.iter().map(|term| term.weight).filter(|&weight| weight < self.least_weight);
        self.least_weight = lighter.max().unwrap_or(0) / 2 + 1;
        false
    }

    /// The rules for the next network. In its new terms, the cost to beat prunes much more.
    pub(super) fn lowered(&self, limits: &Limits) -> Result<NetworkBuilder, Stop> {
        let mut lowered = self.lowered.continued(limits)?;
        let terms = self
            .terms
            .iter()
            .map(|term| (term.var, term.sign * term.weight))
            .chain([(self.cost, -1)]);
        let bound =
            linear(terms.collect(), Relation::AtMost, -self.constant, &lowered.declarations);
        bound.iter().for_each(|bound| lowered.enforce(bound));
        Ok(lowered)
    }
}
