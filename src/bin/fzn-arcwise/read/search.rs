//! Makes a plan of the solve item's annotations.

use arcwise::order::{Branch, Select};

use super::Value;
use super::expression::Annotation;
use super::lexer::Token;
use crate::Result;
use crate::model::Draft;

fn selection(name: &[u8]) -> Select {
    match name {
        b"input_order" => Select::First,
        b"first_fail" => Select::FewestValues,
        b"anti_first_fail" => Select::MostValues,
        b"smallest" => Select::LeastMin,
        b"largest" => Select::GreatestMax,
        b"occurrence" => Select::MostConstraints,
        b"most_constrained" => Select::MostConstrained,
        b"max_regret" => Select::MaxRegret,
        _ => Select::DomWdeg,
    }
}

fn branching(name: &[u8]) -> Branch {
    match name {
        b"indomain_max" => Branch::Max,
        b"indomain_median" => Branch::Median,
        b"indomain_middle" => Branch::Middle,
        b"indomain_random" => Branch::Random,
        b"indomain_split" | b"indomain_split_random" | b"indomain_interval" => Branch::LowerHalf,
        b"indomain_reverse_split" => Branch::UpperHalf,
        b"outdomain_min" => Branch::NotMin,
        b"outdomain_max" => Branch::NotMax,
        _ => Branch::Min,
    }
}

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
        (
            b"int_search" | b"bool_search",
            [Value::Terms(terms), Value::Annotation(select), Value::Annotation(branch), ..],
        ) => {
            let (select, branch) = (selection(select.name), branching(branch.name));
            draft.add_stage(terms, select, branch);
        }
        (b"restart_luby" | b"restart_geometric" | b"restart_linear" | b"restart_constant", _) => {
            draft.plan.restarts = Some(true);
        }
        (b"restart_none", _) => draft.plan.restarts = Some(false),
        (name @ (b"int_search" | b"bool_search"), _) => {
            return Err(format!("{} needs variables, a selection and a choice", Token::Name(name)));
        }
        _ => {}
    }
    Ok(())
}
