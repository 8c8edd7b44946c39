//! Lists of edges under a header that names the columns.

use arcwise::models::coloring::{Reader, Warning};
use arcwise::models::{Error, GraphColoring};

/// A triangle on 1, 2 and 4. In `row`, `A` and `B` are the vertices and `N` counts from 1.
fn table(header: &str, row: &str) -> String {
    let row = |(n, a, b)| row.replace('N', n).replace('A', a).replace('B', b);
    format!("{header}\n{}", [("1", "1", "2"), ("2", "2", "4"), ("3", "4", "1")].map(row).join("\n"))
}

#[track_caller]
fn assert_triangles(tables: &[(&str, &str)]) {
    let triangle = GraphColoring::new(4, [(0, 1), (1, 3), (3, 0)]).unwrap();
    for (header, row) in tables {
        let read = table(header, row).parse().map_err(|error: Error| error.to_string());
        assert_eq!(read, Ok(triangle.clone()), "{header}");
    }
}

#[test]
fn the_named_columns_hold_the_vertices() {
    assert_triangles(&[
        (",source,target", "N,A,B"),
        ("id,source,target", "N,A,B"),
        ("\tsrc\tdst", "N\tA\tB"),
        ("TO;Weight;FROM", "A;0,5;B"),
        ("weight u v", "7 A B"),
        ("id node 1 node 2", "N A B"),
        ("cost,node_a,node_b", "7,A,B"),
        ("id,gene1,gene2", "N,A,B"),
        ("#,from,to", "N,A,B"),
        ("e,u,v", "eN,A,B"),
        ("# id source target", "N A B"),
        ("Roads\nyear,FromNodeId,ToNodeId\n# a note", "2020,A,B"),
        ("label,u,v", "cable,A,B"),
        ("label,source,target", "\"road 7, \"\"north\"\"\",A,B"),
        ("| id | from | to |\n|--|--|--|", "| N | A | B |"),
    ]);
}

#[test]
fn the_exports_of_r_pandas_and_gephi_are_read() {
    assert_triangles(&[
        ("\"\",\"from\",\"to\"", "\"N\",A,B"),
        ("\"\",\"V1\",\"V2\"", "\"N\",A,B"),
        ("\"from\" \"to\"", "\"N\" A B"),
        ("   source  target", "N       A       B"),
        ("Source,Target,Type,Id,Label,timeset,Weight", "A,B,Undirected,N,,,1.0"),
    ]);
}

#[test]
fn titles_and_plain_headers_leave_the_first_two_columns() {
    assert_triangles(&[
        ("Roads from Bonn to Ulm", "A B 7"),
        ("No self loops", "A B 7"),
        ("# edges from to", "A B 7"),
        ("person,friend", "A,B"),
        ("person,friend,weight", "A,B,7"),
        ("a,b,c", "A,B,0.5"),
        ("person,friend,since", "A,B,2019"),
        ("source,target", "A B"),
        ("source,target", "A,B,0.5"),
        ("source,target", "A,B # one, two"),
        ("source target", "A B # one, two"),
        ("source\t\ttarget", "A\tB"),
        ("source,target,weight", "A,B"),
    ]);
    let dimacs = "source,target\np edge 3 1\ne 1 2".parse::<GraphColoring>().unwrap();
    assert_eq!(dimacs, GraphColoring::new(3, [(0, 1)]).unwrap());
}

#[test]
fn a_row_under_a_header_is_never_taken_for_counts() {
    let mut reader = Reader::new("w,u,v\n5,3,2\n5,1,2\n5,2,2".as_bytes());
    assert_eq!(reader.next().unwrap().unwrap(), GraphColoring::new(3, [(2, 1), (0, 1)]).unwrap());
    assert!(matches!(
        reader.warnings(),
        [Warning::SelfLoops { line: 4, count: 1, .. }, Warning::Weights { line: 2, .. }]
    ));
    assert_eq!("u v\n4 2\n1 2\n2 3".parse::<GraphColoring>().unwrap().edge_count(), 3);
}

#[test]
fn an_unclear_header_or_row_is_refused() {
    const UNCLEAR: &str = "name them `source` and `target`";
    for (header, row, line, cause) in [
        ("id,foo,bar", "N,A,B", 1, UNCLEAR),
        ("id foo bar", "N A B", 1, UNCLEAR),
        (",foo,bar", "N,A,B", 1, UNCLEAR),
        ("w,foo,bar", "0.5,A,B", 1, UNCLEAR),
        ("source,weight", "A,B", 1, UNCLEAR),
        ("source,target,u,v", "A,B,7,8", 1, UNCLEAR),
        ("from to", "N A B", 1, "name all three"),
        ("id,source,target", "N,,B", 2, "a vertex is missing"),
        ("source,target", "xA,xB", 2, "`x1` is not a vertex"),
        ("source,target", "A.0,B.0", 2, "`1.0` is not a vertex"),
        ("source target", "alice bob", 1, "vertices are whole numbers"),
        ("source,target", "#DIV/0!,B", 2, "`#DIV/0!` is not a vertex"),
        (",source", "N,A", 1, UNCLEAR),
        ("id,u,v", "Total,A,B", 2, "a row of totals"),
        ("label,u,v", "cable,north,A,B", 2, "the row has 4 cells"),
        ("label,u,v", "road,7,A,B", 2, "the row has 4 cells"),
        ("color,u,v", "#ff0000,A,B", 2, "a row or a comment"),
    ] {
        let error = table(header, row).parse::<GraphColoring>().unwrap_err();
        assert!(error.message().contains(cause), "{header}: {error}");
        assert_eq!(error.line(), Some(line), "{header}");
    }
}
