//! Graph coloring as a constraint problem.

use super::GraphColoring;
use crate::{Constraints, Csp, Domain};

/// The problem of coloring a graph with at most a given number of colors, from
/// [`GraphColoring::with_colors`].
///
/// The variables are the vertices, from 0, and the values are the colors, from 1. Colorings that differ
/// only by swapping colors count as different solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct WithColors<'a> {
    graph: &'a GraphColoring,
    colors: u32,
}

impl GraphColoring {
    /// The problem of coloring this graph with the colors `1..=colors`.
    ///
    /// ```
    /// use arcwise::{Count, Solver, models::GraphColoring};
    ///
    /// let pentagon = GraphColoring::new(5, (0..5).map(|vertex| (vertex, (vertex + 1) % 5)))?;
    /// assert_eq!(Solver::new(&pentagon.with_colors(2))?.search().count()?, Count::Exact(0));
    /// assert_eq!(Solver::new(&pentagon.with_colors(3))?.search().count()?, Count::Exact(30));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_colors(&self, colors: u32) -> WithColors<'_> {
        WithColors { graph: self, colors }
    }
}

impl Csp for WithColors<'_> {
    type Variable = usize;
    type Value = u32;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.graph.vertex_count()
    }

    fn domain(&self, _vertex: &usize) -> Domain<u32> {
        (1..=self.colors).into()
    }

    #[inline]
    fn constraints(&self, rules: &mut Constraints<Self>) {
        for (a, b) in self.graph.edges() {
            rules.not_equal(a, b);
        }
    }
}
