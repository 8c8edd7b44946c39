//! A graph with no header: two vertices on each line.

use std::io::Read;

use super::lookalike::Lookalikes;
use super::{Kind, Reader, Warning, content, kind};
use crate::models::coloring::{GraphColoring, add_edge};
use crate::models::text::{Line, integer, quoted, words};
use crate::models::{Error, ErrorKind, fit};

const EXPECTED: &str = "expected two vertex numbers, as the file has no `p edge` header";
pub(super) const NO_ADJACENCY: &str = "an adjacency matrix or an adjacency list is not read";

/// The edges so far, as the file numbers their vertices.
#[derive(Debug, Default)]
pub(super) struct Pairs {
    pairs: Vec<(u32, u32)>,
    /// The first line may turn out to be no edge, so its loop is kept apart from the others.
    later_loop: Option<usize>,
    first_weight: Option<usize>,
}

impl Pairs {
    pub(super) fn push(
        &mut self,
        line: Line<'_>,
        [a, b]: [u32; 2],
        has_weight: bool,
    ) -> Result<(), Error> {
        if a == b && !self.pairs.is_empty() {
            self.later_loop = self.later_loop.or(Some(line.number));
        }
        self.first_weight = self.first_weight.or(has_weight.then_some(line.number));
        add_edge(&mut self.pairs, (a, b)).map_err(|error| line.locate(0, error))
    }

    /// The error for an edge that has a weight when the first had none, or the other way round.
    fn uneven(&self, line: Line<'_>) -> Error {
        let other = match self.pairs[..] {
            [(a, b)] if a == b && self.first_weight.is_some() => {
                "a Matrix Market file needs its `%%MatrixMarket` line"
            }
            [_] if self.first_weight.is_none() => "remove the first line if it holds counts",
            _ => NO_ADJACENCY,
        };
        let message = format!("either every edge has a weight, or none; {other}");
        line.error(0, ErrorKind::Malformed, message)
    }
}

impl<R: Read> Reader<R> {
    /// Reads to the end of the input, which starts with a pair of numbers. `doubt` is the error
    /// for an unclear header, which holds unless the third column turns out to have no vertices.
    pub(super) fn read_edge_list(
        &mut self,
        mut doubt: Option<Error>,
    ) -> Result<GraphColoring, Error> {
        let (mut pairs, mut lookalikes) = (Pairs::default(), Lookalikes::default());
        let mut failure = None;
        // After a line that is no edge, only a format's name is still to be found.
        while (failure.is_none() || lookalikes.may_be_metis())
            && let Some(line) = self.lines.next()?
        {
            let is_comment = matches!(kind(line.text), Kind::Comment);
            lookalikes.see(line, is_comment);
            if is_comment || failure.is_some() {
                continue;
            }
            let pushed = pair(line).and_then(|(pair, weight)| {
                if !pairs.pairs.is_empty() && pairs.first_weight.is_some() != weight.is_some() {
                    return Err(pairs.uneven(line));
                }
                doubt.take_if(|_| {
                    weight.is_some_and(|weight| weight.fract() != 0.0 || weight < 0.0)
                });
                pairs.push(line, pair, weight.is_some())
            });
            failure = pushed.err();
        }

        let counted = counted_vertices(&pairs.pairs).filter(|_| pairs.first_weight.is_none());
        let read = failure.map_or_else(|| self.build(pairs, counted), Err);
        match lookalikes.objection(read.as_ref().ok()) {
            Some(message) => Err(Error::new(ErrorKind::Malformed, message).at(self.start, 1)),
            None => doubt.map_or(read, Err),
        }
    }

