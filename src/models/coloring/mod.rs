//! [`GraphColoring`], its [`Reader`], and the search for the [`FewestColors`].

mod bounds;
mod csp;
mod fewest;
mod memory;
mod read;

use std::fmt;
use std::str::FromStr;

pub use csp::WithColors;
pub use fewest::FewestColors;
pub use read::{Reader, Warning};

use super::{Error, ErrorKind, text};
use crate::models::fit;

/// A graph whose vertices are to be colored so that no edge joins two of one color.
///
/// [`with_colors`](Self::with_colors) makes it a problem for a solver, and
/// [`fewest_colors`](Self::fewest_colors) finds its chromatic number.
///
/// Vertices count from 0 here, and from 1 in DIMACS text. Each edge takes 8 bytes of memory, and vertices
/// take none.
///
/// `Display` prints DIMACS, with no final line break. `FromStr` accepts all that a [`Reader`]
/// does, as long as it is one graph, and drops the warnings.
///
/// ```
/// use arcwise::models::GraphColoring;
///
/// let path: GraphColoring = "p edge 3 3\ne 1 2\ne 2 1\ne 3 2".parse()?;
/// assert_eq!(path, GraphColoring::new(3, [(0, 1), (1, 2)])?);
/// assert!(path.is_solved_by(&["red", "blue", "red"]));
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GraphColoring {
    vertex_count: usize,
    edges: Vec<(u32, u32)>,
}

impl GraphColoring {
    /// The largest number of vertices.
    pub const MAX_VERTICES: usize = 10_000_000;
    /// The largest number of edges, with repeats counted.
    pub const MAX_EDGES: usize = 100_000_000;

    /// A graph with these edges. An edge may be listed many times, in either direction.
    ///
    /// # Errors
    ///
    /// If an edge names a vertex outside `0..vertex_count` or joins one to itself, if a limit is
    /// exceeded, or if the edges do not fit in memory.
    pub fn new(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, Error> {
        let mut graph = Self::without_edges(vertex_count)?;
        for (a, b) in edges {
            if a.max(b) >= vertex_count {
                let message =
                    format!("the edge ({a}, {b}) names a vertex outside 0..{vertex_count}");
                return Err(Error::new(ErrorKind::OutOfRange, message));
            }
            if a == b {
                let message = format!("the edge ({a}, {b}) joins a vertex to itself");
                return Err(Error::new(ErrorKind::Repeated, message));
            }
            graph.push_edge(a, b)?;
        }
        graph.deduplicate();
        Ok(graph)
    }

    fn without_edges(vertex_count: usize) -> Result<Self, Error> {
        check_limit("vertices", vertex_count, Self::MAX_VERTICES)?;
        Ok(Self { vertex_count, edges: Vec::new() })
    }

    /// Adds an edge between two distinct vertices of the graph.
    fn push_edge(&mut self, a: usize, b: usize) -> Result<(), Error> {
        add_edge(&mut self.edges, (fit(a.min(b)), fit(a.max(b))))
    }

    fn deduplicate(&mut self) {
        self.edges.sort_unstable();
        self.edges.dedup();
        self.edges.shrink_to_fit();
    }

    /// The number of vertices, isolated ones included.
    #[must_use]
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The number of distinct edges.
    #[must_use]
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Each edge once, the lower vertex first, in ascending order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        self.edges.iter().map(|&(a, b)| (a as usize, b as usize))
    }

    /// Whether an edge joins two vertices, in logarithmic time.
    #[must_use]
    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        let edge = (a.min(b), a.max(b));
        self.edges.binary_search_by_key(&edge, |&(a, b)| (a as usize, b as usize)).is_ok()
    }

    /// Whether there is one color for each vertex, and no edge joins two equal ones. No solver is
    /// used.
    #[must_use]
    pub fn is_solved_by<C: PartialEq>(&self, colors: &[C]) -> bool {
        colors.len() == self.vertex_count && self.edges().all(|(a, b)| colors[a] != colors[b])
    }
}

fn add_edge(edges: &mut Vec<(u32, u32)>, edge: (u32, u32)) -> Result<(), Error> {
    check_limit("edges", edges.len() + 1, GraphColoring::MAX_EDGES)?;
    memory::push(edges, edge)
        .map_err(|_| Error::new(ErrorKind::TooLarge, "the edges do not fit in memory"))
}

fn check_limit(name: &str, count: usize, limit: usize) -> Result<(), Error> {
    if count > limit {
        let message = format!("the number of {name} is over the limit of {limit}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}

impl fmt::Display for GraphColoring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "p edge {} {}", self.vertex_count, self.edge_count())?;
        self.edges().try_for_each(|(a, b)| write!(f, "\ne {} {}", a + 1, b + 1))
    }
}

impl FromStr for GraphColoring {
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        text::only(Reader::new(text.as_bytes()), Reader::line)
    }
}
