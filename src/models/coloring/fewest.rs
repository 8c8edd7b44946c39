//! Finding the fewest colors.

use std::collections::TryReserveError;

use super::bounds::Peeled;
use super::{GraphColoring, WithColors, memory};
use crate::models::fit;
use crate::{ModelError, ModelErrorKind, Outcome, Search, Solution, Solver, Stop};

/// The best coloring that [`GraphColoring::fewest_colors_with`] found, and whether it is proved.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct FewestColors {
    colors: Vec<u32>,
    clique_size: u32,
    stop: Option<Stop>,
}

impl FewestColors {
    /// The color of each vertex, in `1..=count()`.
    #[must_use]
    pub fn colors(&self) -> &[u32] {
        &self.colors
    }

    /// The number of colors used.
    #[must_use]
    pub fn count(&self) -> u32 {
        self.colors.iter().copied().max().unwrap_or(0)
    }

    /// It is proved that no coloring uses fewer colors than this.
    #[must_use]
    pub fn lower_bound(&self) -> u32 {
        if self.is_proved() { self.count() } else { self.clique_size }
    }

    /// Whether [`count`](Self::count) is proved to be the fewest.
    #[must_use]
    pub fn is_proved(&self) -> bool {
        self.stop.is_none()
    }

    /// What ended the search before it had a proof, if anything did.
    #[must_use]
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl GraphColoring {
    /// A set of vertices in which every two are joined by an edge, in ascending order. The search for it
    /// has limited time and memory, so there may be a larger such set.
    ///
    /// Each of them needs a different color. Fixing them to the colors 1, 2 and so on keeps a colorable
    /// graph colorable, and spares a search from trying the same coloring under other names.
    #[must_use]
    pub fn clique(&self) -> Vec<usize> {
        let one_edge = |_| self.edges().take(1).flat_map(<[usize; 2]>::from).collect();
        Peeled::new(self).and_then(|peeled| peeled.clique()).unwrap_or_else(one_edge)
    }

    /// A coloring with the fewest colors, however long the proof takes. To set a limit, use
    /// [`fewest_colors_with`](Self::fewest_colors_with).
    ///
    /// ```
    /// use arcwise::models::GraphColoring;
    ///
    /// let pentagon = GraphColoring::new(5, (0..5).map(|vertex| (vertex, (vertex + 1) % 5)))?;
    /// let fewest = pentagon.fewest_colors();
    /// assert_eq!(fewest.count(), 3);
    /// assert!(fewest.is_proved() && pentagon.is_solved_by(fewest.colors()));
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the graph is too large to color in the memory at hand, for which
    /// [`fewest_colors_with`](Self::fewest_colors_with) returns an error.
    #[inline]
    pub fn fewest_colors(&self) -> FewestColors {
        self.fewest_colors_with(|mut search, _| search.solve())
            .expect("a graph is a valid model, so only memory can be lacking")
    }

    /// Looks for the fewest colors, with searches that the closure configures and runs.
    ///
    /// A greedy coloring comes first. Then the closure is called with two arguments: a search for a
    /// coloring with one color fewer than the best so far, and that number of colors. This repeats until
    /// the search finds no coloring or a [`clique`](Self::clique) shows that there is none. If a search is
    /// stopped, the best coloring so far is returned unproved.
    ///
    /// [`Outcome::Unsolvable`] is taken as proof, so the closure must rule nothing out with givens or a
    /// shard. If the closure returns a solution that is not a valid coloring within that number of colors,
    /// the work ends as if it had been canceled.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    ///
    /// let wheel = (0..7).flat_map(|rim| [(rim, (rim + 1) % 7), (rim, 7)]);
    /// let wheel = arcwise::models::GraphColoring::new(8, wheel)?;
    ///
    /// let deadline = Instant::now() + Duration::from_secs(60);
    /// let fewest = wheel.fewest_colors_with(|search, _colors| {
    ///     search.time_limit(deadline.saturating_duration_since(Instant::now())).solve()
    /// })?;
    /// assert_eq!((fewest.count(), fewest.is_proved()), (4, true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first error that the closure returns, or one that says that the graph does not fit in memory.
    pub fn fewest_colors_with<'a>(
        &'a self,
        mut solve: impl FnMut(
            Search<'_, WithColors<'a>>,
            u32,
        ) -> Result<Outcome<Solution<WithColors<'a>>>, ModelError>,
    ) -> Result<FewestColors, ModelError> {
        let (colors, clique) = Peeled::new(self)
            .and_then(|peeled| Ok((peeled.greedy_colors()?, peeled.clique()?)))
            .map_err(out_of_memory)?;
        let mut best = FewestColors { colors, clique_size: fit(clique.len()), stop: None };
        while best.count() > best.clique_size && best.stop.is_none() {
            let fewer = best.count() - 1;
            let solver = Solver::new(&self.with_colors(fewer))?;
            match solve(solver.search().givens(clique.iter().zip(1..)), fewer)? {
                Outcome::Solved(solution) => {
                    let colors = without_gaps(solution.values()).map_err(out_of_memory)?;
                    if !self.is_solved_by(&colors) || colors.iter().any(|&color| color > fewer) {
                        // The coloring is not from this search, and so proves nothing.
                        best.stop = Some(Stop::Canceled);
                    } else {
                        best.colors = colors;
                    }
                }
                Outcome::Unsolvable => break,
                Outcome::Stopped(stop) => best.stop = Some(stop),
            }
        }
        Ok(best)
    }
}

fn out_of_memory(_: TryReserveError) -> ModelError {
    ModelError::new(
        ModelErrorKind::OutOfMemory,
        "the graph is too large to color in the memory at hand",
    )
}

/// Renumbers the colors, since a search need not use all that it may.
fn without_gaps(colors: &[u32]) -> Result<Vec<u32>, TryReserveError> {
    let (mut used, mut renumbered) =
        (memory::with_capacity(colors.len())?, memory::with_capacity(colors.len())?);
    used.extend_from_slice(colors);
    used.sort_unstable();
    used.dedup();
    renumbered.extend(
        colors.iter().map(|color| fit::<u32>(used.partition_point(|other| other <= color))),
    );
    Ok(renumbered)
}
