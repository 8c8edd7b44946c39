//! Turns a [`Csp`] into variables, domains and rules for the engine.

use std::sync::Arc;

use super::domain::Values;
use super::labels::Statement;
use super::numbers::{Hidden, Lowered, Shared};
use super::{Constraints, Csp, Domain, Lowering, ModelError, ModelErrorKind, Names};
use crate::constraints::simplified;
use crate::engine::{Declarations, Declared, Network, NetworkBuilder, Rule, Rules};
use crate::value::{Arithmetic, Codec};

pub(crate) struct Compiled<C: Csp + ?Sized> {
    pub(crate) names: Arc<Names<C>>,
    pub(crate) declared: Declarations,
    /// The constraints that have a name, in order and without overlap.
    pub(crate) named: Vec<Statement>,
    pub(crate) network: Network,
    shared: Shared,
}

impl<C: Csp + ?Sized> Compiled<C> {
    /// `constrain` posts all the constraints.
    pub(crate) fn new(
        csp: &C,
        constrain: &mut dyn FnMut(&mut Constraints<C>),
    ) -> Result<Self, ModelError> {
        let variables: Vec<_> = csp.variables().into_iter().collect();
        let domains: Vec<_> = variables.iter().map(|variable| csp.domain(variable)).collect();
        let from_ranges = domains.iter().find_map(|domain| match domain.0 {
            Values::Range(_, _, arithmetic) => Some(arithmetic),
            Values::List(_) => None,
        });
        let mut posted = post(constrain, variables, &domains, from_ranges)?;
        // Listed values show that they are integers only when a constraint computes with them.
        if let Some(arithmetic) = posted.missing_arithmetic {
            posted = post(constrain, posted.names.variables.clone(), &domains, Some(arithmetic))?;
        }
        posted.apply_strengths(0);
        let Constraints {
            mut names, declared, mut rules, labels, error, shared, mut charges, ..
        } = posted;
        if let Some(error) = error {
            return Err(labels.locate(error));
        }
        charges.iter_mut().for_each(|charge| charge.label(&labels));
        (names.computed.definitions, names.computed.charges) =
            (declared.definitions.clone(), charges);
        let named = labels.take_statements();
        rules.shrink_to_fit();
        let network = network_of(&declared, Arc::new(rules));
        Ok(Self { names: Arc::new(names), declared, named, network, shared })
    }

    /// Compiles the expressions of a question. If they need more hidden variables, it also returns
    /// the model with those, in which no constraint has a name.
    pub(crate) fn extended<T>(
        &self,
        lower: impl FnOnce(&mut Lowering<'_, C>) -> Result<T, ModelError>,
    ) -> Result<(T, Option<Self>), ModelError> {
        let (mut declared, mut shared) = (self.declared.clone(), self.shared.clone());
        let result = lower(&mut Lowering {
            names: &self.names,
            hidden: Hidden { declared: &mut declared, shared: &mut shared },
            lowered: &mut Lowered::default(),
            missing_arithmetic: None,
        })?;
        let extended = (declared.domains.len() > self.declared.domains.len()).then(|| {
            let network = network_of(&declared, self.network.posted.clone());
            Self { names: self.names.clone(), declared, named: Vec::new(), network, shared }
        });
        Ok((result, extended))
    }

    /// The rules, one for one, as tests of the user's variables alone.
    pub(crate) fn plain_rules(&self) -> Vec<Arc<dyn Rule>> {
        self.network.plain_rules().collect()
    }
}

fn network_of(declared: &Declarations, rules: Arc<Rules>) -> Network {
    let mut lowered = NetworkBuilder::new(declared.clone());
    (0..rules.len()).for_each(|index| rules.enforce(index, &mut lowered));
    simplified(lowered, rules)
}

fn post<C: Csp + ?Sized>(
    constrain: &mut dyn FnMut(&mut Constraints<C>),
    variables: Vec<C::Variable>,
    domains: &[Domain<C::Value>],
    arithmetic: Option<Arithmetic<C::Value>>,
) -> Result<Constraints<C>, ModelError> {
    let codec = arithmetic.map_or_else(|| Codec::Ranked(all_values(domains)), Codec::Identity);
    let mut declared = Declarations::default();
    declared.visible = variables.len();
    for (variable, domain) in variables.iter().zip(domains) {
        let domain = encode(domain, &codec).map_err(|TooLarge| {
            let message = format!("variable {variable:?} has a value above {}", i64::MAX);
            ModelError::new(ModelErrorKind::Overflow, message)
        })?;
        declared.add_variable(domain);
    }
    let mut rules = Constraints::new(Names::new(variables, codec)?, declared);
    constrain(&mut rules);
    Ok(rules)
}

fn all_values<V: Clone + Ord>(domains: &[Domain<V>]) -> Vec<V> {
    let lists = domains.iter().flat_map(|domain| match &domain.0 {
        Values::List(values) => values.as_slice(),
        Values::Range(..) => &[],
    });
    let mut distinct = std::collections::BTreeSet::new();
    distinct.extend(lists);
    distinct.into_iter().cloned().collect()
}

struct TooLarge;

/// `None` for an empty domain.
fn encode<V: Clone + Ord>(
    domain: &Domain<V>,
    codec: &Codec<V>,
) -> Result<Option<Declared>, TooLarge> {
    match &domain.0 {
        Values::Range(min, max, _) if min > max => Ok(None),
        &Values::Range(min, max, _) => {
            let [min, max] = [min, max].map(|end| end.try_into().map_err(|_| TooLarge));
            Ok(Some(Declared::Range(min?, max?)))
        }
        Values::List(values) => {
            let codes = values.iter().map(|value| codec.encode(value).ok_or(TooLarge));
            let codes: Arc<[i64]> = codes.collect::<Result<_, _>>()?;
            Ok((!codes.is_empty()).then_some(Declared::List(codes)))
        }
    }
}
