//! What is odd in a graph that is read.

use std::fmt;

use crate::models::text::counted;

/// Something odd in a graph that was read all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// Edges from a vertex to itself were ignored.
    #[non_exhaustive]
    SelfLoops {
        /// The line of the first.
        line: usize,
        /// How many there were.
        count: usize,
    },
    /// The number of edges in the header does not match the file, whether or not repeats, self-loops or
    /// both directions are counted, so the file may be cut short.
    #[non_exhaustive]
    EdgeCount {
        /// The line of the header.
        line: usize,
        /// The count in the header.
        declared: usize,
        /// The number of edge lines.
        listed: usize,
    },
    /// Weights of vertices or edges were ignored.
    #[non_exhaustive]
    Weights {
        /// The line of the first.
        line: usize,
    },
    /// The first line of an edge list was read as the numbers of vertices and edges, and not as an edge,
    /// because those numbers match the rest of the file.
    #[non_exhaustive]
    Counts {
        /// That line.
        line: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SelfLoops { line, count } => {
                write!(f, "line {line}: ignored {}", counted(count, "self-loop"))
            }
            Self::EdgeCount { line, declared, listed } => {
                let declared = counted(declared, "edge");
                write!(f, "line {line}: the header says {declared}, but the file lists {listed}")
            }
            Self::Weights { line } => write!(f, "line {line}: ignored the weights"),
            Self::Counts { line } => {
                write!(f, "line {line}: took this for the numbers of vertices and edges")
            }
        }
    }
}
