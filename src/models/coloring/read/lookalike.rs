//! Recognizes the formats that consist of bare numbers, as a list of edges does.
//!
//! Only sums are kept, so a file of any size is judged in constant memory.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{cells, content};
use crate::models::coloring::GraphColoring;
use crate::models::text::{Line, integer};

const REMEDY: &str = "if it is a list of edges, put a line that names the columns above it, such \
                      as `source target` or `source target weight`";

/// The readings other than a list of edges that the lines so far allow.
#[derive(Debug, Default)]
pub(super) struct Lookalikes {
    rows: usize,
    metis: Option<Metis>,
    /// An adjacency list in which each line has a vertex and its two neighbors.
    rings: Option<Arcs>,
    /// The first rows, while they could be a matrix that is as narrow as a list of edges.
    matrix: Option<Vec<Vec<f64>>>,
}

impl Lookalikes {
    /// Takes in a line of any kind, from the first one with numbers on.
    pub(super) fn see(&mut self, line: Line<'_>, is_comment: bool) {
        if self.rows > 0 {
            self.metis.take_if(|metis| metis.see(line.text).is_none());
        }
        if is_comment {
            return;
        }
        if self.rows == 0 {
            (self.rings, self.matrix) = (Some(Arcs::default()), Some(Vec::new()));
            self.metis = Metis::new(line.text);
        }
        self.rows += 1;
        let words = || content(line.text).map(|(_, word)| word).take(4);
        self.rings.take_if(|arcs| match words().map(integer).collect::<Vec<_>>()[..] {
            [Some(from), Some(a), Some(b)] if a != b => {
                arcs.add(from, a).and(arcs.add(from, b)).is_none()
            }
            _ => true,
        });
        self.matrix.take_if(|rows| {
            rows.push(words().map(|word| word.parse().unwrap_or(f64::NAN)).collect());
            rows.len() > 3
        });
    }

    /// Whether more lines could show that this is a METIS file.
    pub(super) fn may_be_metis(&self) -> bool {
        self.metis.is_some()
    }

    /// Why the whole input is refused, given what it is as a list of edges, if anything. Two
    /// readings that give one graph do no harm.
    pub(super) fn objection(&self, as_edges: Option<&GraphColoring>) -> Option<String> {
        if let Some(metis) = self.metis.as_ref().filter(|metis| metis.is_complete()) {
            let Some(graph) = as_edges else {
                return Some(format!("this is a METIS graph, {}", super::foreign::NOT_READ));
            };
            return (graph.vertex_count != metis.vertices || !metis.arcs.are_edges_of(graph, 1))
                .then(|| {
                    "this could be a METIS graph, which is not read; if it is a list of edges, put \
                     the line `source target` above the edges, in place of any counts, or convert \
                     it to DIMACS"
                        .to_owned()
                });
        }
        let graph = as_edges?;
        if self.matrix.as_deref().is_some_and(is_adjacency_matrix) {
            return Some(format!("this could be an adjacency matrix, which is not read; {REMEDY}"));
        }
        let rings = self.rings.as_ref().filter(|arcs| arcs.balance == 0)?;
        let is_same = [0, 1].iter().any(|&first| rings.are_edges_of(graph, first));
        (self.rows <= graph.vertex_count + 1 && !is_same)
            .then(|| format!("this could be an adjacency list, which is not read; {REMEDY}"))
    }
}

fn is_adjacency_matrix(rows: &[Vec<f64>]) -> bool {
    let side = rows.len();
    if rows.iter().any(|row| row.len() != side) {
        return false;
    }
    let is_binary = rows.iter().flatten().all(|&entry| entry == 0.0 || entry == 1.0);
    if side == 2 {
        // With a 0 and a 1 on one line, both readings give a single edge.
        return is_binary && rows.iter().all(|row| row[0] == row[1]);
    }
    let is_mirrored = |a: usize| rows[a][a] == 0.0 && (0..a).all(|b| rows[a][b] == rows[b][a]);
    is_binary || (0..side).all(is_mirrored)
}

/// A header, then a line for each vertex with its neighbors, counted from 1.
#[derive(Debug)]
struct Metis {
    vertices: usize,
    edges: usize,
    /// The size and the weights of a vertex, which come before its neighbors.
    leading: usize,
    has_edge_weights: bool,
    vertex: usize,
    arcs: Arcs,
}

impl Metis {
    fn new(header: &str) -> Option<Self> {
        let numbers: Vec<_> =
            header.split_whitespace().take(5).map(integer).collect::<Option<_>>()?;
        let (vertices, edges, format, weights) = match numbers[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, format] => (vertices, edges, format, 1),
            [vertices, edges, format, weights] => (vertices, edges, format, weights),
            _ => return None,
        };
        let is_format = [0, 1, 10, 11, 100, 101, 110, 111].contains(&format);
        (is_format && vertices <= GraphColoring::MAX_VERTICES).then(|| Self {
            vertices,
            edges,
            leading: (format / 10 % 10 * weights).saturating_add(format / 100),
            has_edge_weights: format % 10 == 1,
            vertex: 0,
            arcs: Arcs::default(),
        })
    }

    /// `None` if the line does not fit. An empty one is a vertex without neighbors.
    fn see(&mut self, text: &str) -> Option<()> {
        if cells::is_comment(text) {
            return Some(());
        }
        self.vertex += 1;
        if self.vertex > self.vertices {
            return text.trim().is_empty().then_some(());
        }
        let step = 1 + usize::from(self.has_edge_weights);
        text.split_whitespace().skip(self.leading).step_by(step).try_for_each(|word| {
            let neighbor = integer(word).filter(|other| (1..=self.vertices).contains(other))?;
            self.arcs.add(self.vertex, neighbor)
        })
    }

    fn is_complete(&self) -> bool {
        self.edges > 0 && self.arcs.balance == 0 && self.arcs.count == self.edges.saturating_mul(2)
    }
}

/// Sums of hashes over the entries of an adjacency list.
#[derive(Debug, Default)]
struct Arcs {
    count: usize,
    /// Zero if each arc has its reverse.
    balance: u64,
    /// The sum over the arcs that lead to a higher vertex.
    upward: u64,
}

impl Arcs {
    /// `None` for a self-loop.
    fn add(&mut self, from: usize, to: usize) -> Option<()> {
        let hash = hash(from.min(to), from.max(to));
        self.count += 1;
        self.balance =
            self.balance.wrapping_add(if from < to { hash } else { hash.wrapping_neg() });
        self.upward = self.upward.wrapping_add(if from < to { hash } else { 0 });
        (from != to).then_some(())
    }

    /// Whether the arcs are the edges of a graph, if its vertex 0 is numbered `first`.
    fn are_edges_of(&self, graph: &GraphColoring, first: usize) -> bool {
        let hashes = graph.edges().map(|(a, b)| hash(a + first, b + first));
        hashes.fold(0, u64::wrapping_add) == self.upward
    }
}

fn hash(low: usize, high: usize) -> u64 {
    let mut hasher = DefaultHasher::new();
    (low, high).hash(&mut hasher);
    hasher.finish()
}
