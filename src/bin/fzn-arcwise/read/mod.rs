//! Reads FlatZinc in one pass, straight into a model.

mod declaration;
mod expression;
mod ignored;
mod json;
mod lexer;
mod search;

use std::fmt::Display;

use foldhash::HashMap;

pub(crate) use expression::Value;

use crate::Result;
use crate::model::{Budget, Draft, Objective, Term};
use crate::translate::translate;
use expression::{Annotation, Context};
use ignored::Warnings;
use lexer::{Lexer, Token};

struct Reader<'a> {
    lexer: Lexer<'a>,
    names: HashMap<&'a [u8], Value<'a>>,
    draft: Draft,
    /// The items of the arrays that are being read.
    terms: Vec<Term>,
    /// The arguments of the constraint that is being read.
    arguments: Vec<Value<'a>>,
    /// How many variables the arrays that do not list theirs have declared.
    unlisted: i64,
    warnings: Warnings<'a>,
}

/// Also returns the warnings. An error begins with its line.
pub(crate) fn read(text: &[u8]) -> Result<(Draft, Vec<String>)> {
    let truth = [(&b"false"[..], 0), (b"true", 1)];
    let mut reader = Reader {
        lexer: Lexer::new(text),
        names: truth
            .map(|(name, value)| (name, Value::Term(Term::constant(value))))
            .into_iter()
            .collect(),
        draft: Draft::new(Budget::for_file(text.len())),
        terms: Vec::new(),
        arguments: Vec::new(),
        unlisted: 0,
        warnings: Warnings::default(),
    };
    let body = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    if body.trim_ascii_start().starts_with(b"{") && !is_set_type(body) {
        reader = json::read(reader, body)?;
    } else if let Err(error) = reader.items() {
        return Err(format!("line {}: {error}", reader.lexer.line_of(reader.lexer.start)));
    }
    Ok((reader.draft, reader.warnings.lines))
}

/// Text FlatZinc can begin with a brace too, as in `{1, 3}: x = 1;`, but has no string after it.
fn is_set_type(text: &[u8]) -> bool {
    !text.trim_ascii_start()[1..].trim_ascii_start().starts_with(b"\"")
}

impl<'a> Reader<'a> {
    fn expected(&self, what: impl Display) -> String {
        format!("expected {what}, found {}", self.lexer.token)
    }

    #[inline]
    fn accept(&mut self, token: Token<'_>) -> Result<bool> {
        let is_next = self.lexer.token == token;
        if is_next {
            self.lexer.advance()?;
        }
        Ok(is_next)
    }

    #[inline]
    fn expect(&mut self, token: Token<'_>) -> Result<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.expected(token)) }
    }

    fn int(&mut self) -> Result<i64> {
        let Token::Int(number) = self.lexer.token else { return Err(self.expected("an integer")) };
        self.draft.largest_number = self.draft.largest_number.max(number.unsigned_abs());
        self.lexer.advance().map(|()| number)
    }

    fn name(&mut self) -> Result<&'a [u8]> {
        let Token::Name(name) = self.lexer.token else { return Err(self.expected("a name")) };
        self.lexer.advance().map(|()| name)
    }

    /// Fails unless the item ends here. Its meaning is judged before the next token is read, so
    /// that an error is on its own line.
    fn at_semicolon(&self) -> Result<()> {
        if self.lexer.token == Token::Symbol(b';') { Ok(()) } else { Err(self.expected("`;`")) }
    }

    fn items(&mut self) -> Result<()> {
        loop {
            self.lexer.advance()?;
            match self.lexer.token {
                Token::Name(b"constraint") => self.constraint()?,
                Token::Name(b"predicate") => self.skip_predicate()?,
                Token::Name(b"solve") => break,
                Token::End => return Err(self.expected("a solve item")),
                _ => self.declaration()?,
            }
        }
        self.solve()?;
        self.lexer.advance()?;
        self.expect(Token::End)
    }

    fn skip_predicate(&mut self) -> Result<()> {
        self.lexer.advance()?;
        self.name()?;
        self.expect(Token::Symbol(b'('))?;
        while !matches!(self.lexer.token, Token::Symbol(b'(' | b')' | b';') | Token::End) {
            self.lexer.advance()?;
        }
        self.expect(Token::Symbol(b')'))?;
        // MiniZinc 2.6 now and then calls a redefined builtin as it is, and copies its definition.
        if self.lexer.token == Token::Symbol(b'=') {
            self.lexer.skip_to_semicolon()?;
        }
        self.at_semicolon()
    }

    fn constraint(&mut self) -> Result<()> {
        self.lexer.advance()?;
        let name = self.name()?;
        self.expect(Token::Symbol(b'('))?;
        self.arguments.clear();
        self.each_until(b')', |this| {
            this.expression(Context::default()).map(|argument| this.arguments.push(argument))
        })?;
        self.annotations(|this, name, _| {
            this.warnings.ignore(name);
            Ok(())
        })?;
        self.at_semicolon()?;
        translate(&mut self.draft, name, &self.arguments)
    }

    fn solve(&mut self) -> Result<()> {
        self.lexer.advance()?;
        self.annotations(|this, name, arguments| this.plan(&Annotation { name, arguments }))?;
        if !self.accept(Token::Name(b"satisfy"))? {
            let is_maximized = self.accept(Token::Name(b"maximize"))?;
            if !is_maximized && !self.accept(Token::Name(b"minimize"))? {
                return Err(self.expected("`satisfy`, `minimize` or `maximize`"));
            }
            let Value::Term(term) = self.expression(Context::default())? else {
                return Err("the objective is not an integer".into());
            };
            self.draft.plan.objective = Some(Objective { term, is_maximized });
        }
        self.at_semicolon()
    }
}
