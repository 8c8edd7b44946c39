//! Which named constraints take part in a conflict, and in what order they read best.

use crate::engine::{
    Declared, Limits, Lists, Literal, Meter, QuickMap, Scope, SharedSort, Stop, Var,
};
use crate::model::{Constraint, ConstraintList, Model};
use crate::problem::{Csp, Described};
use crate::propagators::Network;

/// The distinct names of a model's constraints, and for each constraint the index of its name.
pub(super) struct Blame<'a> {
    model: &'a Model,
    pub(super) names: Vec<&'a str>,
    name_of: Vec<Option<usize>>,
}

/// A step of the walk that puts constraints in a chain.
#[derive(Clone, Copy)]
enum Visit {
    /// A variable of a constraint in the chain, whose inputs belong to that constraint too.
    Down(Var),
    /// A variable whose constraints, and those on the hidden variables above it, are to come next.
    Up(Var),
}

impl<'a> Blame<'a> {
    pub(super) fn new<C: Csp + ?Sized>(described: &'a Described<C>) -> Self {
        let (mut names, mut indices) = (Vec::new(), QuickMap::default());
        let mut name_of = vec![None; described.model.constraints.len()];
        for statement in &described.named {
            let index = *indices.entry(&statement.name).or_insert_with(|| {
                names.push(statement.name.as_str());
                names.len() - 1
            });
            name_of[statement.rules.clone()].fill(Some(index));
        }
        Self { model: &described.model, names, name_of }
    }

    /// The network of the unnamed constraints and of the suspects, each of those hung on a flag.
    pub(super) fn network_with(
        &self,
        suspects: &[usize],
        limits: &Limits,
    ) -> Result<(Network, Vec<Literal>), Stop> {
        let mut meter = Meter::new(limits);
        let (mut declared, mut constraints) =
            (self.model.declared.copy(&mut meter)?, ConstraintList::default());
        let flags: Vec<_> =
            suspects.iter().map(|_| declared.add_variable(Some(Declared::Range(0, 1)))).collect();
        for (constraint, name) in self.model.constraints.iter().zip(&self.name_of) {
            meter.charge(16)?;
            match name.map(|name| suspects.binary_search(&name)) {
                None => constraints.push(constraint.into_owned()),
                Some(Ok(place)) => {
                    let is_dropped = Constraint::Literal(Literal::Is(flags[place], 0));
                    constraints.push(Constraint::any_of(&[is_dropped, constraint.into_owned()]));
                }
                Some(Err(_)) => {}
            }
        }
        let model = Model {
            declared,
            constraints: constraints.into(),
            definitions: self.model.definitions.clone(),
        };
        Ok((
            Network::new(model, meter)?,
            flags.into_iter().map(|flag| Literal::Within(flag, 0b10)).collect(),
        ))
    }

    /// The places in `members`, in an order in which each constraint shares a variable with the
    /// latest before it that it can. It starts from the given variables, or else from a constraint
    /// on one variable, and prefers one on which another is conditional.
    pub(super) fn chain(
        &self,
        members: &[usize],
        given: impl DoubleEndedIterator<Item = Var>,
    ) -> Vec<usize> {
        let (variables, definitions) = (self.model.declared.domains.len(), &self.model.definitions);
        let mut scopes = vec![Scope::new(); members.len()];
        for (constraint, name) in self.model.constraints.iter().zip(&self.name_of) {
            if let Some(place) = name.and_then(|name| members.binary_search(&name).ok()) {
                scopes[place].extend(constraint.variables());
                scopes[place].dedup();
            }
        }
        let uses = scopes
            .iter()
            .enumerate()
            .flat_map(|(place, scope)| scope.iter().map(move |&var| (var, place)));
        let users = Lists::grouped(variables, uses);
        let edges: Vec<_> = definitions
            .variables()
            .flat_map(|var| definitions.inputs(var).into_iter().map(move |input| (input, var)))
            .collect();
        let readers = Lists::grouped(variables, edges.iter().copied());
        let mut is_condition = vec![false; variables];
        scopes
            .iter()
            .filter(|scope| scope.len() > 1)
            .for_each(|scope| is_condition[scope[0] as usize] = true);
        let mut starts: Vec<usize> = (0..members.len()).collect();
        starts.shared_sort_by_key(|&place| match *scopes[place] {
            [var] if (var as usize) < self.model.declared.visible => {
                u8::from(!is_condition[var as usize])
            }
            _ => 2,
        });

        let (mut chain, mut is_told) = (Vec::new(), vec![false; members.len()]);
        // For each variable: how many of its users and readers were visited, and whether its inputs were.
        let mut progress = vec![(0, false); variables];
        let (mut pending, mut starts): (Vec<_>, _) =
            (given.rev().map(Visit::Up).collect(), starts.into_iter());
        while chain.len() < members.len() {
            let next = match pending.pop() {
                None => starts.next(),
                Some(Visit::Down(var)) => {
                    if !std::mem::replace(&mut progress[var as usize].1, true) {
                        pending.extend(definitions.inputs(var).into_iter().map(Visit::Down));
                    }
                    pending.push(Visit::Up(var));
                    None
                }
                Some(Visit::Up(var)) => {
                    let (users, done) = (&users[var], &mut progress[var as usize].0);
                    let user = users.get(*done).copied();
                    let reader = done.checked_sub(users.len()).and_then(|at| readers[var].get(at));
                    if user.is_some() || reader.is_some() {
                        *done += 1;
                        pending.push(Visit::Up(var));
                        pending.extend(reader.copied().map(Visit::Up));
                    }
                    user
                }
            };
            if let Some(place) = next.filter(|&place| !std::mem::replace(&mut is_told[place], true))
            {
                chain.push(place);
                pending.extend(scopes[place].iter().copied().map(Visit::Down));
            }
        }
        chain
    }
}
