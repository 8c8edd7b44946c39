//! Turns a [`Csp`] into a [`Model`].

use std::collections::BTreeSet;
use std::sync::Arc;

use super::domain::Values;
use super::labels::Statement;
use super::numbers::{Hidden, Lowered, Shared};
use super::{Constraints, Csp, Domain, Lowering, ModelError, ModelErrorKind, Names};
use crate::engine::{Declarations, Declared, Meter, Stop};
use crate::model::{ConstraintList, Model};
use crate::value::{Arithmetic, Codec};

/// About what a model takes for each variable beside its values, until it is compiled.
const BYTES_PER_VARIABLE: usize = 128;

/// A problem as plain data, with the way back to the user's terms.
pub(crate) struct Described<C: Csp + ?Sized> {
    pub(crate) names: Arc<Names<C>>,
    pub(crate) model: Model,
    /// The constraints that have a name, in order and without overlap.
    pub(crate) named: Vec<Statement>,
    shared: Shared,
}

impl<C: Csp + ?Sized> Described<C> {
    /// `constrain` posts all the constraints.
    pub(crate) fn new(
        csp: &C,
        constrain: &mut dyn FnMut(&mut Constraints<C>),
        meter: &mut Meter,
    ) -> Result<Self, ModelError> {
        let (mut variables, mut domains) = (Vec::new(), Vec::new());
        let listed = csp.variables().into_iter();
        meter.reserve(listed.size_hint().0.saturating_mul(BYTES_PER_VARIABLE))?;
        for variable in listed {
            let domain = csp.domain(&variable);
            meter.count_callback()?;
            meter.charge(8 + 2 * domain.listed().len())?;
            domains.push(domain);
            variables.push(variable);
        }
        let from_ranges = domains.iter().find_map(|domain| match domain.0 {
            Values::Range(_, _, arithmetic) => Some(arithmetic),
            Values::List(_) => None,
        });
        let mut posted = post(constrain, variables, &domains, from_ranges, meter)?;
        // Listed values show that they are integers only when a constraint computes with them.
        if let Some(arithmetic) = posted.missing_arithmetic {
            let variables = posted.names.variables.to_vec();
            drop(posted);
            posted = post(constrain, variables, &domains, Some(arithmetic), meter)?;
        }
        Self::finish(posted, Vec::new(), meter)
    }

    /// The problem with what `constrain` posts as well. Its constraints and definitions come first.
    pub(crate) fn with_more(
        &self,
        constrain: &mut dyn FnMut(&mut Constraints<C>),
        meter: &mut Meter,
    ) -> Result<Self, ModelError> {
        let mut rules = Constraints::new(self.names.heir(), self.model.clone(), meter.clone());
        (rules.rules, rules.shared) =
            (ConstraintList::clone(&self.model.constraints), self.shared.clone());
        rules.can_post_again = false;
        constrain(&mut rules);
        *meter = rules.meter().clone();
        if rules.missing_arithmetic.is_some() {
            let message = "a constraint needs integer values, but the solver holds them as a list of \
                           names: declare one of its domains as a range";
            rules.error.get_or_insert(ModelError::new(ModelErrorKind::InvalidArgument, message));
        }
        Self::finish(rules, self.named.clone(), meter)
    }

    /// `named` are the constraints that had their names before these were posted.
    fn finish(
        mut posted: Constraints<C>,
        mut named: Vec<Statement>,
        meter: &mut Meter,
    ) -> Result<Self, ModelError> {
        posted.apply_strengths(0);
        let Constraints {
            mut names, mut model, mut rules, labels, error, shared, mut charges, ..
        } = posted;
        if let Some(error) = error {
            return Err(labels.locate(error));
        }
        // A stop shows in the meter, and ends the next stage.
        for charge in charges.iter_mut().take_while(|_| meter.charge(16).is_ok()) {
            charge.label(&labels);
        }
        names.computed.definitions = model.definitions.clone();
        names.computed.charges.append(&mut charges);
        named.append(&mut labels.take_statements());
        rules.shrink_to_fit();
        model.constraints = Arc::new(rules);
        Ok(Self { names: Arc::new(names), model, named, shared })
    }

