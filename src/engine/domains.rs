//! The layout of all domains in one array of words, and how to read them.
//!
//! Word `v` belongs to variable `v`. For a variable that fits in a word it is the bitset. For a
//! wide one it is `2 * size - 1`, so either kind is fixed exactly when its word has one bit set.
//! A wide variable keeps its minimum, its maximum and any bitset further on; bits outside the
//! bounds are stale. Constraint state comes last.

use std::sync::Arc;

use super::bits::{first_from, is_single};
use super::{Declarations, Declared, Literal, Meter, Stop, Var, fit, odometer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Bit `i` of the variable's own word stands for `base + i`.
    Word,
    /// Bit `i` of a longer bitset stands for `base + i`.
    Dense,
    /// Bit `i` stands for item `i` of list number `base`.
    Listed,
    /// Bounds only.
    Interval,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) base: i64,
    /// Where a wide variable's minimum is, with the maximum and the bitset after it.
    pub(super) at: u32,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) struct Domains {
    pub(super) words: Vec<u64>,
    shapes: Arc<[Shape]>,
    lists: Arc<[Arc<[i64]>]>,
    pub(super) state_start: usize,
}

/// The word of a wide variable whose size is one more than `others`.
#[inline]
pub(super) fn size_word(others: u64) -> u64 {
    others.min(u64::MAX >> 1) << 1 | 1
}

/// A negative position, or one too far, becomes one that no bitset has.
#[inline]
fn fit_position(position: i64) -> usize {
    usize::try_from(position.cast_unsigned()).unwrap_or(usize::MAX)
}

impl Domains {
    pub(crate) fn new(declarations: &Declarations, meter: &mut Meter) -> Result<Self, Stop> {
        let length = declarations.words(meter)?;
        // The trail numbers the words in 32 bits, and a clause the variables in 30.
        if u32::try_from(length).is_err() || declarations.domains.len() >= 1 << 30 {
            meter.stop(Stop::OutOfMemory)?;
        }
        meter.reserve(
            length * size_of::<u64>() + 2 * declarations.domains.len() * size_of::<Shape>(),
        )?;
        let mut words = Vec::with_capacity(length);
        words.resize(declarations.domains.len(), 0);
        let mut lists = Vec::new();
        let mut lay_out = |(var, domain): (usize, &Declared)| {
            if let Some(base) = domain.word_base() {
                words[var] = domain.word_bits();
                return Shape::word(base);
            }
            let (min, at) = (domain.min(), fit::<u32, _>(words.len()));
            let span = domain.max().abs_diff(min);
            words[var] = size_word(domain.size() - 1);
            words.extend([min as u64, domain.max() as u64]);
            match domain {
                _ if domain.is_interval() || declarations.coarse.contains(var) => {
                    Shape { base: 0, at, kind: Kind::Interval }
                }
                Declared::List(values) if span / 64 >= domain.size() => {
                    words.resize(words.len() + values.len().div_ceil(64), !0);
                    lists.push(values.clone());
                    Shape { base: lists.len() as i64 - 1, at, kind: Kind::Listed }
                }
                // Bits beyond the bounds mean nothing.
                Declared::Range(..) => {
                    words.resize(words.len() + fit::<usize, _>(span / 64) + 1, !0);
                    Shape { base: min, at, kind: Kind::Dense }
                }
                Declared::List(_) => {
                    let start = words.len();
                    words.resize(start + fit::<usize, _>(span) / 64 + 1, 0);
                    for position in domain.values().map(|value| fit::<usize, _>(value - min)) {
                        words[start + position / 64] |= 1 << (position % 64);
                    }
                    Shape { base: min, at, kind: Kind::Dense }
                }
            }
        };
        let mut shapes = Vec::with_capacity(declarations.domains.len());
        for (var, domain) in declarations.domains.iter().enumerate() {
            meter.charge(domain.work())?;
            shapes.push(lay_out((var, domain)));
        }
        let state_start = words.len();
        words.extend(&declarations.state);
        Ok(Self { words, shapes: shapes.into(), lists: lists.into(), state_start })
    }

