//! Matrix Market files: each stored entry of a square sparse matrix is an edge.

use std::io::Read;

use super::{Kind, Reader, Warning, content, kind, vertex_from_one};
use crate::models::coloring::{GraphColoring, check_limit};
use crate::models::text::{Line, integer};
use crate::models::{Error, ErrorKind};

const EXPECTED_SIZE: &str = "expected the size of the Matrix Market matrix: `ROWS COLUMNS ENTRIES`";
const EXPECTED_ENTRY: &str = "expected a Matrix Market entry: `ROW COLUMN`, and its value if any";

/// `None` unless the line is the banner, and an error if that announces no sparse matrix.
pub(super) fn banner(line: Line<'_>) -> Option<Result<(), Error>> {
    let text = line.text.trim_start().strip_prefix('%')?.trim_start_matches(['%', ' ']);
    let text = text.to_ascii_lowercase();
    let rest = text.strip_prefix("matrixmarket")?.trim_start().strip_prefix("matrix")?;
    let message = "this is a dense Matrix Market array; only the `coordinate` format is read";
    let is_sparse = rest.trim_start().starts_with("coordinate");
    Some(is_sparse.then_some(()).ok_or_else(|| line.error(0, ErrorKind::Malformed, message)))
}

/// A graph with no edges yet, and the number of entries.
pub(super) fn size(line: Line<'_>) -> Result<(GraphColoring, usize), Error> {
    let numbers: Vec<_> = content(line.text).take(4).map(|(_, word)| integer(word)).collect();
    let [Some(rows), Some(columns), Some(entries)] = numbers[..] else {
        return Err(line.error(0, ErrorKind::Malformed, EXPECTED_SIZE));
    };
    if rows != columns {
        let message = "the Matrix Market matrix is not square, so it is no adjacency matrix";
        return Err(line.error(0, ErrorKind::Malformed, message));
    }
    check_limit("edges", entries, GraphColoring::MAX_EDGES)
        .and_then(|()| Ok((GraphColoring::without_edges(rows)?, entries)))
        .map_err(|error| line.locate(0, error))
}

impl<R: Read> Reader<R> {
    /// Reads the entries, to the end of the input.
    pub(super) fn read_entries(
        &mut self,
        (mut graph, declared): (GraphColoring, usize),
    ) -> Result<GraphColoring, Error> {
        let (mut listed, mut loops, mut first_loop, mut first_weight) = (0, 0, None, None);
        while let Some(line) = self.lines.next()? {
            if matches!(kind(line.text), Kind::Comment) {
                continue;
            }
            let mut words = content(line.text);
            let mut vertex = || vertex_from_one(line, words.next(), &graph, EXPECTED_ENTRY);
            let (a, b) = (vertex()?, vertex()?);
            for (place, (offset, value)) in words.enumerate() {
                // A complex value has two parts.
                if place > 1 || value.parse::<f64>().is_err() {
                    return Err(line.error(offset, ErrorKind::Malformed, EXPECTED_ENTRY));
                }
                first_weight = first_weight.or(Some(line.number));
            }
            listed += 1;
            if a == b {
                loops += 1;
                first_loop = first_loop.or(Some(line.number));
            } else {
                graph.push_edge(a, b).map_err(|error| line.locate(0, error))?;
            }
        }
        graph.deduplicate();
        if listed != declared {
            self.warnings.push(Warning::EdgeCount { line: self.start, declared, listed });
        }
        self.warnings.extend(first_loop.map(|line| Warning::SelfLoops { line, count: loops }));
        self.warnings.extend(first_weight.map(|line| Warning::Weights { line }));
        Ok(graph)
    }
}
