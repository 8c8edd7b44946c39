//! Tasks, rectangles and bins: each twice, and models that keep their filters busy.

use proptest::prelude::*;

use super::globals::Global;
use super::model::{Model, Values};
use super::modes::{Mode, rows};
use super::spec::Spec;
use crate::engine::Rng;
use crate::{Constraints, Expr, Posted, Rectangle, Task, var};

#[derive(Clone, Copy, Debug)]
pub(super) enum Size {
    Fixed(i64),
    Of(usize),
}

/// A task uses only `corner[0]`, and its second size is its demand.
#[derive(Clone, Debug)]
pub(super) struct Thing {
    corner: [usize; 2],
    sizes: [Size; 2],
    present_if: Option<(usize, i64)>,
}

#[derive(Clone, Debug)]
pub(super) enum Sharing {
    Machine(Vec<Thing>),
    Pool(Vec<Thing>, Size),
    Plane(Vec<Thing>),
    Bins(Vec<(usize, i64)>, Vec<usize>),
}

impl Size {
    fn value(self, values: &[i64]) -> i128 {
        match self {
            Self::Fixed(size) => size.into(),
            Self::Of(index) => values[index].into(),
        }
    }

    fn expr(self) -> Expr<usize> {
        match self {
            Self::Fixed(size) => size.into(),
            Self::Of(index) => var(index),
        }
    }
}

impl Thing {
    fn covers(&self, side: usize, point: i64, values: &[i64]) -> bool {
        let offset = i128::from(point) - i128::from(values[self.corner[side]]);
        self.present_if.is_none_or(|(index, value)| values[index] == value)
            && (0..self.sizes[side].value(values)).contains(&offset)
    }

    fn task(&self) -> Task<usize> {
        let task = Task::new(self.corner[0], self.sizes[0].expr()).demand(self.sizes[1].expr());
        self.present_if.into_iter().fold(task, |task, (index, value)| task.present_if(index, value))
    }

    fn rectangle(&self) -> Rectangle<usize> {
        let ([x, y], [width, height]) = (self.corner, self.sizes.map(Size::expr));
        let plain = Rectangle::new(x, y, width, height);
        self.present_if.into_iter().fold(plain, |one, (index, value)| one.present_if(index, value))
    }
}

impl Sharing {
    /// Whatever is covered too often is so at a point whose coordinates are some things' corners.
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let signs = |things: &[Thing], sides: usize| {
            things.iter().flat_map(|one| &one.sizes[..sides]).all(|size| size.value(values) >= 0)
        };
        let points = |things: &[Thing], side: usize| -> Vec<i64> {
            things.iter().map(|one| values[one.corner[side]]).collect()
        };
        let at = |time: i64| move |one: &&Thing| one.covers(0, time, values);
        match self {
            Self::Machine(tasks) => {
                let is_free = |&time: &i64| tasks.iter().filter(at(time)).count() <= 1;
                signs(tasks, 1) && points(tasks, 0).iter().all(is_free)
            }
            Self::Pool(tasks, capacity) => {
                let load = |time| {
                    tasks.iter().filter(at(time)).map(|one| one.sizes[1].value(values)).sum()
                };
                let peak: Option<i128> = points(tasks, 0).into_iter().map(load).max();
                signs(tasks, 2) && peak.unwrap_or(0) <= capacity.value(values)
            }
            Self::Plane(things) => {
                let layers = |x, y| {
                    things.iter().filter(at(x)).filter(|one| one.covers(1, y, values)).count()
                };
                let (xs, ys) = (points(things, 0), points(things, 1));
                signs(things, 2) && xs.iter().all(|&x| ys.iter().all(|&y| layers(x, y) <= 1))
            }
            Self::Bins(items, loads) => {
                let content = |bin| items.iter().filter(move |item| values[item.0] == bin);
                let weight = |bin| content(bin).map(|item| i128::from(item.1)).sum::<i128>();
                items.iter().all(|item| (0..loads.len() as i64).contains(&values[item.0]))
                    && loads.iter().zip(0..).all(|(&load, bin)| weight(bin) == values[load].into())
            }
        }
    }

    pub(super) fn post(&self, rules: &mut Constraints<Model>) -> Posted {
        match self {
            Self::Machine(tasks) => rules.no_overlap(tasks.iter().map(Thing::task)),
            Self::Pool(tasks, capacity) => {
                rules.cumulative_within(tasks.iter().map(Thing::task), capacity.expr())
            }
            Self::Plane(things) => rules.no_overlap_2d(things.iter().map(Thing::rectangle)),
            Self::Bins(items, loads) => rules.bin_packing(items.iter().copied(), loads),
        }
    }
}

/// Any of the constraints, with any of `n` variables in any role.
pub(super) fn case(n: usize) -> impl Strategy<Value = Sharing> {
    any::<u64>().prop_map(move |seed| {
        let rng = &mut Rng::new(seed);
        let number = |rng: &mut Rng| rng.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 64, i64::MAX]);
        let size = |rng: &mut Rng| match rng.below(3) {
            0 => Size::Of(rng.below(n)),
            _ => Size::Fixed(number(rng)),
        };
        let things = (0..rng.below(5)).map(|_| Thing {
            corner: [rng.below(n), rng.below(n)],
            sizes: [size(rng), size(rng)],
            present_if: (rng.below(3) == 0).then(|| (rng.below(n), rng.pick(&[0, 1, 2]))),
        });
        let things: Vec<_> = things.collect();
        match rng.below(4) {
            0 => Sharing::Machine(things),
            1 => Sharing::Pool(things, size(rng)),
            2 => Sharing::Plane(things),
            _ => Sharing::Bins(
                things.iter().map(|one| (one.corner[0], number(rng))).collect(),
                (0..rng.below(4)).map(|_| rng.below(n)).collect(),
            ),
        }
    })
}

