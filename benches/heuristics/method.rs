//! The ways to search that are compared.

use std::cmp::Reverse;
use std::fmt;

use arcwise::order::{Candidates, Degree, InputOrder, Lcv, Mrv, VariableOrder, View};
use arcwise::{Csp, Inference, Search};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Mrv,
    MrvDegree,
    MrvLcv,
    Recounted,
    Backtracking,
    Default,
}

impl Method {
    pub(crate) const ALL: [Self; 6] = [
        Self::Mrv,
        Self::MrvDegree,
        Self::MrvLcv,
        Self::Recounted,
        Self::Backtracking,
        Self::Default,
    ];

    pub(crate) fn apply<C: Csp>(self, search: Search<'_, C>) -> Search<'_, C> {
        let forward = Inference::ForwardChecking;
        match self {
            Self::Mrv => search.inference(forward).variable_order(Mrv),
            Self::MrvDegree => search.inference(forward).variable_order(Mrv.then(Degree)),
            Self::MrvLcv => search.inference(forward).variable_order(Mrv).value_order(Lcv),
            Self::Recounted => search.inference(forward).variable_order(RecountAndSort),
            Self::Backtracking => search.inference(Inference::None).variable_order(InputOrder),
            Self::Default => search,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mrv => "MRV",
            Self::MrvDegree => "MRV+Degree",
            Self::MrvLcv => "MRV+LCV",
            Self::Recounted => "MRV+Degree, recounted",
            Self::Backtracking => "Plain backtracking",
            Self::Default => "Default solver",
        })
    }
}

/// MRV+Degree as it is often first written: at each node, count every degree anew and sort.
struct RecountAndSort;

impl<C: Csp> VariableOrder<C> for RecountAndSort {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        let degree = |id| view.neighbors(id).filter(|&other| !view.is_assigned(other)).count();
        let mut ranked: Vec<_> =
            candidates.iter().map(|id| (view.size(id), Reverse(degree(id)), id)).collect();
        ranked.sort();
        let (.., best) = ranked[0];
        candidates.prefer(|id| id == best);
    }
}
