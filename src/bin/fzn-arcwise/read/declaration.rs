//! Reads the declarations of parameters, variables and arrays.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::expression::Context;
use super::lexer::Token;
use super::{Reader, Value};
use crate::Result;
use crate::model::{Output, Set, Term, VARIABLE_BYTES};

/// The most variables in all the arrays that do not list theirs, where a few bytes ask for many.
const MOST_UNLISTED: i64 = 1 << 22;

enum Type {
    Bool,
    Int(Set),
    Float,
    Set,
}

/// What the annotations of a declaration say.
#[derive(Default)]
struct Marks<'a> {
    is_output: bool,
    dimensions: Option<Vec<Value<'a>>>,
    is_defined: bool,
}

fn dimensions(arguments: &[Value<'_>], length: usize) -> Option<Vec<(i64, i64)>> {
    let [Value::List(sets)] = arguments else { return None };
    let range = |set: &Value<'_>| match set {
        Value::Set(set) if set.listed().is_none() => Some((set.min, set.max)),
        _ => None,
    };
    let ranges: Vec<_> = sets.iter().map(range).collect::<Option<_>>()?;
    let sizes = ranges.iter().map(|&(min, max)| (i128::from(max) - i128::from(min) + 1).max(0));
    (usize::try_from(sizes.fold(1, i128::saturating_mul)) == Ok(length)).then_some(ranges)
}

impl<'a> Reader<'a> {
    /// The length in `array [1..length] of`, if that comes next.
    fn array_length(&mut self) -> Result<Option<i64>> {
        if !self.accept(Token::Name(b"array"))? {
            return Ok(None);
        }
        for token in [Token::Symbol(b'['), Token::Int(1), Token::Through] {
            self.expect(token)?;
        }
        let length = self.int()?;
        self.expect(Token::Symbol(b']'))?;
        self.expect(Token::Name(b"of"))?;
        Ok(Some(length.max(0)))
    }

    fn scalar_type(&mut self) -> Result<Type> {
        let named = match self.lexer.token {
            Token::Name(b"bool") => Type::Bool,
            Token::Name(b"int") => Type::Int(Set::ALL),
            Token::Name(b"float") => Type::Float,
            Token::Int(_) | Token::Float | Token::Symbol(b'{') => {
                return match self.expression(Context::default())? {
                    Value::Set(domain) => Ok(Type::Int(Rc::unwrap_or_clone(domain))),
                    Value::Unsupported => Ok(Type::Float),
                    _ => Err(self.expected("`..`")),
                };
            }
            _ => return Err(self.expected("a type or an item")),
        };
        self.lexer.advance().map(|()| named)
    }

    fn element_type(&mut self) -> Result<Type> {
        if !self.accept(Token::Name(b"set"))? {
            return self.scalar_type();
        }
        self.expect(Token::Name(b"of"))?;
        self.scalar_type().map(|_| Type::Set)
    }

    pub(super) fn declaration(&mut self) -> Result<()> {
        let length = self.array_length()?;
        let is_variable = self.accept(Token::Name(b"var"))?;
        let kind = self.element_type()?;
        self.expect(Token::Symbol(b':'))?;
        let name = self.name()?;
        let mut marks = Marks::default();
        self.annotations(|this, annotation, arguments| {
            match annotation {
                b"output_var" => marks.is_output = true,
                b"output_array" => (marks.is_output, marks.dimensions) = (true, Some(arguments)),
                b"is_defined_var" => marks.is_defined = true,
                _ => this.warnings.ignore(annotation),
            }
            Ok(())
        })?;
        let is_assigned = self.accept(Token::Symbol(b'='))?;
        let given = is_assigned.then(|| self.expression(Context::default())).transpose()?;
        self.at_semicolon()?;

        let named = |fault| format!("{} {fault}", Token::Name(name));
        let value = match given {
            // MiniZinc declares an empty array of any type so, even if it decomposes the type.
            Some(Value::Terms(none)) if none.is_empty() && length == Some(0) => Value::Terms(none),
            _ if is_variable && matches!(kind, Type::Float) => {
                return Err(named(
                    "is a float variable, and only integers and Booleans are supported",
                ));
            }
            _ if is_variable && matches!(kind, Type::Set) => {
                return Err(named("is a set variable: flatten the model with `--solver arcwise`"));
            }
            Some(value) => self.checked(value, &kind, length, is_variable).map_err(named)?,
            None if is_variable => {
                self.reserve(name, length)?;
                self.fresh(&kind, length, marks.is_defined).map_err(named)?
            }
            None => return Err(named("has no value")),
        };
        if marks.is_output {
            self.add_output(name, &value, &kind, &marks).map_err(named)?;
        }
        // The table of names doubles as it grows, and this also reports what the item exhausted.
        self.draft.variables.budget.spend(1, 128)?;
        match self.names.entry(name) {
            Entry::Occupied(_) => return Err(named("is declared twice")),
            Entry::Vacant(entry) => entry.insert(value),
        };
        Ok(())
    }

