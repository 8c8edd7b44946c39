//! Adds a FlatZinc constraint to the model, in the simplest form that its arguments allow.

mod arithmetic;
mod globals;
mod linear;
mod logic;
mod resources;

use std::rc::Rc;

use crate::Result;
use crate::model::{
    Control, Draft, Group, Layout, Offsets, Relation, Rules, Set, Term, expression,
};
use crate::read::Value;

/// One constraint item.
struct Call<'a, 'b> {
    draft: &'a mut Draft,
    /// Without the Boolean that controls it.
    arguments: &'a [Value<'b>],
    control: Control,
}

/// How a constraint is translated, and from how many arguments.
type Translation = (usize, fn(&mut Call<'_, '_>) -> Result<()>);

/// Makes the control of a call from its last argument.
type Controller = fn(Term) -> Control;

pub(crate) fn translate(draft: &mut Draft, name: &[u8], arguments: &[Value<'_>]) -> Result<()> {
    let (stem, mut control): (_, Option<Controller>) =
        match (name.strip_suffix(b"_reif"), name.strip_suffix(b"_imp")) {
            (Some(stem), _) => (stem, Some(Control::ReifiedBy)),
            (_, Some(stem)) => (stem, Some(Control::ImpliedBy)),
            _ => (name, None),
        };
    let name = name.escape_ascii();
    let (arity, add) = linear::find(stem)
        .or_else(|| logic::find(stem))
        .or_else(|| arithmetic::find(stem))
        .or_else(|| {
            globals::find(stem).filter(|_| control.is_none() || globals::is_reifiable(stem))
        })
        .or_else(|| resources::find(stem).filter(|_| control.is_none()))
        .ok_or_else(|| format!("the constraint `{name}` is not supported"))?;
    if logic::is_connective(stem) && arguments.len() > arity {
        control.get_or_insert(Control::ReifiedBy);
    }
    let wanted = arity + usize::from(control.is_some());
    if arguments.len() != wanted {
        return Err(format!("`{name}` takes {wanted} arguments, not {}", arguments.len()));
    }
    let mut call = Call { draft, arguments, control: Control::Always };
    let added = control
        .map_or(Ok(()), |control| call.controlled(control, arity))
        .and_then(|()| add(&mut call))
        .and_then(|()| call.draft.variables.budget.check());
    added.map_err(|error| format!("`{name}`: {error}"))
}

fn mistyped(position: usize, what: &str) -> String {
    format!("argument {} is not {what}", position + 1)
}

impl Call<'_, '_> {
    fn controlled(&mut self, control: Controller, position: usize) -> Result<()> {
        let flag = self.boolean(position)?;
        self.control = if flag.value() == Some(1) { Control::Always } else { control(flag) };
        Ok(())
    }

    fn term(&self, position: usize) -> Result<Term> {
        match self.arguments[position] {
            Value::Term(term) => Ok(self.draft.variables.fold(term)),
            _ => Err(mistyped(position, "an integer or a Boolean")),
        }
    }

    fn boolean(&self, position: usize) -> Result<Term> {
        let term = self.term(position).ok().filter(|&term| self.is_boolean(term));
        term.ok_or_else(|| mistyped(position, "a Boolean"))
    }

    fn int(&self, position: usize) -> Result<i64> {
        let value = self.term(position).ok().and_then(Term::value);
        value.ok_or_else(|| mistyped(position, "a constant integer"))
    }

    fn set(&self, position: usize) -> Result<Rc<Set>> {
        match &self.arguments[position] {
            Value::Set(set) => Ok(set.clone()),
            _ => Err(mistyped(position, "a constant set of integers")),
        }
    }

    fn terms(&self, position: usize) -> Result<Rc<[Term]>> {
        match &self.arguments[position] {
            Value::Terms(terms) => Ok(terms.clone()),
            _ => Err(mistyped(position, "an array of integers or Booleans")),
        }
    }

    fn booleans(&self, position: usize) -> Result<Rc<[Term]>> {
        let terms = self.terms(position).ok();
        let terms = terms.filter(|terms| terms.iter().all(|&term| self.is_boolean(term)));
        terms.ok_or_else(|| mistyped(position, "an array of Booleans"))
    }

    /// Terms without variables, whose offsets are their values. The array is shared, not copied.
    fn constants(&self, position: usize) -> Result<Rc<[Term]>> {
        let terms = self.terms(position).ok();
        let terms = terms.filter(|terms| terms.iter().all(|term| term.var.is_none()));
        terms.ok_or_else(|| mistyped(position, "an array of constants"))
    }

    /// Fails unless the arrays at these positions are equally long.
    fn same_lengths(&self, positions: &[usize]) -> Result<()> {
        for pair in positions.windows(2) {
            let (first, second) = (self.terms(pair[0])?.len(), self.terms(pair[1])?.len());
            if first != second {
                return Err(format!("its arrays have different lengths, {first} and {second}"));
            }
        }
        Ok(())
    }

    fn is_boolean(&self, term: Term) -> bool {
        self.draft.variables.is_boolean(term)
    }

    fn is_unconditional(&self) -> bool {
        self.control == Control::Always
    }

    fn group(&mut self, terms: &[Term], offsets: Offsets) -> Group {
        self.draft.group(terms.iter().copied(), offsets)
    }

    fn add(&mut self, relation: Relation) {
        self.draft.add(relation, self.control);
    }

    /// Adds what the closure will post once the variables are laid out.
    fn defer(&mut self, post: impl Fn(&Layout, &mut Rules) + 'static) {
        self.add(Relation::Other(Box::new(post)));
    }

    /// Narrows a domain to the values outside which the constraint is false, if it must hold.
    fn require(&mut self, term: Term, allowed: &Set) {
        if self.is_unconditional() {
            self.draft.variables.restrict(term, allowed);
        }
    }

    /// The term is within the ends of the ranges, and in none of the gaps between them.
    fn member_of_ranges(&mut self, term: Term, ranges: &[(i64, i64)]) -> Result<()> {
        let hull = Set::range(ranges[0].0, ranges[ranges.len() - 1].1);
        self.require(term, &hull);
        self.draft.variables.budget.spend(ranges.len(), 256)?;
        let gaps: Vec<_> = ranges.windows(2).map(|two| (two[0].1, two[1].0)).collect();
        self.defer(move |layout, rules| {
            let number = || expression(layout.resolve(term));
            rules.linear(number().within(hull.min..=hull.max));
            for &(below, above) in &gaps {
                rules.any_of(|rules| {
                    rules.linear(number().at_most(below));
                    rules.linear(number().at_least(above));
                });
            }
        });
        Ok(())
    }

    fn member(&mut self, term: Term, set: Rc<Set>) {
        if self.is_unconditional() {
            self.draft.variables.restrict(term, &set);
        } else {
            self.add(Relation::Member(term, set));
        }
    }
}
