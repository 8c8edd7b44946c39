//! Finds the lines of a model: lists of decisions that one constraint reads, such as the days of a nurse
//! or the nurses on a day. Moves that exchange values within a line keep its counts and sums.

use std::hash::BuildHasher;

use super::Dataflow;
use crate::engine::{Lists, Meter, QuickMap, Stop, Var, fit};
use crate::model::Constraint;

/// Fewer variables are no line.
const SHORTEST_LINE: usize = 3;

pub(crate) struct Lines {
    /// The first line holds all the decisions.
    pub(crate) members: Lists<Var>,
    /// For each variable, its other lines, each with its position there.
    pub(crate) places: Lists<(u32, u32)>,
    /// Tuples of decisions that must differ as wholes, such as the period and the room of a lecture.
    pub(crate) tuples: Lists<Var>,
    pub(crate) tuple_of: Vec<Option<u32>>,
    /// For each decision, those before and after it in a list that is kept in ascending order. Such a
    /// list stands for a set, so a move may sort it again.
    pub(crate) neighbors: Vec<[Option<Var>; 2]>,
}

impl Lines {
    pub(super) fn find(flow: &Dataflow<'_>, meter: &mut Meter) -> Result<Self, Stop> {
        let visible = flow.visible().len();
        let (mut members, mut known) = (Lists::new(), QuickMap::<u64, ()>::default());
        members.push(flow.visible().filter(|&var| flow.is_decision(var)));
        let mut add = |vars: &mut dyn Iterator<Item = Var>| {
            let sources = vars.map(|var| flow.chain(var, &|_| true).source);
            let mut line: Vec<_> = sources.filter(|&var| flow.is_decision(var)).collect();
            line.dedup();
            if line.len() >= SHORTEST_LINE
                && known.insert(known.hasher().hash_one(&line), ()).is_none()
            {
                members.push(line);
            }
        };
        let (mut tuples, mut tuple_of) = (Lists::new(), vec![None; visible]);
        let mut neighbors = vec![[None; 2]; visible];
        for (place, constraint) in flow.model.statements_but_clauses() {
            let (vars, is_hard) = (constraint.variables(), place < flow.model.constraints.len());
            meter.charge(4 + 2 * vars.len())?;
            match *constraint {
                Constraint::DistinctTuples { ref cells, count } if !cells.is_empty() => {
                    let width = cells.len() / count;
                    (0..width).for_each(|at| add(&mut cells[at..].iter().copied().step_by(width)));
                    for tuple in cells.chunks(width) {
                        let open = tuple.iter().filter(|&&var| flow.is_decision(var));
                        open.for_each(|&var| tuple_of[var as usize] = Some(fit(tuples.len())));
                        tuples.push(tuple.iter().copied());
                    }
                }
                Constraint::Precedence { before, gap: 0 | 1, after }
                    if is_hard && flow.are_alike(before, after) =>
                {
                    if neighbors[before as usize][1].or(neighbors[after as usize][0]).is_none() {
                        neighbors[before as usize][1] = Some(after);
                        neighbors[after as usize][0] = Some(before);
                    }
                }
                Constraint::Inverse(ref sides) => {
                    sides.iter().for_each(|it| add(&mut it.iter().copied()))
                }
                _ => add(&mut vars.into_iter()),
            }
        }
        let places = (1..fit(members.len())).flat_map(|line: u32| {
            (0..).zip(&members[line]).map(move |(position, &var)| (var, (line, position)))
        });
        let places = Lists::metered(visible, places, meter)?;
        Ok(Self { members, places, tuples, tuple_of, neighbors })
    }
}

impl Dataflow<'_> {
    /// Whether they are two decisions that were declared with the same values.
    fn are_alike(&self, a: Var, b: Var) -> bool {
        let declared = &self.model.declared;
        a != b && self.is_decision(a) && self.is_decision(b) && declared[a] == declared[b]
    }
}