    /// Makes sure that there is room for a new variable, or for an array of them.
    fn reserve(&mut self, name: &[u8], length: Option<i64>) -> Result<()> {
        self.unlisted = self.unlisted.saturating_add(length.unwrap_or(0));
        if self.unlisted > MOST_UNLISTED {
            return Err(format!(
                "{} is too long: arrays that do not list their variables may have \
                {MOST_UNLISTED} in all",
                Token::Name(name)
            ));
        }
        let count = length.unwrap_or(1).try_into().unwrap_or(usize::MAX);
        self.draft.variables.budget.spend(count, VARIABLE_BYTES)
    }

    fn fresh(&mut self, kind: &Type, length: Option<i64>, is_defined: bool) -> Judged<Value<'a>> {
        let domain = if let Type::Int(domain) = kind { domain } else { &Set::range(0, 1) };
        let mut add = || {
            self.draft.variables.add(domain.clone(), is_defined).ok_or("is one variable too many")
        };
        match length {
            None => add().map(Value::Term),
            Some(length) => (0..length).map(|_| add()).collect::<Judged<_>>().map(Value::Terms),
        }
    }

    /// Holds the value of a declaration to its type.
    fn checked(
        &mut self,
        value: Value<'a>,
        kind: &Type,
        length: Option<i64>,
        is_variable: bool,
    ) -> Judged<Value<'a>> {
        let (terms, others): (&[Term], &[Value<'_>]) = match (&value, length.is_some()) {
            (Value::Term(term), false) => (std::slice::from_ref(term), &[]),
            (Value::Terms(terms), true) => (terms, &[]),
            (Value::List(items), true) => (&[], items),
            (_, true) => return Err("is not given an array"),
            (other, false) => (&[], std::slice::from_ref(other)),
        };
        if usize::try_from(length.unwrap_or(1)) != Ok(terms.len() + others.len()) {
            return Err("does not have the length that it declares");
        }
        let variables = &mut self.draft.variables;
        let fits = match kind {
            Type::Bool => others.is_empty() && terms.iter().all(|&term| variables.is_boolean(term)),
            Type::Int(domain) => {
                terms.iter().for_each(|&term| variables.restrict(term, domain));
                others.is_empty()
            }
            Type::Set => {
                terms.is_empty()
                    && others.iter().all(|item| matches!(item, Value::Set(_) | Value::Unsupported))
            }
            Type::Float => return Ok(Value::Unsupported),
        };
        let is_constant = terms.iter().all(|term| term.var.is_none());
        if fits && (is_variable || is_constant) {
            Ok(value)
        } else {
            Err("has a value of another type")
        }
    }

    fn add_output(
        &mut self,
        name: &[u8],
        value: &Value<'_>,
        kind: &Type,
        marks: &Marks<'_>,
    ) -> Judged<()> {
        let (terms, dimensions) = match (value, &marks.dimensions) {
            (&Value::Term(term), None) => (vec![term], None),
            (Value::Terms(terms), Some(arguments)) => {
                let ranges = dimensions(arguments, terms.len());
                (
                    terms.to_vec(),
                    Some(ranges.ok_or("does not fit the ranges of its `output_array`")?),
                )
            }
            _ => return Err("has an output annotation that does not fit its type"),
        };
        let (name, is_boolean) = (name.escape_ascii().to_string(), matches!(kind, Type::Bool));
        // A solution holds each value as a number, and again as text.
        self.draft.variables.budget.note(terms.len() + name.len() / 16 + 4, 64);
        self.draft.outputs.push(Output { name, is_boolean, dimensions, terms });
        Ok(())
    }
}

/// The error is the rest of a sentence that begins with the declared name.
type Judged<T> = std::result::Result<T, &'static str>;
