//! Reads FlatZinc in the JSON form of MiniZinc 2.8 and later.

mod tree;

use std::rc::Rc;

use foldhash::HashSet;
use serde_core::de::{DeserializeSeed, Deserializer, Error};

use super::expression::Annotation;
use super::{Reader, Value};
use crate::Result;
use crate::model::{Objective, Output, Set, Term, VARIABLE_BYTES};
use crate::translate::translate;
use tree::{Each, Json, Sections, Tree};

/// A set with holes and more values is kept as its ranges.
const MOST_LISTED: u128 = 1 << 16;

type Read<'a> = fn(&mut Items<'a>, &'a str, &Json<'a>) -> Result<()>;

struct Items<'a> {
    reader: Reader<'a>,
    /// The variables and arrays whose values are shown as `true` and `false`.
    booleans: HashSet<&'a str>,
}

/// The message of an error, which begins with its line. The part of the text from `start` on was parsed.
fn located(error: &serde_json::Error, text: &[u8], start: usize) -> String {
    let earlier_lines =
        text[start..].split_inclusive(|&byte| byte == b'\n').take(error.line().saturating_sub(1));
    let mut read = &text
        [..text.len().min(start + earlier_lines.map(<[u8]>::len).sum::<usize>() + error.column())];
    // After a fault in the meaning, the parser has moved on to the next item.
    while error.is_data()
        && let [rest @ .., b' ' | b'\t' | b'\r' | b'\n' | b',' | b']' | b'}'] = read
    {
        read = rest;
    }
    let (message, place) =
        (error.to_string(), format!(" at line {} column {}", error.line(), error.column()));
    let message = message.strip_suffix(&place).unwrap_or(&message).replace(char::is_control, " ");
    format!("line {}: {message}", 1 + read.iter().filter(|&&byte| byte == b'\n').count())
}

pub(super) fn read<'a>(reader: Reader<'a>, text: &'a [u8]) -> Result<Reader<'a>> {
    let mut source = serde_json::Deserializer::from_slice(text);
    let sections = source.deserialize_map(Sections).and_then(|all| source.end().map(|()| all));
    let (sections, mut items) = (
        sections.map_err(|error| located(&error, text, 0))?,
        Items { reader, booleans: HashSet::default() },
    );
    // They may stand in any order, but each needs the names of those before it here.
    let parts: [(&str, Read<'a>); 5] = [
        ("variables", Items::variable),
        ("arrays", Items::array),
        ("constraints", Items::constraint),
        ("output", Items::output),
        ("solve", Items::solve),
    ];
    for (key, read) in parts {
        let mut found = sections.iter().filter(|section| section.0 == key);
        let section = match (found.next(), found.next()) {
            (Some(section), None) => section.1.get(),
            (None, _) if matches!(key, "arrays" | "output") => continue,
            _ => return Err(format!("line 1: the file must have the key \"{key}\" just once")),
        };
        let mut source = serde_json::Deserializer::from_str(section);
        let done = match key {
            "solve" => (items.tree().deserialize(&mut source))
                .and_then(|solve| read(&mut items, "", &solve).map_err(Error::custom)),
            "variables" | "arrays" => {
                source.deserialize_map(Each { reader: &mut items, read, is_list: false })
            }
            _ => source.deserialize_seq(Each { reader: &mut items, read, is_list: true }),
        };
        done.map_err(|error| {
            located(&error, text, section.as_ptr().addr() - text.as_ptr().addr())
        })?;
    }
    Ok(items.reader)
}

fn text<'a>(item: &Json<'a>, key: &str) -> Result<&'a str> {
    let Some(&Json::Text(text)) = item.get(key) else {
        return Err(format!("expected \"{key}\" with a string"));
    };
    Ok(text)
}

/// A list that is left out is empty, unless it `is_needed`.
fn list<'j, 'a>(item: &'j Json<'a>, key: &str, is_needed: bool) -> Result<&'j [Json<'a>]> {
    match item.get(key) {
        Some(Json::List(items)) => Ok(items),
        None if !is_needed => Ok(&[]),
        _ => Err(format!("expected \"{key}\" with a list")),
    }
}

