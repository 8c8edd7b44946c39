//! Graphs in formats other than DIMACS and lists of edges.

use arcwise::models::GraphColoring;
use arcwise::models::coloring::{Reader, Warning};

const METIS_CYCLE: &str = "5 5\n2 5\n1 3\n2 4\n3 5\n1 4";
const BANNER: &str = "%%MatrixMarket matrix coordinate";

#[track_caller]
fn cause(text: &str) -> String {
    text.parse::<GraphColoring>().expect_err(text).to_string()
}

#[track_caller]
fn assert_graph(text: &str, vertices: usize, edges: &[(usize, usize)]) {
    let expected = GraphColoring::new(vertices, edges.iter().copied()).unwrap();
    assert_eq!(text.parse::<GraphColoring>().expect(text), expected, "{text}");
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, name) in [
        ("4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3", "METIS"),
        ("% isolated\n4 2\n\n3\n% a note\n2 4\n3", "METIS"),
        ("3 2 1\n2 5\n1 5 3 7\n2 7", "METIS"),
        ("4 4 10\n9 2 4\n9 1 3\n9 2 4\n9 1 3", "METIS"),
        ("0 1 1 0\n1 0 0 1\n1 0 0 1\n0 1 1 0", "adjacency matrix"),
        ("A,B,C,D\n0,1,1,0\n1,0,0,1\n1,0,0,1\n0,1,1,0", "adjacency matrix"),
        ("2\n0 1\n1 0", "adjacency matrix"),
        ("1: 2 3\n2: 1\n3: 1", "adjacency list"),
        ("0 1 2\n1 2\n2", "adjacency list"),
        ("*Vertices 3\n*Edges\n1 2", "Pajek"),
        ("graph [\n node [\n id 1\n ]\n]", "GML"),
        ("<?xml version=\"1.0\"?>\n<graphml>\n</graphml>", "GraphML"),
        ("graph G {\n 1 -- 2;\n}", "DOT"),
        ("graph\n{\n a -- b\n}", "DOT"),
        ("LEDA.GRAPH\nvoid\nvoid\n-1\n3", "LEDA"),
        ("D?{", "graph6"),
        ("1 A\n2 B\n#\n1 2", "TGF"),
        ("1 First node\n2 Second node\n3 Third node\n#\n1 2", "TGF"),
        ("p tw 3 2\n1 2\n2 3", "PACE"),
        ("dl n=5\nformat=edgelist1\ndata:\n1 2", "UCINET"),
        ("NODE_COORD_SECTION\n1 565 575\n2 25 185", "TSPLIB"),
        ("% bip unweighted\n1 1\n1 2", "KONECT"),
        ("%%MatrixMarket matrix array real general\n1 1\n0", "Matrix Market"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 1.0", "not square"),
        ("3 3 2\n2 1\n3 1", "Matrix Market"),
    ] {
        assert!(cause(text).contains(name), "{text}: {}", cause(text));
    }
}

#[test]
fn a_file_that_reads_two_ways_is_refused_with_a_remedy_that_works() {
    assert!(cause(METIS_CYCLE).contains("METIS") && cause(METIS_CYCLE).contains("`source target`"));
    let named = METIS_CYCLE.replace("5 5", "source target");
    assert_graph(&named, 5, &[(1, 4), (0, 2), (1, 3), (2, 4), (0, 3)]);
    for (text, name, vertices, edges) in [
        ("0 1 1\n1 0 1\n1 1 0", "adjacency matrix", 2, &[(0, 1)][..]),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3", "adjacency list", 4, &[(0, 1), (1, 2), (0, 3)]),
    ] {
        assert!(cause(text).contains(name) && cause(text).contains("`source target weight`"));
        assert_graph(&format!("source target weight\n{text}"), vertices, edges);
    }
}

#[test]
fn a_likeness_that_changes_nothing_is_no_obstacle() {
    for text in ["3 3\n2 3\n1 3\n1 2", "1 2 3\n2 3 1\n3 1 2", "Graph [draft]\n1 2\n2 3\n3 1"] {
        assert_graph(text, 3, &[(0, 1), (1, 2), (0, 2)]);
    }
    for text in ["0 1\n1 0", "1 First node\n2 Second node\n#\n1 2", "graph {\np edge 2 1\ne 1 2"] {
        assert_graph(text, 2, &[(0, 1)]);
    }
}

#[test]
fn the_entries_of_a_sparse_matrix_are_edges() {
    for rest in [
        "pattern symmetric\n4 4 2\n2 1\n3 2",
        "real general\n% a note\n4 4 4\n1 2 -1e3\n2 1 1\n2 3 .5\n4 4 2",
        "complex hermitian\n4 4 2\n2 1 0 1\n3 2 1 0",
    ] {
        assert_graph(&format!("{BANNER} {rest}"), 4, &[(0, 1), (1, 2)]);
    }
    assert!(cause(&format!("{BANNER} pattern general\n2 2 1\n1 3")).contains("out of range"));
    assert!(cause(&format!("{BANNER} real general\n99999999 99999999 1")).contains("limit"));
    let short = format!("{BANNER} pattern symmetric\n3 3 3\n2 1");
    let mut reader = Reader::new(short.as_bytes());
    assert_eq!(reader.next().unwrap().unwrap().edge_count(), 1);
    assert!(matches!(reader.warnings(), [Warning::EdgeCount { declared: 3, listed: 1, .. }]));
}
