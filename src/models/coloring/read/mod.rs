//! Reads DIMACS `.col` files, lists of edges and Matrix Market files.
//!
//! `heading`, `names`, `cells` and `columns` read a list whose columns are named. `foreign` and
//! `lookalike` recognize the formats that are refused.

mod cells;
mod columns;
mod edge_list;
mod foreign;
mod heading;
mod lookalike;
mod matrix_market;
mod names;
mod warning;

use std::io::Read;
use std::iter::FusedIterator;

pub use warning::Warning;

use self::foreign::Foreign;
use self::heading::Heading;
use super::{GraphColoring, check_limit};
use crate::models::text::{Line, Lines, Progress, integer, is_error_cell, quoted, words};
use crate::models::{Error, ErrorKind};

const EXPECTED_HEADER: &str = "expected `p edge VERTICES EDGES`";
const EXPECTED_EDGE: &str = "expected `e VERTEX VERTEX`";

/// Streams the graphs of a DIMACS file. Each `p` line starts one. A file that starts with two numbers
/// instead is one graph, as a list of edges, and so is a table whose header names the columns of the
/// vertices, or a sparse Matrix Market file. Other graph formats are refused with an error that names the
/// format. `docs/formats.md` in the repository has the details.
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
    first_vertex: usize,
    warnings: Vec<Warning>,
}

/// A graph with no edges yet, and the number of edges that its header declares.
type Header = (GraphColoring, Option<usize>);

enum Kind {
    Comment,
    Header,
    Edge,
    VertexWeight,
    /// Starts with two numbers, as an edge does in a plain list.
    Pair,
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
            first_vertex: 1,
            warnings: Vec::new(),
        }
    }

    /// The line, from 1, on which the latest graph began; 0 before the first.
    #[must_use]
    pub fn line(&self) -> usize {
        self.start
    }

    /// The number that the file gives the latest graph's vertex 0. It is 1, unless a list of edges
    /// has a 0 in it.
    ///
    /// ```
    /// let mut reader = arcwise::models::coloring::Reader::new("0 1\n1 2\n".as_bytes());
    /// assert_eq!(reader.next().unwrap()?.vertex_count(), 3);
    /// assert_eq!(reader.first_vertex(), 0);
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    #[must_use]
    pub fn first_vertex(&self) -> usize {
        self.first_vertex
    }

    /// The warnings about the latest graph, at most one of each kind.
    #[must_use]
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Passes over the titles and comments, and reads the graph in the form that they lead up to.
    fn read(&mut self) -> Result<Option<GraphColoring>, Error> {
        let (mut damaged_edge, mut banner) = (None, None);
        let (mut heading, mut foreign) = (None::<Heading>, Foreign::default());
        while let Some(line) = self.lines.next()? {
            let kind = kind(line.text);
            let names = Heading::new(line).filter(|new| {
                !matches!(kind, Kind::Pair) && heading.as_ref().is_none_or(|old| new.replaces(old))
            });
            let is_header = names.as_ref().is_some_and(Heading::names_vertices);
            let is_skipped = is_header || matches!(kind, Kind::Comment | Kind::Title);
            let above = heading.as_ref().filter(|_| !is_header && banner.is_none());
            let table = above.and_then(|heading| Some((heading, heading.columns(line)?)));
            if table.is_none() && !matches!(kind, Kind::Pair) {
                foreign.see(line);
            }
            if table.is_none() && is_skipped {
                if matches!(kind, Kind::Title) {
                    damaged_edge = damaged_edge.or_else(|| edge_list::damage_in(line));
                }
                banner = banner.or_else(|| matrix_market::banner(line));
                heading = names.or(heading);
                continue;
            }
            self.start = line.number;
            self.warnings.clear();
            return match (table, kind, banner) {
                (Some((heading, columns)), ..) => {
                    self.lines.put_back();
                    foreign.judge(self.read_table(heading, columns))
                }
                (_, Kind::Header, _) => header(line).and_then(|header| self.read_edges(header)),
                (_, _, Some(banner)) => banner
                    .and_then(|()| matrix_market::size(line))
                    .and_then(|size| self.read_entries(size)),
                (_, Kind::Pair, _) => match damaged_edge {
                    Some(error) => Err(foreign.refusal().unwrap_or(error)),
                    None => {
                        let doubt = heading.and_then(|heading| heading.doubt(line));
                        self.lines.put_back();
                        foreign.judge(self.read_edge_list(doubt))
                    }
                },
                _ => {
                    let is_numbers =
                        content(line.text).all(|(_, word)| word.parse::<f64>().is_ok());
                    let doubt =
                        heading.filter(|_| is_numbers).and_then(|heading| heading.doubt(line));
                    let error = doubt.unwrap_or_else(|| no_graph(line));
                    while foreign.may_be_tgf()
                        && let Ok(Some(line)) = self.lines.next()
                    {
                        foreign.see(line);
                    }
                    Err(foreign.refusal().unwrap_or(error))
                }
            }
            .map(Some);
        }
        let no_rows = heading.filter(Heading::names_vertices).map(|heading| {
            let message = "no edge follows the header; vertices are whole numbers from 0 or 1";
            Error::new(ErrorKind::Empty, message).at(heading.line, 1)
        });
        foreign.refusal().or(no_rows).map_or(Ok(None), Err)
    }

    fn read_edges(&mut self, (mut graph, declared): Header) -> Result<GraphColoring, Error> {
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
                Kind::Pair | Kind::Unknown => {
                    return Err(line.error(0, ErrorKind::Malformed, EXPECTED_EDGE));
                }
                Kind::Edge => {
                    // Among the edges, a line of words is a damaged edge.
                    if let Some(title) = title {
                        return Err(Error::new(ErrorKind::Malformed, EXPECTED_EDGE).at(title, 1));
                    }
                    let (a, b, weighted) = edge(line, &graph)?;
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
        Ok(graph)
    }
}

