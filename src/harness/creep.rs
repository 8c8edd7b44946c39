//! Models whose bounds creep: round cycles through a choice, or by rounding in several equations.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::arithmetic::Arithmetic;
use super::globals::Global;
use super::model::{Model, Values};
use super::reasons::{check_dives, unranked};
use super::spec::{Operator, Spec};

/// The result of the choice, two candidates that trail it, and one that may stand still.
const RESULT: usize = 0;
const CANDIDATES: [usize; 3] = [1, 2, 3];
/// A small variable that serves as an index or a gap.
const SMALL: usize = 4;

fn cyclic_model() -> impl Strategy<Value = Model> {
    let slope = prop_oneof![3 => Just((1, 1)), 1 => select(&[(2, 1), (3, 2), (1, 2), (2, 2)][..])];
    let link = (select(&[RESULT, RESULT, RESULT, 1, 2][..]), 0_i64..2, -1_i64..3, slope);
    (select(&[1_i64, -1][..]), 0..4, vec(link, 2..4)).prop_map(|(sign, kind, links)| {
        let candidates = CANDIDATES.to_vec();
        let choice = Spec::Global(match (kind, sign) {
            (0, _) => Global::ElementOf(candidates, SMALL, RESULT),
            (_, 1) => Global::Max(candidates, RESULT),
            _ => Global::Min(candidates, RESULT),
        });
        let is_guarded = Spec::IsNot(SMALL, 0);
        let choice =
            if kind == 1 { Spec::Implies(is_guarded.into(), choice.into()) } else { choice };
        let links = CANDIDATES.into_iter().zip(links).map(|(own, (leader, gap, most, slope))| {
            let (own_factor, leader_factor) = slope;
            let terms = [(own, sign * own_factor), (leader, -sign * leader_factor), (SMALL, gap)];
            Spec::Linear(terms.into(), Operator::LessOrEqual, gap - most.min(1))
        });
        let mut domains = vec![Values::Range(-3, 4); 4];
        domains.push(Values::Range(0, 2));
        Model { domains, specs: links.chain([choice]).collect() }
    })
}

/// One number is a multiple of two others, or has a remainder, up to what a small variable adds.
fn rounded_model() -> impl Strategy<Value = Model> {
    vec((2_i64..5, 0_i64..2, -1_i64..2, 0..4), 2).prop_map(|rules| {
        let (number, small) = (0, 3);
        let mut domains =
            vec![Values::Range(-20, 40), Values::Range(-6, 12), Values::Range(-6, 12)];
        domains.push(Values::Range(0, 2));
        let specs = rules.into_iter().zip([1, 2]).map(|((factor, added, constant, kind), own)| {
            let terms = vec![(number, 1), (own, -factor), (small, added)];
            let multiple = Spec::Linear(terms, Operator::Equal, constant);
            let remainder =
                Spec::Global(Global::Arithmetic(Arithmetic::Remainder([number, own, small])));
            if kind >= 2 {
                domains[own] = Values::List(vec![factor, 2 * factor + constant]);
            }
            let rule = if kind >= 2 { remainder } else { multiple };
            if kind % 2 == 0 {
                rule
            } else {
                Spec::Implies(Spec::IsNot(small, 0).into(), rule.into())
            }
        });
        Model { specs: specs.collect(), domains }
    })
}

fn check(model: Model, seed: u64) {
    let model = unranked(model);
    let count = model.solver().search().count().unwrap().exact();
    assert_eq!(count, Some(model.brute_force().len() as u64));
    check_dives(&model, seed);
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn a_leap_through_a_choice_follows_from_its_reason(model in cyclic_model(), seed: u64) {
        check(model, seed);
    }

    #[test]
    fn a_failure_of_equations_follows_from_its_reason(model in rounded_model(), seed: u64) {
        check(model, seed);
    }
}
