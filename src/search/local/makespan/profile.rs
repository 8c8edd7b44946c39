//! How much of a resource is free at each time, while a schedule is made.

/// Each step is a time, and what is free from then on. The first lies before all others, and no two in
/// a row have the same amount.
#[derive(Clone, Default)]
pub(super) struct Profile(Vec<(i64, i64)>);

impl Profile {
    pub(super) fn reset(&mut self, capacity: i64) {
        self.0.clear();
        self.0.push((i64::MIN, capacity));
    }

    /// The step that a time lies in. Most times are near the end.
    #[inline]
    fn step_at(&self, time: i64) -> usize {
        match self.0.iter().rev().take(4).position(|step| step.0 <= time) {
            Some(back) => self.0.len() - 1 - back,
            None => self.0.partition_point(|step| step.0 <= time) - 1,
        }
    }

    /// The earliest time from `start` on at which a demand fits for so long. One that never fits goes last.
    #[inline]
    pub(super) fn earliest(
        &self,
        mut start: i64,
        length: i64,
        demand: i64,
        work: &mut usize,
    ) -> i64 {
        for pair in self.0[self.step_at(start)..].windows(2) {
            *work += 1;
            if pair[0].1 < demand {
                start = pair[1].0;
            } else if pair[1].0 >= start + length {
                break;
            }
        }
        start
    }

    #[inline]
    pub(super) fn occupy(&mut self, start: i64, length: i64, demand: i64, work: &mut usize) {
        let first = self.split(self.step_at(start), start);
        let mut last = first;
        while self.0.get(last + 1).is_some_and(|step| step.0 <= start + length) {
            last += 1;
        }
        let end = self.split(last, start + length);
        self.0[first..end].iter_mut().for_each(|step| step.1 -= demand);
        for step in [end, first] {
            if self.0[step].1 == self.0[step - 1].1 {
                self.0.remove(step);
            }
        }
        *work += 8 + end - first;
    }

    /// The step that begins at a time, given the one that it lies in.
    #[inline]
    fn split(&mut self, step: usize, time: i64) -> usize {
        if self.0[step].0 == time {
            return step;
        }
        self.0.insert(step + 1, (time, self.0[step].1));
        step + 1
    }
}
