//! Every question, and every way to search for its answer. The benchmark `limits` shares this file.

use std::ops::ControlFlow::Continue;
use std::time::Duration;

use arcwise::order::{
    Branch, Degree, DomWdeg, InputOrder, Lcv, Mrv, Plain, Random, Select, VariableOrder,
};
use arcwise::{Branching, Inference, Search, Solver, Var, Variables, sum};

type Model = Variables<i64>;

/// Asks a question. It is given all the variables.
pub(crate) type Question = fn(Search<'_, Model>, &[Var]);

/// Chooses how to search. It is given all the variables.
pub(crate) type Order = for<'a> fn(Search<'a, Model>, &[Var]) -> Search<'a, Model>;

const QUESTIONS: [(&str, Question); 12] = [
    ("count", |mut search, _| _ = search.count().unwrap()),
    ("solve", |mut search, _| _ = search.solve().unwrap()),
    ("uniqueness", |mut search, _| _ = search.uniqueness().unwrap()),
    ("for_each_solution", |mut search, _| _ = search.for_each_solution(|_| Continue(())).unwrap()),
    ("solutions", |search, _| search.solutions().unwrap().for_each(drop)),
    ("maximize", |mut search, all| _ = search.maximize(sum(all)).unwrap()),
    ("minimize_in_order", |mut search, all| {
        _ = search.minimize_in_order([(all[0] - all[1]).abs(), -sum(all)]).unwrap();
    }),
    ("minimize_penalties", |mut search, _| _ = search.minimize_penalties().unwrap()),
    ("anneal", |mut search, _| _ = search.anneal().unwrap()),
    ("propagate", |mut search, _| _ = search.propagate().unwrap()),
    ("possible_values", |mut search, _| _ = search.possible_values().unwrap()),
    ("explain", |mut search, _| _ = search.explain().unwrap()),
];

const ORDERS: [(&str, Order); 13] = [
    ("default", |search, _| search),
    ("learning", |search, _| search.learning(true)),
    ("InputOrder", |search, _| search.variable_order(InputOrder).value_order(Plain)),
    ("Mrv", |search, _| search.variable_order(Mrv)),
    ("Degree", |search, _| search.variable_order(Degree)),
    ("Mrv, Degree", |search, _| search.variable_order(VariableOrder::<Model>::then(Mrv, Degree))),
    ("DomWdeg", |search, _| search.variable_order(DomWdeg)),
    ("Lcv", |search, _| search.value_order(Lcv)),
    ("Random", |search, _| search.value_order(Random)),
    ("TwoWay", |search, _| search.variable_order(Mrv).branching(Branching::TwoWay)),
    ("stage", |search, all| search.stage(all, Select::MaxRegret, Branch::Median)),
    ("advise", |search, all| search.advise(all, Select::DomWdeg, Branch::Middle)),
    ("shard", |search, _| search.shard(2, 3)),
];

const INFERENCES: [Inference; 3] = [Inference::Full, Inference::ForwardChecking, Inference::None];

/// These orders are refused without full inference.
const NEED_FULL_INFERENCE: [&str; 3] = ["learning", "TwoWay", "stage"];

pub(crate) struct Case {
    pub(crate) question: (&'static str, Question),
    pub(crate) order: (&'static str, Order),
    pub(crate) inference: Inference,
}

impl Case {
    /// Each question with each order and inference.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let ways = ORDERS.into_iter().flat_map(|order| INFERENCES.map(|it| (order, it)));
        ways.filter(|((name, _), it)| *it == Inference::Full || !NEED_FULL_INFERENCE.contains(name))
            .flat_map(|(order, inference)| {
                QUESTIONS.map(|question| Self { question, order, inference })
            })
            // A shard has only one objective.
            .filter(|case| (case.question.0, case.order.0) != ("minimize_in_order", "shard"))
    }

    /// In how many respects it differs from a count with the default settings.
    pub(crate) fn choices(&self) -> usize {
        usize::from(self.question.0 != "count")
            + usize::from(self.order.0 != "default")
            + usize::from(self.inference != Inference::Full)
    }

    pub(crate) fn ask(&self, solver: &Solver<Model>, limit: Duration) {
        let (search, all) = (solver.search().inference(self.inference), solver.variables());
        self.question.1(self.order.1(search.time_limit(limit), all), all);
    }

    pub(crate) fn name(&self) -> String {
        format!("{}, {}, {:?}", self.question.0, self.order.0, self.inference)
    }
}