    /// Makes the graph in place. With `counted` vertices, the first pair is no edge.
    pub(super) fn build(
        &mut self,
        pairs: Pairs,
        counted: Option<u32>,
    ) -> Result<GraphColoring, Error> {
        let Pairs { pairs: mut edges, later_loop, first_weight } = pairs;
        let line = self.start;
        let starts_with_loop = counted.is_none() && edges.first().is_some_and(|(a, b)| a == b);
        edges.drain(..usize::from(counted.is_some()));
        let (first, span) = numbering(&edges);
        let mut graph = GraphColoring::without_edges(counted.unwrap_or(span) as usize)
            .map_err(|error| error.at(line, 1))?;
        let listed = edges.len();
        edges.retain_mut(|(a, b)| {
            (*a, *b) = ((*a).min(*b) - first, (*a).max(*b) - first);
            a != b
        });
        let loops = listed - edges.len();
        graph.edges = edges;
        graph.deduplicate();

        self.first_vertex = first as usize;
        let first_loop = starts_with_loop.then_some(line).or(later_loop);
        self.warnings.extend(counted.map(|_| Warning::Counts { line }));
        self.warnings.extend(first_loop.map(|line| Warning::SelfLoops { line, count: loops }));
        self.warnings.extend(first_weight.map(|line| Warning::Weights { line }));
        Ok(graph)
    }
}

/// Refuses a title above the list that could be an edge with one bad vertex.
pub(super) fn damage_in(title: Line<'_>) -> Option<Error> {
    let numbers = words(title.text).filter(|(_, word)| integer(word).is_some()).count();
    let (offset, word) = words(title.text).find(|(_, word)| integer(word).is_none())?;
    (numbers > 0 && words(title.text).count() == numbers + 1).then(|| {
        let message = format!("{} is not a vertex; put `# ` in front of a title", quoted(word));
        title.error(offset, ErrorKind::Malformed, message)
    })
}

/// The number of the first vertex, and how many vertices there are up to the last one named.
fn numbering(edges: &[(u32, u32)]) -> (u32, u32) {
    let first = u32::from(edges.iter().all(|&(a, b)| a.min(b) > 0));
    (first, edges.iter().map(|&(a, b)| a.max(b)).max().map_or(0, |last| last + 1 - first))
}

/// The number of vertices, if the first pair counts the vertices and the edges that follow.
fn counted_vertices(pairs: &[(u32, u32)]) -> Option<u32> {
    let (&(vertices, count), edges) = pairs.split_first()?;
    (!edges.is_empty() && count as usize == edges.len() && numbering(edges).1 <= vertices)
        .then_some(vertices)
}

/// The two vertices as the file numbers them, and the weight if one follows.
fn pair(line: Line<'_>) -> Result<([u32; 2], Option<f64>), Error> {
    let mut words = content(line.text);
    let refuse = |offset| {
        let is_numbers = content(line.text).all(|(_, word)| word.parse::<f64>().is_ok());
        let is_other_width = is_numbers && !(2..=3).contains(&content(line.text).count());
        let message = if is_other_width {
            format!("{EXPECTED}; {NO_ADJACENCY}")
        } else {
            EXPECTED.to_owned()
        };
        line.error(offset, ErrorKind::Malformed, message)
    };
    let mut next = || {
        let (offset, word) =
            words.next().ok_or_else(|| refuse(line.text.find('#').unwrap_or(line.text.len())))?;
        vertex(line, (offset, word))
    };
    let pair = [next()?, next()?];
    let weight = words.next().map(|(offset, word)| word.parse().map_err(|_| refuse(offset)));
    let weight = weight.transpose()?;
    words.next().map_or(Ok((pair, weight)), |(offset, _)| Err(refuse(offset)))
}

/// A vertex as the file numbers it.
pub(super) fn vertex(line: Line<'_>, (offset, word): (usize, &str)) -> Result<u32, Error> {
    let vertex = integer(word).ok_or_else(|| line.error(offset, ErrorKind::Malformed, EXPECTED))?;
    if vertex > GraphColoring::MAX_VERTICES {
        let limit = GraphColoring::MAX_VERTICES;
        let message = format!("vertex {} is over the limit of {limit}", quoted(word));
        return Err(line.error(offset, ErrorKind::TooLarge, message));
    }
    Ok(fit(vertex))
}
