//! Makes a plan of the solve item's annotations.

use super::Value;
use super::expression::Annotation;
use super::lexer::Token;
use crate::Result;
use crate::model::Draft;

pub(super) fn annotate(draft: &mut Draft, annotation: &Annotation<'_>) -> Result<()> {
    match (annotation.name, &annotation.arguments[..]) {
        (b"seq_search" | b"warm_start_array", [Value::List(parts)]) => {
            for part in parts.iter() {
                if let Value::Annotation(part) = part {
                    annotate(draft, part)?;
                }
            }
        }
        (b"warm_start", [Value::Terms(terms), Value::Terms(values)]) => {
            let pairs = terms.iter().zip(values.iter());
            draft
                .plan
                .hints
                .extend(pairs.filter_map(|(&term, value)| Some((term, value.value()?))));
        }
        (b"int_search" | b"bool_search", [Value::Terms(_), _, _, ..]) => {}
        (name @ (b"int_search" | b"bool_search"), _) => {
            return Err(format!("{} needs variables, a selection and a choice", Token::Name(name)));
        }
        _ => {}
    }
    Ok(())
}
