//! Reads DIMACS `.col` files.

use std::fmt;
use std::io::Read;
use std::iter::FusedIterator;

use super::{GraphColoring, check_limit};
use crate::models::text::{Line, Lines, Progress, counted, integer, quoted, words};
use crate::models::{Error, ErrorKind};

const EXPECTED_HEADER: &str = "expected `p edge VERTICES EDGES`";
const EXPECTED_EDGE: &str = "expected `e VERTEX VERTEX`";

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
    /// The header's count fits no way of counting the edges, so the file may be cut short.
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
        }
    }
}

/// Streams the graphs of a DIMACS file. Each `p` line starts one.
///
/// Input with no graph is an error, and the first error ends the iteration. The reader does its
/// own buffering.
///
/// ```
/// use arcwise::models::coloring::Reader;
///
/// let mut reader = Reader::new("c a loop\np edge 2 2\ne 1 2\ne 2 2\n".as_bytes());
/// while let Some(graph) = reader.next() {
///     assert_eq!(graph?.edge_count(), 1);
///     assert_eq!(reader.warnings()[0].to_string(), "line 4: ignored 1 self-loop");
/// }
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Reader<R> {
    lines: Lines<R>,
    progress: Progress,
    start: usize,
    warnings: Vec<Warning>,
}

enum Kind {
    Comment,
    Header,
    Edge,
    VertexWeight,
    Title,
    Unknown,
}

impl<R: Read> Reader<R> {
    /// A reader of `input`, such as a file, standard input or `text.as_bytes()`.
    pub fn new(input: R) -> Self {
        Self {
            lines: Lines::new(input),
            progress: Progress::default(),
            start: 0,
            warnings: Vec::new(),
        }
    }

    /// The line, from 1, of the latest graph's header; 0 before the first.
    #[must_use]
    pub fn line(&self) -> usize {
        self.start
    }

    /// The warnings about the latest graph, at most one of each kind.
    #[must_use]
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn read(&mut self) -> Result<Option<GraphColoring>, Error> {
        let Some((mut graph, declared)) = self.read_header()? else { return Ok(None) };
        self.warnings.clear();
        let (mut listed, mut loops) = (0, 0);
        let (mut first_loop, mut first_weight, mut title) = (None, None, None);
        while let Some(line) = self.lines.next()? {
            match kind(line.text) {
                Kind::Comment => {}
                Kind::Header => {
                    self.lines.put_back();
                    break;
                }
                Kind::Title => title = title.or(Some(line.number)),
                Kind::VertexWeight => first_weight = first_weight.or(Some(line.number)),
                Kind::Unknown => return Err(line.error(0, ErrorKind::Malformed, EXPECTED_EDGE)),
                Kind::Edge => {
                    // Among the edges, a line of words is a damaged edge.
                    if let Some(title) = title {
                        return Err(Error::new(ErrorKind::Malformed, EXPECTED_EDGE).at(title, 1));
                    }
                    let (a, b, weighted) = edge(line, graph.vertex_count)?;
                    listed += 1;
                    first_weight = first_weight.or(weighted.then_some(line.number));
                    if a == b {
                        loops += 1;
                        first_loop = first_loop.or(Some(line.number));
                    } else {
                        graph.push_edge(a, b).map_err(|error| line.locate(0, error))?;
                    }
                }
            }
        }
        graph.deduplicate();

        let distinct = graph.edge_count();
        let ways_to_count = [listed, listed - loops, distinct, distinct + loops, 2 * distinct];
        if let Some(declared) = declared.filter(|declared| !ways_to_count.contains(declared)) {
            self.warnings.push(Warning::EdgeCount { line: self.start, declared, listed });
        }
        self.warnings.extend(first_loop.map(|line| Warning::SelfLoops { line, count: loops }));
        self.warnings.extend(first_weight.map(|line| Warning::Weights { line }));
        Ok(Some(graph))
    }

