//! The kinds of neighborhood and the ways to search them, with the size and the share of the work that
//! each has earned.

use super::structure::Structure;
use crate::engine::Rng;
use crate::search::brancher::Focus;

/// How the variables to free are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Scattered,
    /// A run in the order of declaration, which is often a row or a period.
    Run,
    /// Those nearest to a random one through small constraints.
    Connected,
    /// Those nearest to a term that costs more than it must.
    Costly,
    /// Those with neighboring values, such as a window of time.
    Window,
    /// All those with some of the values, such as the items of a few bins.
    Classes,
    /// The tasks of some resources.
    Resources,
    /// Some stretches of a circuit.
    Stretches,
}

/// What is kept of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Values,
    /// Times keep only their order, so that the whole schedule can close up.
    Orders,
}

#[derive(Clone, Copy)]
pub(super) struct Arm {
    pub(super) shape: Shape,
    pub(super) keep: Keep,
    /// The share of the variables to free.
    pub(super) fraction: f64,
}

/// How a neighborhood is searched.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub(super) focus: Focus,
    /// Whether the values of the current solution are tried first.
    pub(super) stays_near: bool,
    /// Whether a linear relaxation leads the search.
    pub(super) is_relaxed: bool,
}

/// How one neighborhood went.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub(super) gain: u64,
    pub(super) work: u64,
    pub(super) is_exhausted: bool,
}

/// The first neighborhood frees this part of the decisions, but no more than so many. One that is too
/// small costs little, and one that is too large its whole allowance.
const FIRST_FRACTION: f64 = 0.15;
const MOST_FREED_AT_FIRST: f64 = 20.0;
/// How much a use of an arm still counts after the next.
const FADING: f64 = 0.97;
/// The gains with which every arm is credited, so that none is given up.
const BENEFIT_OF_DOUBT: f64 = 0.25;
/// Gains shrink as a search goes on, so each is measured by the typical one. That moves by this part of
/// the way to each new gain.
const TYPICAL_GAIN_STEP: f64 = 0.2;
/// A gain counts as at least and at most so many typical ones.
const REWARDS: (f64, f64) = (0.1, 4.0);

/// The recent gains and work of an arm or a style.
#[derive(Clone, Copy, Default)]
struct Account {
    gains: f64,
    work: f64,
}

impl Account {
    fn add(&mut self, reward: f64, work: u64) {
        self.gains = FADING * self.gains + reward;
        self.work = FADING * self.work + work as f64 + 1.0;
    }

    /// Each once, and then each in proportion to its gains for its work.
    fn pick(accounts: &[Self], rng: &mut Rng) -> usize {
        let yield_of = |account: &Self| (account.gains + BENEFIT_OF_DOUBT) / account.work;
        let unused = accounts.iter().position(|account| account.work == 0.0);
        unused.unwrap_or_else(|| rng.weighted(accounts.iter().map(yield_of)))
    }
}

/// A factor on the odds that a decision is freed. A neighborhood that was searched to the end could have
/// been larger, and any other smaller. The steps shrink with use.
#[derive(Clone, Copy)]
struct Size {
    factor: f64,
    uses: f64,
}

impl Size {
    const NEUTRAL: Self = Self { factor: 1.0, uses: 0.0 };

    fn adapt(&mut self, grows: bool, pace: f64) {
        self.uses += 1.0;
        let step = (1.0 + (1.0 / self.uses.sqrt()).max(0.1)).powf(pace);
        self.factor = (self.factor * if grows { step } else { step.recip() }).clamp(1e-4, 1e4);
    }
}

pub(super) struct Arms {
    kinds: Vec<(Shape, Keep)>,
    styles: Vec<Style>,
    /// Those of the kinds, and those of the styles.
    accounts: [Vec<Account>; 2],
    /// For each [`Keep`], the first odds and what all its kinds have found out together.
    shared_sizes: [(f64, Size); 2],
    own_sizes: Vec<Size>,
    /// A relaxation can cope with quite another size.
    relaxed_size: Size,
    /// The places of the kind and the style that were last picked.
    picked: [usize; 2],
    /// The accounts of searching within the whole and apart from it, and which was last picked, if any.
    places: ([Account; 2], Option<usize>),
    typical_gain: Option<f64>,
}

