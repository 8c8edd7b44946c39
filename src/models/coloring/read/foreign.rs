//! Recognizes other graph formats by their opening lines, so that a refusal can name them.

use crate::models::coloring::GraphColoring;
use crate::models::text::{Line, integer, words};
use crate::models::{Error, ErrorKind};

pub(super) const NOT_READ: &str = "which is not read; convert it to DIMACS or to a list of edges";

/// What the lines before the first edge show of another format.
#[derive(Debug, Default)]
pub(super) struct Foreign {
    /// The name of the format, and the line that shows it.
    found: Option<(&'static str, usize)>,
    /// The vertices that the format declares, which a list of edges may lose.
    vertices: Option<usize>,
    /// Whether the pairs of numbers that follow are no edges of one graph.
    has_other_pairs: bool,
    /// The lines that start with a number, as the nodes of TGF do.
    numbered: usize,
    lines: usize,
}

impl Foreign {
    pub(super) fn see(&mut self, line: Line<'_>) {
        let text = line.text.trim();
        if text.is_empty() {
            return;
        }
        self.lines += 1;
        let lower = text.to_ascii_lowercase();
        let packed = lower.replace([' ', '\t'], "");
        let first = words(&lower).next().map_or("", |(_, word)| word);
        let starts = |starts: &[&str]| starts.iter().any(|start| packed.starts_with(start));
        self.numbered += usize::from(integer(first).is_some());
        let name = if first == "*vertices" {
            "a Pajek network"
        } else if first == "leda.graph" {
            "a LEDA graph"
        } else if lower.contains("<graphml") {
            "GraphML"
        } else if lower.contains("<gexf") {
            "GEXF"
        } else if starts(&["graph[", "node["]) || (packed == "graph" && self.lines <= 3) {
            "GML"
        } else if ["graph", "digraph", "strict"].contains(&first) && text.contains('{') {
            "a Graphviz DOT graph"
        } else if packed == "{" && self.found.is_some_and(|(name, _)| name == "GML") {
            self.found = None;
            "a Graphviz DOT graph"
        } else if starts(&["{\"", "\"nodes\":", "\"edges\":", "\"links\":"]) {
            "JSON"
        } else if first.contains("e+") && words(text).all(|(_, word)| word.parse::<f64>().is_ok()) {
            "a matrix of floating-point numbers"
        } else if starts(&["nodedef>"]) {
            "a GDF graph"
        } else if starts(&["(tlp"]) {
            "a Tulip graph"
        } else if starts(&["edge_data_section", "edge_weight_section", "node_coord_section"]) {
            self.has_other_pairs |= !starts(&["edge_data"]);
            "a TSPLIB instance"
        } else if lower.starts_with("% bip ") {
            self.has_other_pairs = true;
            "a bipartite KONECT network"
        } else if first == "dl" && (packed == "dl" || starts(&["dln", "dl,n"])) {
            "a UCINET DL file"
        } else if text == "#" && self.numbered > 0 && self.numbered + 1 == self.lines {
            self.vertices = Some(self.numbered);
            "TGF (Trivial Graph Format)"
        } else if starts(&[">>graph6", ">>sparse6", ">>digraph6"])
            || (self.lines == 1 && is_graph6(text))
        {
            "graph6 or sparse6"
        } else {
            return self.see_ucinet(&packed);
        };
        self.found.get_or_insert((name, line.number));
        self.see_ucinet(&packed);
    }

    fn see_ucinet(&mut self, packed: &str) {
        if self.found.is_some_and(|(name, _)| name.contains("UCINET")) {
            let size = packed.split_once("n=").map(|(_, rest)| rest);
            let digits = size.and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
            self.vertices = self.vertices.or(digits.and_then(integer));
            self.has_other_pairs |=
                ["nodelist", "matrix", "edgelist2"].iter().any(|form| packed.contains(form));
        }
    }

    /// Whether the next line could be the one that shows TGF.
    pub(super) fn may_be_tgf(&self) -> bool {
        self.numbered == self.lines && self.lines <= GraphColoring::MAX_VERTICES
    }

    pub(super) fn refusal(&self) -> Option<Error> {
        let (name, line) = self.found?;
        let message = format!("this looks like {name}, {NOT_READ}");
        Some(Error::new(ErrorKind::Malformed, message).at(line, 1))
    }

    /// Judges what came of reading the rest as a list of edges. What looks like another format may
    /// be a mere title, so a list stands unless that format says that it is another graph.
    pub(super) fn judge(&self, read: Result<GraphColoring, Error>) -> Result<GraphColoring, Error> {
        let is_other =
            |vertices| read.as_ref().map(|graph| graph.vertex_count).ok() != Some(vertices);
        let is_refused = self.has_other_pairs || self.vertices.is_some_and(is_other);
        self.refusal().filter(|_| is_refused).map_or(read, Err)
    }
}

/// Whether a line has the characters of graph6 and the length that its first one calls for.
fn is_graph6(text: &str) -> bool {
    let is_data = |bytes: &[u8]| bytes.iter().all(|byte| (b'?'..=b'~').contains(byte));
    match text.as_bytes() {
        [b':' | b'&' | b'~', rest @ ..] => rest.len() > 1 && is_data(rest),
        bytes @ [size, rest @ ..] if is_data(bytes) => {
            let vertices = usize::from(size - b'?');
            vertices > 1 && rest.len() == (vertices * (vertices - 1) / 2).div_ceil(6)
        }
        _ => false,
    }
}

/// The format of a `p` line that names another problem than coloring.
pub(super) fn of_problem(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "tw" | "td" | "tdp" | "ds" | "cep" | "tww" | "ocr" => "a PACE graph",
        "sp" => "a DIMACS shortest-path network",
        "max" | "min" | "asn" => "a DIMACS flow network",
        "cnf" | "wcnf" => "a DIMACS CNF formula",
        _ => return None,
    })
}
