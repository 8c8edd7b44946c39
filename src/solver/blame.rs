//! Which named constraints take part in a conflict, and in what order they read best.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::constraints::simplified;
use crate::engine::{Literal, Network, NetworkBuilder, QuickMap, Scope, Var};
use crate::problem::{Compiled, Csp};

/// The distinct names of a model's constraints, and for each rule the index of its name.
pub(super) struct Blame<'a, C: Csp + ?Sized> {
    compiled: &'a Compiled<C>,
    pub(super) names: Vec<&'a str>,
    of_rule: Vec<Option<usize>>,
}

impl<'a, C: Csp + ?Sized> Blame<'a, C> {
    pub(super) fn new(compiled: &'a Compiled<C>) -> Self {
        let (mut names, mut indices) = (Vec::new(), QuickMap::default());
        let mut of_rule = vec![None; compiled.network.posted.len()];
        for statement in &compiled.named {
            let index = *indices.entry(&statement.name).or_insert_with(|| {
                names.push(statement.name.as_str());
                names.len() - 1
            });
            of_rule[statement.rules.clone()].fill(Some(index));
        }
        Self { compiled, names, of_rule }
    }

    /// The network of the unnamed constraints and of the suspects, each of those hung on a flag.
    pub(super) fn network_with(&self, suspects: &[usize]) -> (Network, Vec<Literal>) {
        let mut lowered = NetworkBuilder::new(self.compiled.declared.clone());
        let (flags, mut flag_of): (Vec<_>, _) =
            (suspects.iter().map(|_| lowered.add_flag()).collect(), vec![None; self.names.len()]);
        suspects.iter().zip(&flags).for_each(|(&name, &flag)| flag_of[name] = Some(flag));
        for (index, name) in self.of_rule.iter().enumerate() {
            let enforce =
                |lowered: &mut NetworkBuilder| self.compiled.network.posted.enforce(index, lowered);
            match name.map(|name| flag_of[name]) {
                None => enforce(&mut lowered),
                Some(Some(flag)) => lowered.when(flag, enforce),
                Some(None) => {}
            }
        }
        (simplified(lowered, Arc::default()), flags)
    }

    /// The places in `members`, in an order in which each constraint shares a variable with the
    /// latest before it that it can. It starts from the given variables, or else from a constraint
    /// on one variable, and prefers one on which another is conditional.
    pub(super) fn chain(
        &self,
        members: &[usize],
        given: impl DoubleEndedIterator<Item = Var>,
    ) -> Vec<usize> {
        let (mut scopes, mut users) =
            (vec![Scope::new(); members.len()], BTreeMap::<Var, Vec<usize>>::new());
        let definitions = &self.compiled.declared.definitions;
        for (index, name) in self.of_rule.iter().enumerate() {
            if let Some(place) = name.and_then(|name| members.binary_search(&name).ok()) {
                let written = self.compiled.network.posted.variables(index);
                let beneath =
                    definitions.beneath(&written).into_iter().filter(|var| !written.contains(var));
                scopes[place].extend(written.iter().copied().chain(beneath));
            }
        }
        for (place, scope) in scopes.iter().enumerate().rev() {
            scope.iter().for_each(|&var| users.entry(var).or_default().push(place));
        }
        let is_condition =
            |var: Var| users[&var].iter().any(|&at| scopes[at].len() > 1 && scopes[at][0] == var);
        let mut starts: Vec<usize> = (0..members.len()).collect();
        starts.sort_by_cached_key(|&place| match *scopes[place] {
            [var] => u8::from(!is_condition(var)),
            _ => 2,
        });

        let (mut chain, mut is_told) = (Vec::new(), vec![false; members.len()]);
        let (mut open, mut starts): (Vec<Var>, _) = (given.rev().collect(), starts.into_iter());
        loop {
            let next = match open.last() {
                Some(var) => users.get_mut(var).and_then(Vec::pop),
                None => starts.next(),
            };
            match next {
                Some(place) if !std::mem::replace(&mut is_told[place], true) => {
                    chain.push(place);
                    open.extend(&scopes[place]);
                }
                None if open.pop().is_none() => return chain,
                _ => {}
            }
        }
    }
}
