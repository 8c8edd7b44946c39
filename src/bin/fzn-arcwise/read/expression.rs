//! Reads expressions, with each name replaced by what it stands for.

use std::rc::Rc;

use super::Reader;
use super::lexer::Token;
use crate::Result;
use crate::model::{Set, Term};

/// The deepest nesting of arrays and annotations, which keeps the recursion on the stack.
const MOST_NESTING: usize = 100;

/// The memory that a set or an annotation takes, apart from its items.
const BOXED_BYTES: u64 = 96;

#[derive(Clone)]
pub(crate) enum Value<'a> {
    /// An integer or a Boolean, as a constant or a variable.
    Term(Term),
    /// An array of those, or an empty one.
    Terms(Rc<[Term]>),
    Set(Rc<Set>),
    /// A set with holes that is too wide to list. Its ranges ascend, and are at least two.
    Ranges(Rc<[(i64, i64)]>),
    /// Any other array.
    List(Rc<[Value<'a>]>),
    Annotation(Rc<Annotation<'a>>),
    /// A float, a set of floats or a string.
    Unsupported,
}

pub(crate) struct Annotation<'a> {
    pub(super) name: &'a [u8],
    pub(super) arguments: Vec<Value<'a>>,
}

/// Where an expression stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// There a name that is not declared is an annotation.
    in_annotation: bool,
    depth: usize,
}

impl Context {
    pub(super) const ANNOTATION: Self = Self { in_annotation: true, depth: 0 };

    fn deeper(self) -> Result<Self> {
        if self.depth == MOST_NESTING {
            return Err(format!("expressions are nested more than {MOST_NESTING} deep"));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self, context: Context) -> Result<Value<'a>> {
        let value = match self.lexer.token {
            Token::Int(_) => {
                let number = self.int()?;
                if !self.accept(Token::Through)? {
                    return Ok(Value::Term(Term::constant(number)));
                }
                self.draft.variables.budget.spend(1, BOXED_BYTES)?;
                return Ok(Value::Set(Rc::new(Set::range(number, self.int()?))));
            }
            Token::Name(name) => return self.named(name, context),
            Token::Symbol(b'[') => return self.array(context.deeper()?),
            Token::Symbol(b'{') => return self.set(),
            Token::Float => {
                self.lexer.advance()?;
                if self.accept(Token::Through)? {
                    self.expect(Token::Float)?;
                }
                return Ok(Value::Unsupported);
            }
            Token::Text => Value::Unsupported,
            _ => return Err(self.expected("an expression")),
        };
        self.lexer.advance()?;
        Ok(value)
    }

    fn named(&mut self, name: &'a [u8], context: Context) -> Result<Value<'a>> {
        let known = self.names.get(name).cloned();
        if known.is_none() && !context.in_annotation {
            return Err(format!("{} is not declared", self.lexer.token));
        }
        self.lexer.advance()?;
        match known {
            Some(array) if self.accept(Token::Symbol(b'['))? => self.element(name, &array),
            Some(value) if self.lexer.token != Token::Symbol(b'(') => Ok(value),
            _ => {
                self.draft.variables.budget.spend(1, BOXED_BYTES)?;
                let arguments = self.annotation_arguments(context)?;
                Ok(Value::Annotation(Rc::new(Annotation { name, arguments })))
            }
        }
    }

    /// The rest of `array[index]`, which older compilers write.
    fn element(&mut self, name: &[u8], array: &Value<'a>) -> Result<Value<'a>> {
        let index = self.int()?;
        let position = usize::try_from(index).ok().and_then(|index| index.checked_sub(1));
        let item = position.and_then(|position| match array {
            Value::Terms(terms) => terms.get(position).copied().map(Value::Term),
            Value::List(items) => items.get(position).cloned(),
            _ => None,
        });
        let item = item.ok_or_else(|| format!("{} has no element {index}", Token::Name(name)))?;
        self.expect(Token::Symbol(b']'))?;
        Ok(item)
    }

    /// Reads what lies between commas, up to the closing symbol.
    pub(super) fn each_until(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while self.lexer.token != Token::Symbol(close) {
            self.draft.variables.budget.spend(1, 40)?;
            item(self)?;
            if !self.accept(Token::Symbol(b','))? && self.lexer.token != Token::Symbol(close) {
                return Err(self.expected(format_args!("`,` or {}", Token::Symbol(close))));
            }
        }
        self.lexer.advance()
    }

    fn array(&mut self, context: Context) -> Result<Value<'a>> {
        self.lexer.advance()?;
        let (start, mut others) = (self.terms.len(), Vec::new());
        self.each_until(b']', |this| {
            match this.expression(context)? {
                Value::Term(term) if others.is_empty() => this.terms.push(term),
                other => {
                    this.draft.variables.budget.spend(this.terms.len() - start + 1, 48)?;
                    others.extend(this.terms.drain(start..).map(Value::Term).chain([other]));
                }
            }
            Ok(())
        })?;
        if others.is_empty() {
            Ok(Value::Terms(self.terms.drain(start..).collect()))
        } else {
            Ok(Value::List(others.into()))
        }
    }

    fn set(&mut self) -> Result<Value<'a>> {
        self.draft.variables.budget.spend(1, BOXED_BYTES)?;
        self.lexer.advance()?;
        if self.lexer.token == Token::Float {
            self.each_until(b'}', |this| this.expect(Token::Float))?;
            return Ok(Value::Unsupported);
        }
        let mut values = Vec::new();
        self.each_until(b'}', |this| this.int().map(|value| values.push(value)))?;
        Ok(Value::Set(Rc::new(Set::of(values))))
    }

    /// The arguments after the name of an annotation, if it has any.
    pub(super) fn annotation_arguments(&mut self, context: Context) -> Result<Vec<Value<'a>>> {
        let mut arguments = Vec::new();
        if self.accept(Token::Symbol(b'('))? {
            let context = context.deeper()?;
            self.each_until(b')', |this| {
                this.expression(context).map(|item| arguments.push(item))
            })?;
        }
        Ok(arguments)
    }

    /// Reads any annotations, and shows each to the closure with its arguments.
    pub(super) fn annotations(
        &mut self,
        mut visit: impl FnMut(&mut Self, &'a [u8], Vec<Value<'a>>) -> Result<()>,
    ) -> Result<()> {
        while self.accept(Token::Annotate)? {
            if !self.accept(Token::Text)? {
                let name = self.name()?;
                self.draft.variables.budget.spend(name.len() + 64, 1)?;
                let arguments = self.annotation_arguments(Context::ANNOTATION)?;
                visit(self, name, arguments)?;
            }
        }
        Ok(())
    }
}
