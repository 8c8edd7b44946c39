//! Reading and checking graphs.

use arcwise::models::ErrorKind::*;
use arcwise::models::GraphColoring;
use arcwise::models::coloring::{Reader, Warning};

use crate::support::refusal;

fn read(text: &str) -> (GraphColoring, Vec<Warning>) {
    let mut reader = Reader::new(text.as_bytes());
    (reader.next().unwrap().unwrap(), reader.warnings().to_vec())
}

fn path() -> GraphColoring {
    GraphColoring::new(4, [(2, 1), (0, 1), (1, 0)]).unwrap()
}

#[test]
fn real_habits_are_read_without_a_warning() {
    for text in [
        "c a path, and one isolated vertex\np edge 4 2\ne 1 2\ne 2 3\n",
        "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2",
        "p edge 4 4\ne 1 2\ne 2 3",
        "p edge 4 2\nd 2 L2\nv 0.1 0.2\nv 3 4\nx MINLENGTH 5\ne 1 2\ne 2 3",
        "Graph 1\r\nP COL 4 2\r\n\r\nE\t2\t3 # note\r\nc----\r\ne,1,2,\r\nEnd",
    ] {
        assert_eq!(read(text), (path(), vec![]));
    }
}

#[test]
fn oddities_are_warnings() {
    let (graph, warnings) = read("p edge 4 9\ne 1 2 7\ne 3 3\ne 2 3\ne 4 4\nn 1 5");
    assert_eq!(graph, path());
    assert!(matches!(
        warnings[..],
        [
            Warning::EdgeCount { line: 1, declared: 9, listed: 4, .. },
            Warning::SelfLoops { line: 3, count: 2, .. },
            Warning::Weights { line: 2, .. },
        ]
    ));
}

#[test]
fn a_list_of_edges_needs_no_header() {
    let triangle = GraphColoring::new(3, [(0, 1), (1, 2), (2, 0)]).unwrap();
    for text in
        ["0 1\n1 2\n2 0", "# from 1\nsource,target\n1,2\n2,3\n3,1", "0 1 {}\n1 2 {}\n2 0 {}"]
    {
        assert_eq!(read(text), (triangle.clone(), vec![]));
    }
    let (graph, warnings) = read("0 1 0.5\n1 1 2\n1 2 1\n0 2 1");
    assert_eq!(graph, triangle);
    assert!(matches!(
        warnings[..],
        [Warning::SelfLoops { line: 2, count: 1, .. }, Warning::Weights { line: 1, .. }]
    ));
    for text in ["4 2\n1 2\n2 3", "4 2\n0 1\n1 2"] {
        let (graph, warnings) = read(text);
        assert_eq!(graph, path());
        assert!(matches!(warnings[..], [Warning::Counts { line: 1, .. }]));
    }
}

#[test]
fn each_header_starts_a_graph() {
    let text = "p edge 1 1\ne 1 1\nSecond\np edge 4 2\ne 1 2\ne 2 3";
    let mut reader = Reader::new(text.as_bytes());
    assert_eq!(reader.nth(1).unwrap().unwrap(), path());
    assert_eq!((reader.line(), reader.warnings()), (4, &[][..]));
}

#[test]
fn damage_is_refused_where_it_is() {
    for (text, expected) in [
        ("c nothing", (Empty, 1, 1)),
        ("e 1 2", (Malformed, 1, 1)),
        ("0 1\n1 b", (Malformed, 2, 3)),
        ("NaN,2\n2,3", (Malformed, 1, 1)),
        ("#DIV/0!,2\n2,3", (Malformed, 1, 1)),
        ("1,2\n#N/A,3\n2,3", (Malformed, 2, 1)),
        ("0 1\n2", (Malformed, 2, 2)),
        ("0 1\np edge 2 0", (Malformed, 2, 1)),
        ("3 3 1\n1 2", (Malformed, 2, 1)),
        ("0 1 1 0\n1 0 0 1", (Malformed, 1, 7)),
        ("0 99999999999", (TooLarge, 1, 3)),
        ("p cnf 3 1", (Malformed, 1, 3)),
        ("p edge 1000000000 0", (TooLarge, 1, 8)),
        ("p edge 3 1\ne 0 1", (OutOfRange, 2, 3)),
        ("p edge 3 1\ne 1 4", (OutOfRange, 2, 5)),
        ("p edge 3 1\ne 1", (Malformed, 2, 4)),
        ("p edge 3 1\ne 1 2 e 2 3", (Malformed, 2, 7)),
        ("p edge 3 1\n1 2", (Malformed, 2, 1)),
        ("p edge 3 1\nee 1 2", (Malformed, 2, 1)),
        ("p edge 3 2\nx one two\ne 1 2", (Malformed, 2, 1)),
    ] {
        assert_eq!(refusal(Reader::new(text.as_bytes())), expected, "{text}");
    }
}

#[test]
fn graphs_and_colorings_are_checked() {
    assert_eq!(GraphColoring::new(2, [(0, 2)]).unwrap_err().kind(), OutOfRange);
    assert_eq!(GraphColoring::new(2, [(1, 1)]).unwrap_err().kind(), Repeated);
    assert!(path().has_edge(2, 1) && !path().has_edge(0, 2));
    assert!(path().is_solved_by(&[1, 2, 1, 1]));
    assert!(!path().is_solved_by(&[1, 2, 2, 1]));
    assert!(!path().is_solved_by(&[1, 2, 1]));
}
