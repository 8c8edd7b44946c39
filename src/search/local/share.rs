//! How much of the portfolio's work local search claims. Its gains come at the ends of its coolings, so
//! it is judged once for each.

/// Its share until the first cooling ends, and the range after that. A learning search has 1.
/// A unit of its work takes longer than one of a tree search, so its part of the time is larger.
const FIRST: f64 = 2.0;
const LEAST: f64 = 0.1;
const MOST: f64 = 12.0;
/// The factor on it after a cooling that gained faster than the others, and after one that fell short of its
/// own best solution. A longer cooling may then well do better.
const GROWTH: f64 = 1.6;
const DECLINE: f64 = 0.7;
/// The least while it still finds better solutions, though more slowly than the others.
const LEAST_WITH_GAINS: f64 = 0.4;
/// Its share if there is no cost, where few constraints hang on literals and where many do.
const PLAIN_MODEL: f64 = 1.0;
const LOGICAL_MODEL: f64 = 0.05;

/// How things stand between two coolings.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// The work of local search, and that of all the strategies.
    pub(super) own_work: u64,
    pub(super) all_work: u64,
    /// The least cost that any strategy has found.
    pub(super) cost: Option<i64>,
    /// The least violation that local search has reached.
    pub(super) violation: i128,
    /// Whether the cooling that has ended came back to that cost. If so, that may be the optimum.
    pub(super) has_returned: bool,
}

pub(super) struct Share {
    value: f64,
    has_cost: bool,
    /// How things stood when this cooling began.
    before: Option<Standing>,
    /// How much this cooling has lowered the least cost, if it has set it.
    gain: Option<f64>,
    /// The cost of its latest solution.
    own_cost: Option<i64>,
}

impl Share {
    pub(super) fn new(has_cost: bool, is_logical: bool) -> Self {
        let value = match (has_cost, is_logical) {
            (true, _) => FIRST,
            (false, true) => LOGICAL_MODEL,
            (false, false) => PLAIN_MODEL,
        };
        Self { value, has_cost, before: None, gain: None, own_cost: None }
    }

    pub(super) fn get(&self) -> f64 {
        self.value
    }

    pub(super) fn is_leading(&self) -> bool {
        self.value >= FIRST
    }

    /// Takes the share of another thread's local search, unless this one is retired.
    pub(super) fn follow(&mut self, share: f64) {
        if self.value > 0.0 {
            self.value = share;
        }
    }

    /// It gets no more turns.
    pub(super) fn retire(&mut self) {
        self.value = 0.0;
    }

    pub(super) fn note_solution(&mut self, cost: i64, to_beat: Option<i64>) {
        self.own_cost = Some(cost);
        *self.gain.get_or_insert(0.0) += to_beat.map_or(0.0, |best| best.abs_diff(cost) as f64);
    }

    /// Judges the cooling that has ended.
    pub(super) fn review(&mut self, now: Standing) {
        let (before, gain) = (self.before.replace(now), self.gain.take());
        if !self.has_cost || self.value == 0.0 {
            return;
        }
        let is_closing_in = before.is_none_or(|before| now.violation <= before.violation / 2);
        let value = match gain {
            Some(gain) if before.is_none_or(|before| outpaces(gain, before, now)) => {
                (GROWTH * self.value.max(FIRST)).min(MOST)
            }
            Some(_) => (self.value.min(2.0 * FIRST) / 2.0).max(LEAST_WITH_GAINS),
            None if now.cost.is_none() && is_closing_in => self.value,
            None if now.cost.is_some() && now.cost == self.own_cost && !now.has_returned => {
                DECLINE * self.value
            }
            None => self.value.min(FIRST) / 2.0,
        };
        self.value = value.max(LEAST);
    }
}

/// Whether local search gained more for its work than the others did for theirs.
fn outpaces(gain: f64, before: Standing, now: Standing) -> bool {
    let Some(all_gains) = before.cost.zip(now.cost).map(|(old, new)| old.abs_diff(new) as f64)
    else {
        return true;
    };
    let own_work = now.own_work - before.own_work;
    let other_work = (now.all_work - before.all_work).saturating_sub(own_work);
    gain * other_work as f64 >= (all_gains - gain) * own_work as f64
}

#[cfg(test)]
mod tests {
    use super::{DECLINE, FIRST, GROWTH, LEAST, LEAST_WITH_GAINS, MOST, Share, Standing};

    /// The share after some coolings, in each of which both sides do the same work and gain so much.
    fn after(gains: &[(i64, i64)], has_returned: bool) -> f64 {
        let mut share = Share::new(true, false);
        let mut now =
            Standing { own_work: 0, all_work: 0, cost: Some(10_000), violation: 0, has_returned };
        share.before = Some(now);
        for &(own, others) in gains {
            let to_beat = now.cost.unwrap() - others;
            if own > 0 {
                share.note_solution(to_beat - own, Some(to_beat));
            }
            (now.own_work, now.all_work, now.cost) =
                (now.own_work + 50, now.all_work + 100, Some(to_beat - own));
            share.review(now);
        }
        share.get()
    }

    #[test]
    fn the_share_follows_who_gains_faster() {
        assert_eq!(after(&[(0, 0)], true), FIRST / 2.0);
        assert_eq!(after(&[(0, 5); 9], true), LEAST);
        assert_eq!(after(&[(1, 100); 9], true), LEAST_WITH_GAINS);
        assert_eq!(after(&[(0, 5), (0, 5), (30, 20)], true), GROWTH * FIRST);
        assert_eq!(after(&[(30, 20); 9], true), MOST);
    }

    #[test]
    fn a_retired_search_does_not_follow_another() {
        let mut share = Share::new(true, false);
        share.follow(MOST);
        assert_eq!(share.get(), MOST);
        share.retire();
        share.follow(MOST);
        assert_eq!(share.get(), 0.0);
    }

    #[test]
    fn the_provers_get_the_time_once_a_cooling_only_returns_to_the_best_cost() {
        let gains = [[(9, 0); 9].as_slice(), &[(0, 0)]].concat();
        assert_eq!(after(&gains, true), FIRST / 2.0);
        assert_eq!(after(&gains, false), DECLINE * MOST);
    }
}
