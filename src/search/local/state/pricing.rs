//! Brings the cost up to date after a move.

use super::State;

impl State<'_> {
    /// Brings the cost of a settled move up to date, and returns how much the move raises it.
    pub(in crate::search::local) fn price(&mut self) -> f64 {
        self.spread_to_cost();
        self.drain(1);
        self.end_pricing()
    }

    /// Like [`price`](Self::price), but it may spare calls of the user's code once the rise is sure to
    /// exceed the limit. It then returns `None`, and the move must be rejected.
    pub(in crate::search::local) fn price_up_to(&mut self, limit: f64) -> Option<f64> {
        self.spread_to_cost();
        while let Some(node) = self.sums.queue.pop() {
            match self.graph.callback_terms.get(node as usize) {
                Some(&Some((term, cheapest))) if self.computed_value(term) == cheapest => {
                    self.put_off.push(node);
                }
                _ => self.update(node, 1),
            }
        }
        while self.rise() <= limit {
            let Some(node) = self.put_off.pop() else { return Some(self.end_pricing()) };
            self.update(node, 1);
        }
        #[cfg(test)]
        self.assert_rest_only_rises();
        self.meter.add(self.put_off.len() / 2);
        self.put_off.clear();
        None
    }

    #[cfg(test)]
    fn assert_rest_only_rises(&mut self) {
        self.cut_short += u32::from(!self.put_off.is_empty());
        while let Some(node) = self.put_off.pop() {
            let before = self.cost();
            self.update(node, 1);
            assert!(self.cost() >= before && self.sums.queue.pop().is_none());
        }
    }

    /// Passes the changes that have not yet been priced along their edges toward the cost.
    #[inline]
    fn spread_to_cost(&mut self) {
        let unpriced = self.priced..self.changes.len();
        // A pair must see its other variable as it was at the time.
        for change in self.changes[unpriced.clone()].iter().rev() {
            self.values[change.node as usize] = change.from;
        }
        for place in unpriced {
            let change = self.changes[place];
            self.values[change.node as usize] = change.to;
            self.spread(change, 1);
        }
    }

    #[inline]
    fn end_pricing(&mut self) -> f64 {
        self.priced = self.changes.len();
        self.rise()
    }

    /// How much the move has raised the cost so far.
    #[inline]
    fn rise(&self) -> f64 {
        let (now, before) = (self.cost(), self.accepted_cost);
        now.checked_sub(before).map_or(now as f64 - before as f64, |rise| rise as f64)
    }
}