impl Arms {
    pub(super) fn new(structure: &Structure) -> Self {
        use Shape::{Classes, Connected, Costly, Resources, Run, Scattered, Stretches, Window};
        let (is_sum, mut kinds) = (structure.terms.len() > 1, Vec::new());
        kinds.extend((!structure.circuits.is_empty()).then_some((Stretches, Keep::Values)));
        kinds.extend(is_sum.then_some((Costly, Keep::Values)));
        for shape in [Window, Connected, Run, Scattered] {
            kinds.extend((!structure.times.is_empty()).then_some((shape, Keep::Orders)));
            kinds.push((shape, Keep::Values));
        }
        kinds.push((Classes, Keep::Values));
        let has_resources = !structure.times.is_empty() && structure.resources.len() > 1;
        kinds.extend(has_resources.then_some((Resources, Keep::Orders)));

        let style = |focus, stays_near| Style { focus, stays_near, is_relaxed: false };
        let focuses = is_sum.then_some(Focus::Cost).into_iter();
        let focuses = focuses.chain([Focus::Literals, Focus::Variables, Focus::Advice]);
        let mut styles: Vec<_> =
            focuses.flat_map(|focus| [false, true].map(|near| style(focus, near))).collect();
        styles
            .extend(is_sum.then_some(Style { is_relaxed: true, ..style(Focus::Variables, true) }));

        let first = |count: usize| {
            let fraction = FIRST_FRACTION.min(MOST_FREED_AT_FIRST / count as f64);
            (fraction / (1.0 - fraction), Size::NEUTRAL)
        };
        Self {
            accounts: [kinds.len(), styles.len()].map(|count| vec![Account::default(); count]),
            shared_sizes: [first(structure.decisions.all.len()), first(structure.times.len())],
            own_sizes: vec![Size::NEUTRAL; kinds.len()],
            relaxed_size: Size::NEUTRAL,
            picked: [0; 2],
            places: Default::default(),
            typical_gain: None,
            kinds,
            styles,
        }
    }

    pub(super) fn pick(&mut self, rng: &mut Rng) -> (Arm, Style) {
        self.picked = self.accounts.each_ref().map(|accounts| Account::pick(accounts, rng));
        let ((shape, keep), style) = (self.kinds[self.picked[0]], self.styles[self.picked[1]]);
        let (first, shared) = self.shared_sizes[keep as usize];
        let relaxed = if style.is_relaxed { self.relaxed_size.factor } else { 1.0 };
        let odds = first * shared.factor * self.own_sizes[self.picked[0]].factor * relaxed;
        (Arm { shape, keep, fraction: odds / (1.0 + odds) }, style)
    }

    /// Whether to make a small neighborhood a model of its own. That speeds up each step, but takes a
    /// setup, and loses what the search of the whole has learned.
    pub(super) fn goes_apart(&mut self, rng: &mut Rng) -> bool {
        *self.places.1.insert(Account::pick(&self.places.0, rng)) == 1
    }

    fn reward(&mut self, gain: u64) -> f64 {
        if gain == 0 {
            return 0.0;
        }
        let typical = self.typical_gain.get_or_insert(gain as f64);
        let reward = (gain as f64 / *typical).clamp(REWARDS.0, REWARDS.1);
        *typical += TYPICAL_GAIN_STEP * (gain as f64 - *typical);
        reward
    }

    /// Credits what was last picked.
    pub(super) fn learn(&mut self, Outcome { gain, work, is_exhausted }: Outcome) {
        let (reward, [kind, style]) = (self.reward(gain), self.picked);
        self.accounts[0][kind].add(reward, work);
        self.accounts[1][style].add(reward, work);
        if let Some(place) = self.places.1.take() {
            self.places.0[place].add(reward, work);
        }
        if self.styles[style].is_relaxed {
            self.relaxed_size.adapt(is_exhausted, 1.0);
        } else {
            self.shared_sizes[self.kinds[kind].1 as usize].1.adapt(is_exhausted, 0.7);
            self.own_sizes[kind].adapt(is_exhausted, 0.5);
        }
    }
}