    /// A graph with no edges yet, and the number of edges that its header declares.
    fn read_header(&mut self) -> Result<Option<(GraphColoring, Option<usize>)>, Error> {
        while let Some(line) = self.lines.next()? {
            match kind(line.text) {
                Kind::Comment | Kind::Title => {}
                Kind::Header => {
                    self.start = line.number;
                    return header(line).map(Some);
                }
                _ => return Err(line.error(0, ErrorKind::Malformed, EXPECTED_HEADER)),
            }
        }
        Ok(None)
    }
}

/// The words before any comment.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    words(text).take_while(|(_, word)| !word.starts_with(['#', '%']) && !word.starts_with("//"))
}

fn kind(text: &str) -> Kind {
    let mut words = content(text).map(|(_, word)| word);
    let Some(first) = words.next() else { return Kind::Comment };
    match first {
        "e" | "E" => Kind::Edge,
        "p" | "P" => Kind::Header,
        "n" | "N" => Kind::VertexWeight,
        "c" | "C" => Kind::Comment,
        _ if words.clone().count() == 2 && words.all(|word| integer(word).is_some()) => {
            Kind::Unknown
        }
        _ if first.starts_with('c') || !text.contains(char::is_alphanumeric) => Kind::Comment,
        _ if text.trim_start().starts_with('[') => Kind::Comment,
        _ if text.chars().filter(|character| character.is_alphabetic()).count() >= 2 => Kind::Title,
        _ => Kind::Unknown,
    }
}

fn header(line: Line<'_>) -> Result<(GraphColoring, Option<usize>), Error> {
    let mut words = content(line.text).skip(1).peekable();
    let is_format = |word: &str| {
        ["edge", "edges", "col"].iter().any(|format| word.eq_ignore_ascii_case(format))
    };
    words.next_if(|(_, word)| is_format(word));
    let refuse = |offset| line.error(offset, ErrorKind::Malformed, EXPECTED_HEADER);
    let mut numbers =
        words.map(|(offset, word)| Ok((offset, integer(word).ok_or_else(|| refuse(offset))?)));

    let (offset, vertices) = numbers.next().unwrap_or_else(|| Err(refuse(line.text.len())))?;
    let graph =
        GraphColoring::without_edges(vertices).map_err(|error| line.locate(offset, error))?;
    let edges = numbers.next().transpose()?;
    if let Some((offset, edges)) = edges {
        check_limit("edges", edges, GraphColoring::MAX_EDGES)
            .map_err(|error| line.locate(offset, error))?;
    }
    match numbers.next().transpose()? {
        Some((offset, _)) => Err(refuse(offset)),
        None => Ok((graph, edges.map(|(_, edges)| edges))),
    }
}

/// The two vertices from 0, and whether a weight follows them.
fn edge(line: Line<'_>, vertex_count: usize) -> Result<(usize, usize, bool), Error> {
    let mut words = content(line.text).skip(1);
    let refuse = |offset| line.error(offset, ErrorKind::Malformed, EXPECTED_EDGE);
    let mut vertex = || {
        let (offset, word) = words.next().ok_or_else(|| refuse(line.text.len()))?;
        let vertex = integer(word).ok_or_else(|| refuse(offset))?;
        if !(1..=vertex_count).contains(&vertex) {
            let message = format!(
                "vertex {} is out of range: vertices count from 1 to {vertex_count}",
                quoted(word)
            );
            return Err(line.error(offset, ErrorKind::OutOfRange, message));
        }
        Ok(vertex - 1)
    };
    let (a, b) = (vertex()?, vertex()?);
    match (words.next(), words.next()) {
        (None, _) => Ok((a, b, false)),
        (Some((_, weight)), None) if weight.parse::<f64>().is_ok() => Ok((a, b, true)),
        (Some((offset, _)), _) => Err(refuse(offset)),
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<GraphColoring, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.progress.has_ended() {
            return None;
        }
        let read = self.read();
        self.progress.record(read)
    }
}

impl<R: Read> FusedIterator for Reader<R> {}