    /// All of it that takes long to free, and holds none of the user's types.
    pub(crate) fn into_leftovers(self) -> Box<dyn Send> {
        let charges = Arc::into_inner(self.names).map(|names| names.computed.0.charges);
        Box::new((self.model, self.named, self.shared, charges))
    }

    /// Lowers the expressions of a question. If they need more hidden variables, it also returns the
    /// problem with those, in which no constraint has a name.
    pub(crate) fn extended<T>(
        &self,
        meter: &mut Meter,
        lower: impl FnOnce(&mut Lowering<'_, C>) -> Result<T, ModelError>,
    ) -> Result<(T, Option<Self>), ModelError> {
        let Model { declared, constraints, definitions } = &self.model;
        let mut model = Model {
            declared: declared.copy(meter)?,
            constraints: constraints.clone(),
            definitions: definitions.clone(),
        };
        let mut shared = self.shared.extension();
        let result = lower(&mut Lowering {
            names: &self.names,
            hidden: Hidden { model: &mut model, shared: &mut shared, meter },
            lowered: &mut Lowered::new(),
            missing_arithmetic: None,
        })?;
        let has_grown = model.declared.domains.len() > declared.domains.len();
        Ok((
            result,
            has_grown.then(|| Self { names: self.names.clone(), model, named: Vec::new(), shared }),
        ))
    }
}

/// Declares the variables, and runs the code that posts the constraints.
fn post<C: Csp + ?Sized>(
    constrain: &mut dyn FnMut(&mut Constraints<C>),
    variables: Vec<C::Variable>,
    domains: &[Domain<C::Value>],
    arithmetic: Option<Arithmetic<C::Value>>,
    meter: &mut Meter,
) -> Result<Constraints<C>, ModelError> {
    let codec = match arithmetic {
        Some(arithmetic) => Codec::Identity(arithmetic),
        None => Codec::Ranked(all_values(domains, meter)?),
    };
    let mut declared = Declarations { visible: variables.len(), ..Declarations::default() };
    for (place, (variable, domain)) in variables.iter().zip(domains).enumerate() {
        meter.charge(4 + 8 * domain.listed().len())?;
        let is_repeat = place > 0
            && !domain.listed().is_empty()
            && domain.listed() == domains[place - 1].listed();
        let domain =
            if is_repeat { Ok(declared.domains.last().cloned()) } else { encode(domain, &codec) };
        declared.add_variable(domain.map_err(|TooLarge| {
            let message = format!("variable {variable:?} has a value above {}", i64::MAX);
            ModelError::new(ModelErrorKind::Overflow, message)
        })?);
    }
    let names = Names::new(variables, codec, meter)?;
    let mut rules = Constraints::new(names, Model { declared, ..Model::default() }, meter.clone());
    constrain(&mut rules);
    *meter = rules.meter().clone();
    // An error that arose before the stop is the more useful answer.
    let is_invalid = rules.error.as_ref().is_some_and(|error| error.stop().is_none());
    if let Some(stop) = meter.stopped().filter(|_| !is_invalid) {
        meter.discard(Box::new((rules.model, rules.rules, rules.shared, rules.charges)));
        return Err(stop.into());
    }
    Ok(rules)
}

fn all_values<V: Clone + Ord>(domains: &[Domain<V>], meter: &mut Meter) -> Result<Vec<V>, Stop> {
    let mut distinct = BTreeSet::new();
    let mut previous = &[][..];
    for values in domains.iter().map(Domain::listed) {
        meter.charge(1 + values.len())?;
        for value in if values == previous { &[] } else { values } {
            meter.charge(16)?;
            distinct.insert(value);
        }
        previous = values;
    }
    Ok(distinct.into_iter().cloned().collect())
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
