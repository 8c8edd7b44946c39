//! Finds what a model means, for the searches that change whole assignments.
//!
//! A model says what must hold. Local search must also know which variables to move and which follow
//! from those, and which moves keep the model's permutations and routes whole. All of that is read
//! here from the constraints themselves, so it is found whether the user wrote terms or FlatZinc.
//! See Björdal and others, "A constraint-based local search backend for MiniZinc", 2015.

mod arc_costs;
mod claims;
mod dataflow;
mod lines;
mod ordering;
mod permutations;
mod project;
mod pushes;
mod routes;
mod shipments;

pub(crate) use dataflow::{Dataflow, Definition};
pub(crate) use lines::Lines;
pub(crate) use permutations::{Permutation, Permutations};
pub(crate) use project::{Pool, Project, Rival};
pub(crate) use routes::{Quantity, Route};

use crate::engine::{Domains, Meter, Stop};
use crate::model::{Model, Term};

pub(crate) struct Structure<'a> {
    pub(crate) flow: Dataflow<'a>,
    pub(crate) routes: Vec<Route>,
    pub(crate) project: Option<Project>,
    pub(crate) lines: Lines,
    pub(crate) permutations: Permutations,
}

impl<'a> Structure<'a> {
    /// `root` holds the values that the user's variables may take, and `objective` is to be minimized.
    pub(crate) fn find(
        model: &'a Model,
        root: &Domains,
        objective: &[Term],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut flow = Dataflow::new(model, root, meter)?;
        flow.claim_results(meter)?;
        let mut routes = routes::find(&mut flow, root, meter)?;
        flow.claim_pushed(root, objective, meter)?;
        flow.put_in_order(root, meter)?;
        for route in &mut routes {
            route.price(&flow, objective, meter)?;
            route.find_shipments(&flow, meter)?;
        }
        let permutations = Permutations::find(&flow, root, meter)?;
        Ok(Self {
            lines: Lines::find(&flow, meter)?,
            project: Project::find(&flow, meter)?,
            flow,
            routes,
            permutations,
        })
    }
}