    /// The memory that a copy takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.words)
    }

    /// Takes on the values of other domains of the same model.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
    }

    /// The number of variables, helpers included.
    pub(crate) fn len(&self) -> usize {
        self.shapes.len()
    }

    pub(crate) fn variables(&self) -> std::ops::Range<Var> {
        0..fit(self.len())
    }

    #[inline]
    pub(super) fn shape(&self, var: Var) -> Shape {
        odometer::tick(1);
        self.shapes[var as usize]
    }

    #[inline]
    pub(crate) fn is_word(&self, var: Var) -> bool {
        self.shape(var).kind == Kind::Word
    }

    /// Whether only the bounds are kept, so that removing an inner value does nothing.
    #[inline]
    pub(crate) fn is_interval(&self, var: Var) -> bool {
        self.shape(var).kind == Kind::Interval
    }

    /// The bitset of a variable that fits in a word. For any other it is just some nonzero word.
    #[inline]
    pub(crate) fn bits(&self, var: Var) -> u64 {
        odometer::tick(1);
        self.words[var as usize]
    }

    #[inline]
    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        is_single(self.bits(var))
    }

    /// The number of values, saturating at 2^63.
    #[inline]
    pub(crate) fn size(&self, var: Var) -> u64 {
        let word = self.bits(var);
        if self.is_word(var) { word.count_ones().into() } else { (word >> 1) + 1 }
    }

    #[inline]
    pub(crate) fn min(&self, var: Var) -> i64 {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => shape.base + i64::from(self.bits(var).trailing_zeros()),
            _ => self.words[shape.at as usize] as i64,
        }
    }

    #[inline]
    pub(crate) fn max(&self, var: Var) -> i64 {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => shape.base + i64::from((self.bits(var) | 1).ilog2()),
            _ => self.words[shape.at as usize + 1] as i64,
        }
    }

    #[inline(always)]
    pub(crate) fn bounds(&self, var: Var) -> (i64, i64) {
        let shape = self.shape(var);
        if shape.kind == Kind::Word {
            let bits = self.bits(var);
            (
                shape.base + i64::from(bits.trailing_zeros()),
                shape.base + i64::from((bits | 1).ilog2()),
            )
        } else {
            self.wide_bounds(shape)
        }
    }

    #[inline(always)]
    pub(super) fn wide_bounds(&self, shape: Shape) -> (i64, i64) {
        let bounds = &self.words[shape.at as usize..shape.at as usize + 2];
        (bounds[0] as i64, bounds[1] as i64)
    }

    /// The value of a fixed variable.
    #[inline]
    pub(crate) fn value(&self, var: Var) -> Option<i64> {
        self.is_fixed(var).then(|| self.min(var))
    }

    #[inline(always)]
    pub(crate) fn contains(&self, var: Var, value: i64) -> bool {
        let shape = self.shape(var);
        if shape.kind == Kind::Word {
            return self.bits(var) & shape.bit(value) != 0;
        }
        let (min, max) = self.bounds(var);
        let inside = (min <= value) & (value <= max);
        match shape.kind {
            Kind::Dense => {
                let position =
                    std::hint::select_unpredictable(inside, value.wrapping_sub(shape.base), 0);
                inside & self.has_position(shape, fit::<usize, _>(position))
            }
            Kind::Listed => inside && self.lists(shape, value),
            _ => inside,
        }
    }

    #[inline]
    fn has_position(&self, shape: Shape, position: usize) -> bool {
        self.words[shape.at as usize + 2 + position / 64] >> (position % 64) & 1 != 0
    }

    #[inline(never)]
    fn lists(&self, shape: Shape, value: i64) -> bool {
        let position = self.position(shape, value);
        self.has_position(shape, position) && self.value_at(shape, position) == value
    }

    /// Whether a wide variable's bitset lacks a value between its declared bounds.
    pub(super) fn is_hole(&self, var: Var, value: i64) -> bool {
        !self.is_interval(var) && !self.lists(self.shape(var), value)
    }

    /// The value that the lowest, or the highest, of some bits stands for.
    #[inline]
    pub(crate) fn end_of_bits(&self, var: Var, bits: u64, highest: bool) -> i64 {
        self.shape(var).base + i64::from(if highest { bits.ilog2() } else { bits.trailing_zeros() })
    }

    /// The smallest value of the domain that is greater than `value`.
    #[inline]
    pub(crate) fn next_above(&self, var: Var, value: i64) -> Option<i64> {
        if value >= self.max(var) {
            return None;
        }
        let (shape, from) = (self.shape(var), (value + 1).max(self.min(var)));
        Some(match shape.kind {
            Kind::Word => {
                from + i64::from((self.bits(var) >> (from - shape.base)).trailing_zeros())
            }
            Kind::Interval => from,
            _ => self.value_at(shape, first_from(self.bitset(shape), self.position(shape, from))),
        })
    }

    /// The values, ascending. Mind the size of an interval.
    #[inline]
    pub(crate) fn values(&self, var: Var) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.min(var)), move |&value| self.next_above(var, value))
    }

    /// The domain as seen through 64 values: bit `i` tells whether `from + i` is in it.
    #[inline(always)]
    pub(crate) fn window(&self, var: Var, from: i128) -> u64 {
        let shape = self.shape(var);
        if shape.kind != Kind::Word {
            return self.wide_window(shape, from);
        }
        match i8::try_from(from - i128::from(shape.base)) {
            Ok(down @ 0..64) => self.bits(var) >> down,
            Ok(down @ -63..0) => self.bits(var) << -down,
            _ => 0,
        }
    }

    #[expect(
        clippy::cast_possible_truncation,
        reason = "the window is the low half of the two words"
    )]
    fn wide_window(&self, shape: Shape, from: i128) -> u64 {
        let (min, max) = self.wide_bounds(shape);
        let (first, last) = (i128::from(min) - from, i128::from(max) - from);
        if first > 63 || last < 0 {
            return 0;
        }
        let (first, last) = (fit::<u32, _>(first.max(0)), fit::<u32, _>(last.min(63)));
        let start = fit::<i64, _>(from + i128::from(first));
        let position = self.position(shape, start);
        let from_start = match shape.kind {
            Kind::Dense => {
                let bitset = self.bitset(shape);
                let next = bitset.get(position / 64 + 1).map_or(0, |&word| u128::from(word));
                ((next << 64 | u128::from(bitset[position / 64])) >> (position % 64)) as u64
            }
            Kind::Listed => {
                let items = self.lists[fit::<usize, _>(shape.base)][position..].iter();
                let steps = items.map(|item| item.abs_diff(start)).take_while(|&step| step < 64);
                steps.zip(position..).fold(0, |bits, (step, position)| {
                    bits | u64::from(self.has_position(shape, position)) << step
                })
            }
            Kind::Word | Kind::Interval => !0,
        };
        from_start << first & !0 >> (63 - last)
    }

    /// The values that a wide variable's bitset lacks between its bounds.
    pub(super) fn holes(&self, var: Var) -> impl Iterator<Item = i64> {
        let shape = self.shape(var);
        let positions = match shape.kind {
            Kind::Interval => 0..0,
            _ => self.position(shape, self.min(var))..self.position(shape, self.max(var)),
        };
        positions
            .filter(move |position| !self.has_position(shape, *position))
            .map(move |position| self.value_at(shape, position))
    }

    /// A word reserved by [`Declarations::add_state`].
    #[inline]
    pub(crate) fn state(&self, slot: usize) -> u64 {
        self.words[self.state_start + slot]
    }

    /// The words of all variables, if each fits in its own.
    #[inline]
    pub(crate) fn all_bits(&self) -> Option<&[u64]> {
        (self.state_start == self.len()).then(|| &self.words[..self.len()])
    }

    /// Whether every remaining value makes the fact true.
    #[inline(always)]
    pub(crate) fn entails(&self, fact: Literal) -> bool {
        let bound = |var, side: usize| self.words[self.shape(var).at as usize + side].cast_signed();
        match fact {
            Literal::Within(var, bits) => self.bits(var) & !bits == 0,
            Literal::AtLeast(var, least) if !self.is_word(var) => bound(var, 0) >= least,
            Literal::AtMost(var, most) if !self.is_word(var) => bound(var, 1) <= most,
            _ => self.entails_any(fact),
        }
    }

    fn entails_any(&self, fact: Literal) -> bool {
        match fact {
            Literal::Within(var, bits) => self.bits(var) & !bits == 0,
            Literal::AtLeast(var, bound) => self.min(var) >= bound,
            Literal::AtMost(var, bound) => self.max(var) <= bound,
            Literal::Is(var, value) => self.value(var) == Some(value),
            Literal::IsNot(var, value) => !self.contains(var, value),
        }
    }

    /// Literals that say what is known of a variable, apart from the holes of a wide one. Each has a
    /// negation.
    pub(crate) fn summary(&self, var: Var) -> impl Iterator<Item = Literal> + use<> {
        let (min, max) = self.bounds(var);
        let bounds = [
            (min > i64::MIN).then_some(Literal::AtLeast(var, min)),
            (max < i64::MAX).then_some(Literal::AtMost(var, max)),
        ];
        let bits = [Some(Literal::Within(var, self.bits(var))), None];
        (if self.is_word(var) { bits } else { bounds }).into_iter().flatten()
    }

    /// The [summary](Self::summary), and the holes.
    pub(crate) fn description(&self, var: Var) -> impl Iterator<Item = Literal> {
        let holes = (!self.is_word(var)).then(|| self.holes(var)).into_iter().flatten();
        self.summary(var).chain(holes.map(move |value| Literal::IsNot(var, value)))
    }

    /// The nearest value that a normalized lower bound, or else upper bound, rules out.
    #[inline]
    pub(crate) fn nearest_excluded(&self, bound: Literal, is_lower: bool) -> i64 {
        match bound {
            Literal::Within(var, kept) => self.end_of_bits(var, !kept, is_lower),
            Literal::AtLeast(_, bound) => bound - 1,
            Literal::AtMost(_, bound) => bound + 1,
            Literal::Is(..) | Literal::IsNot(..) => unreachable!("{bound:?} is no bound"),
        }
    }

    /// The same literal, as bits if its variable fits in a word.
    #[inline]
    pub(crate) fn normalized(&self, fact: Literal) -> Literal {
        let shape = self.shape(fact.var());
        if shape.kind == Kind::Word { shape.normalized(fact) } else { fact }
    }

    #[inline]
    pub(super) fn bitset(&self, shape: Shape) -> &[u64] {
        &self.words[shape.at as usize + 2..]
    }

    /// The first bit position that stands for `value` or more, for a value within the bounds.
    #[inline]
    pub(super) fn position(&self, shape: Shape, value: i64) -> usize {
        match shape.kind {
            Kind::Listed => {
                self.lists[fit::<usize, _>(shape.base)].partition_point(|&item| item < value)
            }
            _ => fit_position(value.wrapping_sub(shape.base)),
        }
    }

    #[inline]
    pub(super) fn value_at(&self, shape: Shape, position: usize) -> i64 {
        match shape.kind {
            Kind::Listed => self.lists[fit::<usize, _>(shape.base)][position],
            _ => shape.base + position as i64,
        }
    }
}

