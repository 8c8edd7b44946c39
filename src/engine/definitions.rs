//! Hidden variables: the numbers that a model computes from the user's variables.
//!
//! They are declared straight after the user's, and each is a total function of earlier variables.
//! So its rules exclude no assignment of the user's variables, and always hold.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Event, Failure, Filtered, Propagator, Rule, Schedule, Scope, Store, Var};

/// Computes a hidden value from the values of its inputs, in a slice indexed by variable.
type Function = Arc<dyn Fn(&[i64]) -> i64 + Send + Sync>;

#[derive(Clone)]
struct Definition {
    var: Var,
    inputs: Scope,
    function: Function,
}

#[derive(Clone, Default)]
pub(crate) struct Definitions {
    /// Of consecutive variables.
    list: Vec<Definition>,
    /// They fix each hidden variable, by propagation alone, once its inputs are fixed.
    pub(crate) rules: Vec<Arc<dyn Rule>>,
}

impl Definitions {
    /// `var` must be the variable that was declared last.
    pub(crate) fn add(
        &mut self,
        var: Var,
        inputs: Scope,
        function: impl Fn(&[i64]) -> i64 + Send + Sync + 'static,
    ) {
        debug_assert!(self.list.last().is_none_or(|last| last.var + 1 == var));
        self.list.push(Definition { var, inputs, function: Arc::new(function) });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The hidden variables, ascending.
    pub(crate) fn variables(&self) -> impl ExactSizeIterator<Item = Var> {
        self.list.iter().map(|definition| definition.var)
    }

    fn of(&self, var: Var) -> Option<&Definition> {
        self.list.get(var.checked_sub(self.list.first()?.var)? as usize)
    }

    /// Whether the rule speaks of the user's variables alone.
    pub(crate) fn is_plain(&self, rule: &dyn Rule) -> bool {
        self.is_empty() || rule.scope().iter().all(|&var| self.of(var).is_none())
    }

    /// Fills in the hidden values, after those of the user's variables.
    pub(crate) fn evaluate(&self, values: &mut [i64]) {
        for Definition { var, function, .. } in &self.list {
            values[*var as usize] = function(values);
        }
    }

    /// These variables and all from which they are computed, ascending.
    pub(crate) fn beneath(&self, vars: &[Var]) -> BTreeSet<Var> {
        let (mut found, mut pending) = (BTreeSet::new(), vars.to_vec());
        while let Some(var) = pending.pop() {
            if found.insert(var) {
                pending.extend(self.of(var).iter().flat_map(|definition| &definition.inputs));
            }
        }
        found
    }

    /// The way to compute these variables from the user's.
    fn recipe(&self, vars: &[Var]) -> Recipe {
        let vars = self.beneath(vars);
        let step = |&var: &Var| Some((var, self.of(var)?.function.clone()));
        Recipe {
            scope: vars.iter().copied().filter(|&var| self.of(var).is_none()).collect(),
            steps: vars.iter().filter_map(step).collect(),
        }
    }

    /// The user's variables on which these depend, ascending.
    pub(crate) fn sources(&self, vars: &[Var]) -> Scope {
        self.recipe(vars).scope
    }

    /// Reads a slice that has the values of `vars`, given a way to get those of the user's variables.
    pub(crate) fn with_values<T>(
        &self,
        vars: &[Var],
        value: impl Fn(Var) -> i64,
        read: impl Fn(&[i64]) -> T,
    ) -> T {
        self.recipe(vars).follow(value, read)
    }

    /// The same test on the user's variables alone. It does not filter.
    pub(crate) fn flatten(&self, rule: &Arc<dyn Rule>) -> Arc<dyn Rule> {
        if self.is_plain(&**rule) {
            return rule.clone();
        }
        Arc::new(Flattened { recipe: self.recipe(rule.scope()), rule: rule.clone() })
    }
}

impl std::fmt::Debug for Definitions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.variables()).finish()
    }
}

struct Recipe {
    /// The user's variables that it reads.
    scope: Scope,
    /// The hidden variables that it computes, ascending.
    steps: Vec<(Var, Function)>,
}

impl Recipe {
    fn follow<T>(&self, value: impl Fn(Var) -> i64, read: impl Fn(&[i64]) -> T) -> T {
        thread_local! {
            /// Kept, so that a test costs as much as its scope and not as the whole model.
            static VALUES: Cell<Vec<i64>> = const { Cell::new(Vec::new()) };
        }
        let mut values = VALUES.take();
        let last = self.steps.last().map(|step| &step.0).or(self.scope.last());
        let needed = last.map_or(0, |&var| var as usize + 1);
        values.resize(needed.max(values.len()), 0);
        self.scope.iter().for_each(|&var| values[var as usize] = value(var));
        for (var, function) in &self.steps {
            values[*var as usize] = function(&values);
        }
        let result = read(&values);
        VALUES.set(values);
        result
    }
}

struct Flattened {
    recipe: Recipe,
    rule: Arc<dyn Rule>,
}

impl Propagator for Flattened {
    fn scope(&self) -> &[Var] {
        &self.recipe.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Fixed)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let is_broken = self.scope().iter().all(|&var| store.is_fixed(var))
            && !self.recipe.follow(|var| store.min(var), |values| self.rule.holds(values));
        if is_broken { Err(Failure) } else { Ok(()) }
    }
}

impl Rule for Flattened {
    fn holds(&self, values: &[i64]) -> bool {
        self.recipe.follow(|var| values[var as usize], |values| self.rule.holds(values))
    }

    fn violation(&self, values: &[i64]) -> u64 {
        self.recipe.follow(|var| values[var as usize], |values| self.rule.violation(values))
    }
}
