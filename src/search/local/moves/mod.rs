//! The moves on decisions. Each starts from one variable, and follows the lines, tuples and permutations
//! that this variable is part of.

mod draft;
mod greedy;
mod lines;
mod repair;
mod replan;
mod values;

use draft::Draft;

use super::focus::Target;
use super::graph::Node;
use super::makespan::Planner;
use super::state::State;
use super::{Ground, Handle};
use crate::engine::Rng;

#[derive(Clone, Copy)]
enum Kind {
    /// Another value. Whoever held it in a permutation or a list of distinct tuples makes room.
    Change,
    /// The other value that seems to break the least. The rest of its tuple looks for values that are free.
    Fit,
    /// A value nearby.
    Nudge,
    /// Other values for a whole tuple.
    ChangeTuple,
    /// Two members of a line exchange their values.
    Swap,
    /// They do, and so does each pair at the same distance that would clash otherwise.
    SwapChain,
    /// Two stretches exchange their values, on one line or on parallel ones.
    Exchange,
    /// Two members of a line exchange values with the same two of a parallel line.
    Rectangle,
    /// A stretch takes one value.
    Fill,
    /// The values of a stretch move along it, and those at its end go to its start.
    Rotate,
    Reverse,
    /// Two values change places throughout a line.
    Relabel,
    /// A member takes another rank in its line, and those in between move up.
    Rerank,
    /// Two values change places among the variables that would clash otherwise.
    KempeChain,
    /// One number gives some or all of what it has to another.
    Transfer,
    /// The best of the other values.
    Choose,
    /// All members of a line leave a value.
    Evict,
    /// All members of a line that gain by it take a value.
    Invite,
    /// The tasks are scheduled in another order. It may differ on a critical path, and the schedule may
    /// be justified.
    Replan {
        is_critical: bool,
        justifies: bool,
    },
}

pub(super) struct Mover<'a> {
    ground: &'a Ground<'a>,
    /// The kinds that the model has a use for.
    kinds: Vec<Kind>,
    draft: Draft<'a>,
    planner: Option<Planner<'a>>,
    /// The cost that a unit of weighted violation is worth, once the cost counts.
    pub(super) price: Option<f64>,
    /// Room for a penalty for each value of a variable.
    penalties: Vec<f32>,
    /// The work that was done before this move.
    work_before: u64,
    rng: Rng,
}

impl<'a> Mover<'a> {
    pub(super) fn new(ground: &'a Ground<'a>, seed: u64) -> Self {
        let (lines, space) = (&ground.structure.lines, &ground.space);
        let most_values = lines.members[0].iter().map(|&var| space.size(var)).max().unwrap_or(0);
        let has_ranks = ground.structure.permutations.all.iter().any(|it| it.is_distinct);
        let mut kinds =
            vec![Kind::Change, Kind::Swap, Kind::Exchange, Kind::Fill, Kind::Rotate, Kind::Reverse];
        if lines.members.len() > 2 {
            kinds.extend([Kind::Rectangle, Kind::SwapChain]);
        }
        kinds.extend((lines.tuples.len() > 0).then_some(Kind::ChangeTuple));
        if most_values > 2 {
            kinds.extend([Kind::Relabel, Kind::KempeChain, Kind::Nudge, Kind::Transfer, Kind::Fit]);
        }
        kinds.extend(has_ranks.then_some(Kind::Rerank));
        kinds.extend([Kind::Choose, Kind::Evict, Kind::Invite]);
        let planner = ground.structure.project.as_ref().map(|project| Planner::new(project, space));
        let replans = [(false, false), (true, false), (false, true), (true, true)]
            .into_iter()
            .filter(|_| planner.is_some());
        kinds.extend(
            replans.map(|(is_critical, justifies)| Kind::Replan { is_critical, justifies }),
        );
        let (draft, rng) = (Draft::new(ground), Rng::new(seed));
        Self {
            ground,
            kinds,
            draft,
            planner,
            price: None,
            penalties: Vec::new(),
            work_before: 0,
            rng,
        }
    }

    pub(super) fn kinds(&self) -> usize {
        self.kinds.len()
    }

    /// Makes the assignments of one move, which may be meant to mend a fault. `None` if it came to a
    /// dead end.
    #[inline]
    pub(super) fn propose(
        &mut self,
        kind: usize,
        target: Target,
        fault: Option<Node>,
        state: &mut State<'_>,
    ) -> Option<()> {
        let var = Some(target.node).filter(|&node| self.ground.handle(node) == Handle::Decision)?;
        self.draft.clear();
        self.work_before = state.meter.work();
        match self.kinds[kind] {
            Kind::Change => return self.change(target, fault, state),
            Kind::KempeChain => return self.kempe_chain(target, state),
            Kind::SwapChain => return self.swap_chain(target, state),
            Kind::Choose => return self.choose(var, state),
            Kind::Evict => return self.evict(var, state),
            Kind::Invite => return self.invite(target, state),
            Kind::Replan { is_critical, justifies } => {
                return self.replan(target, is_critical, justifies, state);
            }
            Kind::Transfer => self.transfer(target, state),
            Kind::Nudge => {
                let value = self.ground.space.near(var, state.value(var), &mut self.rng)?;
                self.displace(var, value, state)
            }
            Kind::Fit => {
                let value = self.fitting_value(var, state)?;
                match self.ground.structure.lines.tuple_of[var as usize] {
                    Some(_) => self.change_tuple(var, value, state),
                    None => self.displace(var, value, state),
                }
            }
            Kind::ChangeTuple => {
                let value = self.ground.space.other(var, state.value(var), &mut self.rng);
                self.change_tuple(var, value, state)
            }
            Kind::Swap => self.swap(target, state),
            Kind::Exchange => self.exchange(target, state),
            Kind::Rectangle => self.rectangle(target, state),
            Kind::Fill => self.fill(target, state),
            Kind::Rotate => self.rotate(var, state),
            Kind::Reverse => self.reverse(var, state),
            Kind::Relabel => self.relabel(target, state),
            Kind::Rerank => self.rerank(var, state),
        }?;
        self.draft.commit(state)
    }
}
