//! Makes a plan of the solve item's annotations.

use arcwise::order::{Branch, Select};

use super::expression::Annotation;
use super::lexer::Token;
use super::{Reader, Value};
use crate::Result;

impl<'a> Reader<'a> {
    fn selection(&mut self, name: &'a [u8]) -> Select {
        match name {
            b"input_order" => Select::First,
            b"first_fail" => Select::FewestValues,
            b"anti_first_fail" => Select::MostValues,
            b"smallest" => Select::LeastMin,
            b"largest" => Select::GreatestMax,
            b"occurrence" => Select::MostConstraints,
            b"most_constrained" => Select::MostConstrained,
            b"max_regret" => Select::MaxRegret,
            b"dom_w_deg" => Select::DomWdeg,
            _ => {
                self.warnings.add(name, "is taken as `dom_w_deg`");
                Select::DomWdeg
            }
        }
    }

    fn branching(&mut self, name: &'a [u8]) -> Branch {
        match name {
            b"indomain" | b"indomain_min" => Branch::Min,
            b"indomain_max" => Branch::Max,
            b"indomain_median" => Branch::Median,
            b"indomain_middle" => Branch::Middle,
            b"indomain_random" => Branch::Random,
            b"indomain_split" => Branch::LowerHalf,
            b"indomain_reverse_split" => Branch::UpperHalf,
            b"outdomain_min" => Branch::NotMin,
            b"outdomain_max" => Branch::NotMax,
            b"indomain_split_random" | b"indomain_interval" => {
                self.warnings.add(name, "is taken as `indomain_split`");
                Branch::LowerHalf
            }
            _ => {
                self.warnings.add(name, "is taken as `indomain_min`");
                Branch::Min
            }
        }
    }

    pub(super) fn plan(&mut self, annotation: &Annotation<'a>) -> Result<()> {
        let name = annotation.name;
        match (name, &annotation.arguments[..]) {
            (b"seq_search" | b"warm_start_array", [Value::List(parts)]) => {
                for part in parts.iter() {
                    if let Value::Annotation(part) = part {
                        self.plan(part)?;
                    }
                }
            }
            (b"seq_search" | b"warm_start_array", [Value::Terms(none)]) if none.is_empty() => {}
            (b"warm_start", [Value::Terms(terms), Value::Terms(values)]) => {
                self.draft.variables.budget.spend(terms.len(), 48)?;
                let pairs = terms.iter().zip(values.iter());
                let hints = pairs.filter_map(|(&term, value)| Some((term, value.value()?)));
                self.draft.plan.hints.extend(hints);
            }
            (
                b"int_search" | b"bool_search",
                [
                    Value::Terms(terms),
                    Value::Annotation(select),
                    Value::Annotation(branch),
                    exploration @ ..,
                ],
            ) => {
                let (select, branch) = (self.selection(select.name), self.branching(branch.name));
                if let [Value::Annotation(strategy)] = exploration
                    && strategy.name != b"complete"
                {
                    self.warnings.add(strategy.name, "is taken as `complete`");
                }
                self.draft.add_stage(terms, select, branch);
            }
            (b"int_search" | b"bool_search", _) => {
                let name = Token::Name(name);
                return Err(format!("{name} needs variables, a selection and a choice"));
            }
            (
                b"restart_luby" | b"restart_geometric" | b"restart_linear" | b"restart_constant",
                _,
            ) => {
                self.warnings.add(name, "is taken as restarts on the solver's own schedule");
                self.draft.plan.restarts = Some(true);
            }
            (b"restart_none", _) => self.draft.plan.restarts = Some(false),
            _ => self.warnings.ignore(name),
        }
        self.draft.variables.budget.check()
    }
}