/// Masks for a variable that fits in a word. They accept any value.
impl Shape {
    pub(super) fn word(base: i64) -> Self {
        Self { base, at: 0, kind: Kind::Word }
    }

    #[inline]
    pub(super) fn normalized(self, literal: Literal) -> Literal {
        let bits = match literal {
            Literal::Within(_, bits) => bits,
            Literal::AtLeast(_, bound) => self.bits_from(bound),
            Literal::AtMost(_, bound) => self.bits_until(bound),
            Literal::Is(_, value) => self.bit(value),
            Literal::IsNot(_, value) => !self.bit(value),
        };
        Literal::Within(literal.var(), bits)
    }

    #[inline]
    pub(super) fn bit(self, value: i64) -> u64 {
        let position = value.saturating_sub(self.base);
        if (0..64).contains(&position) { 1 << position } else { 0 }
    }

    #[inline]
    pub(super) fn bits_from(self, bound: i64) -> u64 {
        let position = bound.saturating_sub(self.base);
        if position < 64 { !0 << position.max(0) } else { 0 }
    }

    #[inline]
    pub(super) fn bits_until(self, bound: i64) -> u64 {
        let position = bound.saturating_sub(self.base);
        if position >= 0 { !0 >> (63 - position.min(63)) } else { 0 }
    }
}
