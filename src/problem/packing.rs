//! The constraints on items in bins and on rectangles in the plane.

use std::sync::Arc;

use super::scheduling::check_sign;
use super::{Arg, Constraints, Csp, Expr, ModelError, Posted, Task, resolve};
use crate::model::{Constraint, Resource};
use crate::value::Integer;

/// A rectangle that covers `x..x + width` by `y..y + height`, for
/// [`no_overlap_2d`](Constraints::no_overlap_2d).
///
/// Its width and its height are each a constant or any [expression](Expr). A negative constant is an
/// error, and an expression is constrained to be at least zero. A rectangle that is absent, or has no
/// area, may lie anywhere.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rectangle<K> {
    /// Its demand is the height.
    along_x: Task<K>,
    y: K,
}

impl<K: Clone> Rectangle<K> {
    /// A rectangle that is always present. Each size is an integer or an [expression](Expr).
    pub fn new(
        x: impl Arg<K>,
        y: impl Arg<K>,
        width: impl Into<Expr<K>>,
        height: impl Into<Expr<K>>,
    ) -> Self {
        Self { along_x: Task::new(x, width).demand(height), y: resolve(&y).into_owned() }
    }

    /// Makes it optional: it is present exactly when `variable` has this value. A later call
    /// replaces the condition.
    pub fn present_if(self, variable: impl Arg<K>, value: impl Integer) -> Self {
        Self { along_x: self.along_x.present_if(variable, value), ..self }
    }
}

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// No two rectangles overlap. They may touch.
    ///
    /// If two rectangles must overlap along one axis, the solver keeps them apart along the other. It also
    /// treats each axis as a [`cumulative`](Self::cumulative) resource: the rectangles that cover the same
    /// `x` must fit in the available height, and likewise for `y`.
    ///
    /// ```
    /// use arcwise::{Count, Rectangle, Solver, Variables};
    ///
    /// // On a sheet of 3 by 2: a square of side 2, and a strip of 1 by 2.
    /// let mut variables = Variables::new();
    /// let (square, strip, y) = (variables.add(0..=1), variables.add(0..=2), variables.add([0]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.no_overlap_2d([Rectangle::new(square, y, 2, 2), Rectangle::new(strip, y, 1, 2)]);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn no_overlap_2d(
        &mut self,
        rectangles: impl IntoIterator<Item = Rectangle<C::Variable>>,
    ) -> Posted {
        self.post_arithmetic("no_overlap_2d", |this| {
            let rectangles = rectangles.into_iter().map(|Rectangle { along_x, y }| {
                Ok((this.task(&along_x, ["width", "height"])?, this.var(y)?))
            });
            let rectangles: Vec<_> = rectangles.collect::<Result<_, ModelError>>()?;
            Ok(Constraint::Rectangles(Arc::new(Resource::dimensions(
                &rectangles,
                &this.model.declared,
            ))))
        })
    }

    /// Each item `(bin, size)` goes in the bin that its variable names, and each of `loads` is the
    /// total size in its bin.
    ///
    /// Bins are numbered from 0 in the order of `loads`, and no item goes elsewhere. A bin's capacity is
    /// the greatest value in the domain of its load variable. A negative size is an error.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let crates = variables.add_many(5, 0..=1);
    /// let vans = variables.add_many(2, 0..=12);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.bin_packing(crates.iter().zip([7, 6, 5, 4, 2]), &vans);
    /// })?;
    /// let plan = solver.search().solve()?.solution().expect("7 + 5 and 6 + 4 + 2");
    /// assert_eq!(plan[crates[0]], plan[crates[2]]);
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn bin_packing(
        &mut self,
        items: impl IntoIterator<Item = (impl Arg<C::Variable>, i64)>,
        loads: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> Posted {
        self.post_arithmetic("bin_packing", |this| {
            let items = items.into_iter().map(|(bin, size)| {
                let name = resolve::<C::Variable>(&bin);
                check_sign(size.into(), format_args!("the size of {name:?}"))?;
                Ok((this.var(&*name)?, size.into()))
            });
            let (items, loads) = (items.collect::<Result<_, ModelError>>()?, this.vars(loads)?);
            Ok(Constraint::BinPacking { items, loads })
        })
    }
}