/// Declares variables until brute force would take too long, and only fixed ones from then on.
struct Builder {
    rng: Rng,
    domains: Vec<Values>,
    assignments: usize,
}

impl Builder {
    const MOST_ASSIGNMENTS: usize = 4000;

    fn number(&mut self, min: i64, max: i64) -> i64 {
        self.rng.pick(&(min..=max).collect::<Vec<_>>())
    }

    fn declare(&mut self, mut domain: Values) -> usize {
        let values = domain.listed();
        if self.assignments * values.len() > Self::MOST_ASSIGNMENTS {
            domain = Values::List(vec![self.rng.pick(&values)]);
        }
        self.assignments *= domain.listed().len();
        self.domains.push(domain);
        self.domains.len() - 1
    }

    fn window(&mut self, latest_opening: i64, widest: i64) -> usize {
        let (min, more) = (self.number(0, latest_opening), self.number(1, widest));
        let domain = match self.rng.below(6) {
            0 => Values::List(vec![min, min + more, min + 2 * more]),
            _ => Values::Range(min, min + more),
        };
        self.declare(domain)
    }

    /// It is a variable once in `rarity` times.
    fn size(&mut self, least: i64, most: i64, rarity: usize) -> Size {
        let size = self.number(least, most);
        if self.rng.below(rarity) > 0 {
            return Size::Fixed(size);
        }
        let sizes = [vec![0, size], vec![size, size + 1], vec![size - 2, size, size + 2]];
        let sizes = sizes[self.rng.below(3)].clone();
        Size::Of(self.declare(Values::List(sizes)))
    }

    fn thing(&mut self, corner: [usize; 2], most: [i64; 2], rarity: [usize; 2]) -> Thing {
        let sizes = [0, 1].map(|side| self.size(1, most[side], rarity[side]));
        let is_optional = self.rng.below(rarity[0]) == 0;
        Thing { corner, sizes, present_if: is_optional.then(|| (self.window(0, 2), 0)) }
    }

    fn tasks(&mut self, latest_opening: i64, demand_rarity: usize) -> Vec<Thing> {
        let (count, rarity) = (self.number(3, 6), [self.rng.pick(&[4, 8, 99]), demand_rarity]);
        let task = |_| {
            let start = self.window(latest_opening, 5);
            self.thing([start; 2], [4, 3], rarity)
        };
        (0..count).map(task).collect()
    }

    fn sharing(&mut self) -> Sharing {
        match self.rng.below(7) {
            0 | 1 => {
                let opening = self.number(0, 9);
                Sharing::Machine(self.tasks(opening, usize::MAX))
            }
            2..=4 => {
                let (capacity, opening) = (self.size(3, 5, 4), self.number(0, 4));
                Sharing::Pool(self.tasks(opening, 7), capacity)
            }
            5 => {
                let rectangles = (0..self.number(2, 4)).map(|_| {
                    let corner = [self.window(2, 2), self.window(1, 2)];
                    self.thing(corner, [3, 3], [7, 7])
                });
                Sharing::Plane(rectangles.collect())
            }
            _ => self.bins(),
        }
    }

    /// The loads lie around those of some packing.
    fn bins(&mut self) -> Sharing {
        let (bins, least) = (self.number(2, 3), self.number(0, 6));
        let sizes: Vec<_> = (0..self.number(3, 6)).map(|_| self.number(least, least + 5)).collect();
        let mut weights = [0; 3];
        let used = &mut weights[..if bins == 2 { 2 } else { 3 }];
        sizes.iter().for_each(|size| used[self.rng.below(used.len())] += size);
        let loads = used.iter().map(|weight| {
            let range = Values::Range(weight - self.number(0, 2), weight + self.number(0, 2));
            self.declare(range)
        });
        let loads = loads.collect();
        let items = sizes.into_iter().map(|size| (self.declare(Values::Range(0, bins - 1)), size));
        Sharing::Bins(items.collect(), loads)
    }
}

/// One of the constraints alone, on domains that suit it.
pub(super) fn busy() -> impl Strategy<Value = Model> {
    any::<u64>().prop_map(|seed| {
        let mut builder = Builder { rng: Rng::new(seed), domains: Vec::new(), assignments: 1 };
        let specs = vec![Spec::Global(Global::Sharing(builder.sharing()))];
        Model { domains: builder.domains, specs }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: super::config().cases / 4, ..super::config() })]

    #[test]
    fn a_shared_resource_has_its_solutions_alone_and_reified(mut model in busy(), mode in Mode::any()) {
        prop_assert_eq!(rows(mode.search(&model.solver())), model.brute_force());
        let inner = Box::new(model.specs.remove(0));
        model.specs.push(Spec::Reify(model.domains.len(), inner));
        model.domains.push(Values::Range(0, 1));
        prop_assert_eq!(rows(mode.search(&model.solver())), model.brute_force());
    }
}
