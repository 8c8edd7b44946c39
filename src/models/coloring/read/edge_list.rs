//! A graph with no header: two vertices on each line.

use std::io::Read;

use super::{Kind, Reader, Warning, content, kind};
use crate::models::coloring::{GraphColoring, check_limit};
use crate::models::text::{Line, integer, quoted, words};
use crate::models::{Error, ErrorKind, fit};

const EXPECTED: &str = "expected two vertex numbers, as the file has no `p edge` header";

impl<R: Read> Reader<R> {
    /// Reads to the end of the input, which starts with a pair of numbers.
    pub(super) fn read_edge_list(&mut self) -> Result<GraphColoring, Error> {
        let (mut pairs, mut has_weights) = (Vec::new(), None);
        // The first line may turn out to be no edge, so its loop is kept apart from the others.
        let mut later_loop = None;
        while let Some(line) = self.lines.next()? {
            if matches!(kind(line.text), Kind::Comment) {
                continue;
            }
            let (pair, weight) = pair(line)?;
            if *has_weights.get_or_insert(weight) != weight {
                let message = "either every edge has a weight, or none";
                return Err(line.error(0, ErrorKind::Malformed, message));
            }
            if pair[0] == pair[1] && !pairs.is_empty() {
                later_loop = later_loop.or(Some(line.number));
            }
            check_limit("edges", pairs.len() + 1, GraphColoring::MAX_EDGES)
                .map_err(|error| line.locate(0, error))?;
            pairs.push(pair);
        }

        let counted = counted_vertices(&pairs).filter(|_| has_weights == Some(false));
        let edges = &pairs[usize::from(counted.is_some())..];
        let (first, span) = numbering(edges);
        let mut graph = GraphColoring::without_edges(counted.unwrap_or(span) as usize)
            .map_err(|error| error.at(self.start, 1))?;
        let proper = edges.iter().filter(|[a, b]| a != b);
        graph.edges = proper.map(|&[a, b]| (a.min(b) - first, a.max(b) - first)).collect();
        let loops = edges.len() - graph.edges.len();
        graph.deduplicate();

        self.first_vertex = first as usize;
        let line = self.start;
        let starts_with_loop = counted.is_none() && pairs[0][0] == pairs[0][1];
        let first_loop = starts_with_loop.then_some(line).or(later_loop);
        self.warnings.extend(counted.map(|_| Warning::Counts { line }));
        self.warnings.extend(first_loop.map(|line| Warning::SelfLoops { line, count: loops }));
        self.warnings.extend((has_weights == Some(true)).then_some(Warning::Weights { line }));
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
fn numbering(edges: &[[u32; 2]]) -> (u32, u32) {
    let vertices = edges.as_flattened();
    let first = u32::from(!vertices.contains(&0));
    (first, vertices.iter().max().map_or(0, |last| last + 1 - first))
}

/// The number of vertices, if the first pair counts the vertices and the edges that follow.
fn counted_vertices(pairs: &[[u32; 2]]) -> Option<u32> {
    let (&[vertices, count], edges) = pairs.split_first()?;
    (!edges.is_empty() && count as usize == edges.len() && numbering(edges).1 <= vertices)
        .then_some(vertices)
}

/// The two vertices as the file numbers them, and whether a weight follows.
fn pair(line: Line<'_>) -> Result<([u32; 2], bool), Error> {
    let mut words = content(line.text);
    let refuse = |offset| line.error(offset, ErrorKind::Malformed, EXPECTED);
    let mut vertex = || {
        let (offset, word) =
            words.next().ok_or_else(|| refuse(line.text.find('#').unwrap_or(line.text.len())))?;
        let vertex = integer(word).ok_or_else(|| refuse(offset))?;
        if vertex > GraphColoring::MAX_VERTICES {
            let limit = GraphColoring::MAX_VERTICES;
            let message = format!("vertex {} is over the limit of {limit}", quoted(word));
            return Err(line.error(offset, ErrorKind::TooLarge, message));
        }
        Ok(fit(vertex))
    };
    let pair = [vertex()?, vertex()?];
    let weight = words.next();
    let stray = weight.filter(|(_, word)| word.parse::<f64>().is_err()).or_else(|| words.next());
    stray.map_or(Ok((pair, weight.is_some())), |(offset, _)| Err(refuse(offset)))
}