/// The error for a line that starts no graph.
fn no_graph(line: Line<'_>) -> Error {
    let mut message = format!("{EXPECTED_HEADER}, or an edge as two vertex numbers");
    let is_number = |word: &str| word.trim_end_matches(':').parse::<f64>().is_ok();
    if content(line.text).skip(1).all(|(_, word)| is_number(word) || word == ":" || word == "->")
        && !matches!(kind(line.text), Kind::Edge | Kind::VertexWeight)
    {
        message = format!("{message}; {}", edge_list::NO_ADJACENCY);
    }
    line.error(0, ErrorKind::Malformed, message)
}

/// The words before any comment.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    words(text).take_while(|(_, word)| !word.starts_with(['#', '%']) && !word.starts_with("//"))
}

fn kind(text: &str) -> Kind {
    let mut words = content(text).map(|(_, word)| word);
    let Some(first) = words.next() else {
        let is_damaged = text.starts_with('#') && is_error_cell(text, 0);
        return if is_damaged { Kind::Title } else { Kind::Comment };
    };
    match first {
        "e" | "E" => Kind::Edge,
        "p" | "P" => Kind::Header,
        "n" | "N" => Kind::VertexWeight,
        "c" | "C" => Kind::Comment,
        _ if is_descriptor(first, words.clone()) => Kind::Comment,
        _ if integer(first).and(words.clone().next().and_then(integer)).is_some() => Kind::Pair,
        _ if words.clone().count() == 2 && words.all(|word| integer(word).is_some()) => {
            Kind::Unknown
        }
        _ if first.starts_with('c') || !text.contains(char::is_alphanumeric) => Kind::Comment,
        _ if text.trim_start().starts_with('[') => Kind::Comment,
        _ if text.chars().filter(|character| character.is_alphabetic()).count() >= 2 => Kind::Title,
        _ => Kind::Unknown,
    }
}

/// DIMACS lets a file say how its graph was made: `d` has the dimension and the metric, `v` a
/// vertex's coordinates, and `x` a parameter and its value.
fn is_descriptor<'a>(first: &str, mut rest: impl Iterator<Item = &'a str>) -> bool {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    match first {
        "d" | "D" => rest.next().is_some_and(is_number) && !rest.any(is_number),
        "v" | "V" => rest.all(is_number),
        "x" | "X" => rest.next().is_some_and(|name| !is_number(name)) && rest.all(is_number),
        _ => false,
    }
}

fn header(line: Line<'_>) -> Result<Header, Error> {
    let mut words = content(line.text).skip(1).peekable();
    let is_format = |word: &str| {
        ["edge", "edges", "col"].iter().any(|format| word.eq_ignore_ascii_case(format))
    };
    words.next_if(|(_, word)| is_format(word));
    if let Some(&(offset, word)) = words.peek()
        && let Some(name) = foreign::of_problem(word)
    {
        let message = format!("this is {name}, which is not read; {EXPECTED_HEADER}");
        return Err(line.error(offset, ErrorKind::Malformed, message));
    }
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
fn edge(line: Line<'_>, graph: &GraphColoring) -> Result<(usize, usize, bool), Error> {
    let mut words = content(line.text).skip(1);
    let refuse = |offset| line.error(offset, ErrorKind::Malformed, EXPECTED_EDGE);
    let mut vertex = || vertex_from_one(line, words.next(), graph, EXPECTED_EDGE);
    let (a, b) = (vertex()?, vertex()?);
    match (words.next(), words.next()) {
        (None, _) => Ok((a, b, false)),
        (Some((_, weight)), None) if weight.parse::<f64>().is_ok() => Ok((a, b, true)),
        (Some((offset, _)), _) => Err(refuse(offset)),
    }
}

/// The vertex, from 0, that a word numbers from 1. `expected` is the error for any other word.
fn vertex_from_one(
    line: Line<'_>,
    word: Option<(usize, &str)>,
    graph: &GraphColoring,
    expected: &str,
) -> Result<usize, Error> {
    let refuse = |offset| line.error(offset, ErrorKind::Malformed, expected);
    let (offset, word) = word.ok_or_else(|| refuse(line.text.len()))?;
    let (vertex, count) = (integer(word).ok_or_else(|| refuse(offset))?, graph.vertex_count);
    if !(1..=count).contains(&vertex) {
        let message =
            format!("vertex {} is out of range: vertices count from 1 to {count}", quoted(word));
        return Err(line.error(offset, ErrorKind::OutOfRange, message));
    }
    Ok(vertex - 1)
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
