//! Shaw's test that no subset of some sizes adds up to within a range. It may miss that, and takes
//! about as many steps as items fit in the range.

/// Positive sizes in falling order, one of which may be left out.
#[derive(Clone, Copy)]
pub(super) struct Sizes<'a> {
    pub(super) falling: &'a [i128],
    /// The position of the one left out, or `usize::MAX`.
    pub(super) except: usize,
    /// The sum of the others.
    pub(super) total: i128,
}

/// No subset's sum lies strictly between these.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub(super) below: i128,
    pub(super) above: i128,
}

impl Sizes<'_> {
    #[inline]
    fn largest(&self, rank: usize) -> i128 {
        self.falling[rank + usize::from(rank >= self.except)]
    }

    #[inline]
    fn smallest(&self, rank: usize) -> i128 {
        self.largest(self.falling.len() - usize::from(self.except != usize::MAX) - 1 - rank)
    }

    /// A gap that contains `least..=most`, if one is found. The steps taken are added to `work`.
    pub(super) fn gap_around(&self, least: i128, most: i128, work: &mut usize) -> Option<Gap> {
        if least > self.total {
            return Some(Gap { below: self.total, above: i128::MAX });
        }
        if least <= 0 || most >= self.total {
            return None;
        }
        // The `large` largest with the `small` smallest stay below the range. No subset lies
        // between them and the `large + 1` sizes that follow the smallest, which make up `above`.
        let (mut large, mut large_sum, mut small, mut small_sum) = (0, 0, 0, 0);
        while small_sum + self.smallest(small) < least {
            small_sum += self.smallest(small);
            small += 1;
        }
        *work += small + 1;
        let mut above = self.smallest(small);
        while above <= most {
            large_sum += self.largest(large);
            large += 1;
            if large_sum >= least {
                return None;
            }
            small -= 1;
            small_sum -= self.smallest(small);
            above += self.smallest(small);
            while large_sum + small_sum >= least {
                small -= 1;
                small_sum -= self.smallest(small);
                above += self.smallest(small) - self.smallest(small + large + 1);
            }
        }
        Some(Gap { below: large_sum + small_sum, above })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Rng;

    #[test]
    fn no_subset_sum_lies_in_a_gap() {
        let (mut rng, mut inner_gaps) = (Rng::new(1), 0);
        for _ in 0..20_000 {
            let (count, shift) = (rng.below(8), rng.below(20));
            let mut falling: Vec<_> =
                (0..count).map(|_| (1 + shift + rng.below(12)) as i128).collect();
            falling.sort_unstable_by(|a, b| b.cmp(a));
            let except = Some(rng.below(9)).filter(|&at| at < count).unwrap_or(usize::MAX);
            let mut sums = vec![0];
            for (_, size) in falling.iter().enumerate().filter(|&(at, _)| at != except) {
                sums.extend(sums.clone().iter().map(|sum| sum + size));
            }
            let sizes = Sizes { falling: &falling, except, total: sums[sums.len() - 1] };
            let least = rng.below(80) as i128;
            let most = least + rng.below(3) as i128;
            if let Some(Gap { below, above }) = sizes.gap_around(least, most, &mut 0) {
                assert!(below < least && most < above);
                assert!(sums.iter().all(|&sum| sum <= below || above <= sum), "{falling:?}");
                inner_gaps += usize::from(above < i128::MAX);
            }
        }
        assert!(inner_gaps > 2000, "{inner_gaps}");
    }
}