impl<'a> Items<'a> {
    fn tree(&mut self) -> Tree<'_> {
        Tree(&mut self.reader.draft.variables.budget)
    }

    fn declare(&mut self, name: &'a str, value: Value<'a>, is_boolean: bool) -> Result<()> {
        self.reader.draft.variables.budget.spend(1, VARIABLE_BYTES + 192)?;
        self.booleans.extend(is_boolean.then_some(name));
        match self.reader.names.insert(name.as_bytes(), value) {
            Some(_) => Err(format!("`{name}` is declared twice")),
            None => Ok(()),
        }
    }

    fn variable(&mut self, name: &'a str, item: &Json<'a>) -> Result<()> {
        let kind = text(item, "type")?;
        let domain = match (kind, item.get("domain")) {
            ("bool", _) => Value::Set(Rc::new(Set::range(0, 1))),
            ("int", None) => Value::Set(Rc::new(Set::ALL)),
            ("int", Some(_)) => self.set(list(item, "domain", true)?)?,
            ("float", _) => {
                return Err(format!(
                    "`{name}` is a float variable, and only integers and Booleans are supported"
                ));
            }
            ("set of int", _) => {
                return Err(format!(
                    "`{name}` is a set variable: flatten the model with `--solver arcwise`"
                ));
            }
            _ => return Err(format!("`{name}` has the unknown type `{kind}`")),
        };
        let hull = match &domain {
            Value::Set(set) => Set::clone(set),
            Value::Ranges(ranges) => Set::range(ranges[0].0, ranges[ranges.len() - 1].1),
            _ => return Err(format!("the domain of `{name}` is not one of integers")),
        };
        let is_defined = matches!(item.get("defined"), Some(Json::Bool(true)));
        let term = self
            .reader
            .draft
            .variables
            .add(hull, is_defined)
            .ok_or("there are too many variables")?;
        if let Value::Ranges(_) = domain {
            translate(&mut self.reader.draft, b"set_in", &[Value::Term(term), domain])?;
        }
        if let Some(assigned) = item.get("rhs") {
            let sides = [Value::Term(term), self.expression(assigned, false)?];
            translate(&mut self.reader.draft, b"int_eq", &sides)?;
        }
        self.ignore_annotations(item)?;
        self.declare(name, Value::Term(term), kind == "bool")
    }

    fn array(&mut self, name: &'a str, item: &Json<'a>) -> Result<()> {
        let items = list(item, "a", true)?;
        let is_boolean = match items.first() {
            Some(Json::Text(first)) => self.booleans.contains(first),
            first => matches!(first, Some(Json::Bool(_))),
        };
        let value = self.array_of(items, false)?;
        self.ignore_annotations(item)?;
        self.declare(name, value, is_boolean)
    }

    fn constraint(&mut self, _: &str, item: &Json<'a>) -> Result<()> {
        let (name, arguments) =
            (text(item, "id")?, self.expressions(list(item, "args", true)?, false)?);
        self.ignore_annotations(item)?;
        translate(&mut self.reader.draft, name.as_bytes(), &arguments)
    }

    fn output(&mut self, _: &str, item: &Json<'a>) -> Result<()> {
        let &Json::Text(name) = item else {
            return Err("the output must be a list of names".into());
        };
        let (terms, dimensions) = match self.expression(item, false)? {
            Value::Term(term) => (vec![term], None),
            Value::Terms(terms) => (terms.to_vec(), Some(vec![(1, terms.len() as i64)])),
            _ => {
                return Err(format!(
                    "`{name}` cannot be shown, since it holds no integers or Booleans"
                ));
            }
        };
        self.reader.draft.variables.budget.spend(terms.len() + name.len() / 16 + 4, 64)?;
        let is_boolean = self.booleans.contains(name);
        self.reader.draft.outputs.push(Output { name: name.into(), is_boolean, dimensions, terms });
        Ok(())
    }

    fn solve(&mut self, _: &str, item: &Json<'a>) -> Result<()> {
        for annotation in self.expressions(list(item, "ann", false)?, true)? {
            if let Value::Annotation(annotation) = annotation {
                self.reader.plan(&annotation)?;
            }
        }
        let is_maximized = match text(item, "method")? {
            "satisfy" => return Ok(()),
            "minimize" => false,
            "maximize" => true,
            other => {
                return Err(format!(
                    "expected `satisfy`, `minimize` or `maximize`, found `{other}`"
                ));
            }
        };
        let objective = item.get("objective").ok_or("the objective is missing")?;
        let Value::Term(term) = self.expression(objective, false)? else {
            return Err("the objective is not an integer".into());
        };
        self.reader.draft.plan.objective = Some(Objective { term, is_maximized });
        Ok(())
    }

    fn ignore_annotations(&mut self, item: &Json<'a>) -> Result<()> {
        for annotation in list(item, "ann", false)? {
            if let &Json::Text(name) = annotation.get("id").unwrap_or(annotation) {
                self.reader.warnings.ignore(name.as_bytes());
            }
        }
        Ok(())
    }

    fn int(&mut self, number: i64) -> i64 {
        let largest = &mut self.reader.draft.largest_number;
        *largest = number.unsigned_abs().max(*largest);
        number
    }

    fn expressions(&mut self, items: &[Json<'a>], in_annotation: bool) -> Result<Vec<Value<'a>>> {
        items.iter().map(|item| self.expression(item, in_annotation)).collect()
    }

    /// In an annotation, a name that is not declared is another annotation.
    fn expression(&mut self, item: &Json<'a>, in_annotation: bool) -> Result<Value<'a>> {
        let annotation = |name: &'a str, arguments| {
            Value::Annotation(Rc::new(Annotation { name: name.as_bytes(), arguments }))
        };
        Ok(match *item {
            Json::Bool(truth) => Value::Term(Term::constant(truth.into())),
            Json::Int(number) => Value::Term(Term::constant(self.int(number))),
            Json::Float => Value::Unsupported,
            Json::Text(name) => match self.reader.names.get(name.as_bytes()) {
                Some(value) => value.clone(),
                None if in_annotation => annotation(name, Vec::new()),
                None => return Err(format!("`{name}` is not declared")),
            },
            Json::List(ref items) => self.array_of(items, in_annotation)?,
            Json::Object(_) if item.get("set").is_some() => self.set(list(item, "set", true)?)?,
            Json::Object(_) if item.get("string").is_some() => Value::Unsupported,
            Json::Object(_) => {
                annotation(text(item, "id")?, self.expressions(list(item, "args", false)?, true)?)
            }
        })
    }

    fn array_of(&mut self, items: &[Json<'a>], in_annotation: bool) -> Result<Value<'a>> {
        let values = self.expressions(items, in_annotation)?;
        let term =
            |value: &Value<'_>| if let Value::Term(term) = value { Some(*term) } else { None };
        Ok(values
            .iter()
            .map(term)
            .collect::<Option<_>>()
            .map_or_else(|| Value::List(values.into()), Value::Terms))
    }

    fn set(&mut self, pairs: &[Json<'a>]) -> Result<Value<'a>> {
        let mut ranges: Vec<(i64, i64)> = Vec::new();
        for pair in pairs {
            match if let Json::List(ends) = pair { &ends[..] } else { &[] } {
                [Json::Int(min), Json::Int(max)] if min > max => {}
                [Json::Int(min), Json::Int(_)]
                    if ranges.last().is_some_and(|last| last.1 >= *min) =>
                {
                    return Err("the ranges of a set must ascend".into());
                }
                &[Json::Int(min), Json::Int(max)] => ranges.push((self.int(min), self.int(max))),
                [Json::Float, _] | [_, Json::Float] => return Ok(Value::Unsupported),
                _ => return Err("a set must be a list of ranges, such as [[1, 3], [5, 5]]".into()),
            }
        }
        let size: u128 = ranges.iter().map(|&(min, max)| u128::from(max.abs_diff(min)) + 1).sum();
        Ok(match ranges[..] {
            [(min, max)] => Value::Set(Rc::new(Set::range(min, max))),
            _ if size > MOST_LISTED.max(8 * ranges.len() as u128) => Value::Ranges(ranges.into()),
            _ => {
                self.reader
                    .draft
                    .variables
                    .budget
                    .spend(size.try_into().unwrap_or(usize::MAX), 24)?;
                Value::Set(Rc::new(Set::of(
                    ranges.iter().flat_map(|&(min, max)| min..=max).collect(),
                )))
            }
        })
    }
}
