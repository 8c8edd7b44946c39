//! The `delivery` example.

use crate::support::{feed, run, scratch};

/// The stops lie on one road, at 2, 3, -4 and -5.
const ROAD: &str = "TYPE : CVRP\nDIMENSION : 5\nCAPACITY : 6\nEDGE_WEIGHT_TYPE : EUC_2D\n\
    NODE_COORD_SECTION\n1 0 0\n2 2 0\n3 3 0\n4 -4 0\n5 -5 0\n\
    DEMAND_SECTION\n1 0\n2 3\n3 3\n4 2\n5 4\nDEPOT_SECTION\n1\n-1\nEOF\n";

/// The windows force the order 2, 1, and leave no time for stop 3 on the same route.
const SOLOMON: &str = "three\n\nVEHICLE\nNUMBER CAPACITY\n 3 50\n\nCUSTOMER\n\
    CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n\n\
    0 0 0 0 0 100 0\n1 1 1 5 20 25 10\n2 2 2 5 0 5 10\n3 -3 0 5 20 22 10\n";

#[test]
fn the_town_is_proved_and_drawn() {
    let run =
        run("delivery --svg town.svg").exits(0).says("no plan with at most 3 vans is shorter");
    let stops =
        run.out.lines().filter_map(|line| line.split_once(": ")).flat_map(|it| it.1.split(' '));
    let mut stops: Vec<usize> = stops.map(|stop| stop.parse().unwrap()).collect();
    stops.sort_unstable();
    assert_eq!(stops, Vec::from_iter(1..=10));
    let picture = std::fs::read_to_string(scratch("town.svg")).unwrap();
    assert_eq!((picture.matches("<circle").count(), picture.matches("<g ").count()), (10, 3));
}

#[test]
fn each_form_of_a_file_has_its_shortest_routes() {
    let listed = |format: &str, numbers: &str| {
        ROAD.replace(
            "EUC_2D",
            &format!("EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{numbers}"),
        )
    };
    let forms = [
        ROAD.to_owned(),
        format!("\u{feff}{}", ROAD.replace('\n', "\t\r\n").replace("EOF", "").to_lowercase()),
        listed("LOWER_ROW", "2 3 1\n4 6 7 5 7 8 1"),
        listed("FULL_MATRIX", "0 2 3 4 5\n2 0 1 6 7\n3 1 0 7 8\n4 6 7 0 1\n5 7 8 1 0"),
    ];
    for form in forms {
        feed("delivery -", &form).exits(0).shows("Cost 16");
    }
    feed("delivery - --line", SOLOMON).exits(0).prints(&["11.6: 2 1 | 3"]);
}

#[test]
fn the_usual_flags_apply() {
    for flags in ["--inference forward --variables mrv", "--learning on --seed 3", "--timeout 60"] {
        feed(&format!("delivery - {flags}"), ROAD).exits(0).shows("Cost 16");
    }
    feed("delivery - --anneal", ROAD).exits(0).shows("Route #2");
    feed("delivery - --vans 1", ROAD)
        .exits(1)
        .shows("No plan with at most 1 van serves every stop.");
    feed("delivery - --timeout 0", ROAD).exits(3).shows("Undecided");
    feed("delivery - --count", ROAD).exits(2).says("does not apply to routes");
}

#[test]
fn a_bad_file_is_refused_with_its_line() {
    for (file, old, new, message) in [
        (ROAD, "3 3 0", "3 3", "line 8: expected a node's number and two coordinates, but found 2"),
        (ROAD, "3 3 0", "3 3 nan", "line 8: \"nan\" is not a number"),
        (ROAD, "3 3 0", "3 3 1e30", "line 8: 1e30 is beyond a billion"),
        (ROAD, "3 3 0\n", "", "line 8: expected node 3, but found 4"),
        (ROAD, "5 4\n", "", "line 11: DEMAND_SECTION has 4 rows, but DIMENSION is 5"),
        (ROAD, "5 4\n", "5 -4\n", "line 16: a demand must be a whole number"),
        (ROAD, "CAPACITY : 6\n", "", "the file ends without CAPACITY"),
        (ROAD, "CAPACITY : 6", "CAPACITY : 6\nDISTANCE : 9", "line 4: \"DISTANCE\" is no key"),
        (ROAD, "DIMENSION : 5", "DIMENSION : 99999999", "line 2: DIMENSION must be from 1 to"),
        (ROAD, "EUC_2D", "GEO", "line 4: the EDGE_WEIGHT_TYPE must be"),
        (ROAD, "1\n-1", "2\n-1", "line 18: node 1 must be the only depot"),
        (ROAD, "EOF", "EOF\nNAME : next", "line 20: there is more text after EOF"),
        (SOLOMON, "20 25", "25 20", "line 11: the time window closes at 20, before it opens at 25"),
        (SOLOMON, "20 22 10\n", "20", "line 13: expected a number, x, y, a demand"),
        (SOLOMON, "CUSTOMER\n", "", "line 7: expected the title CUSTOMER"),
        ("", "", "", "it is empty"),
    ] {
        feed("delivery -", &file.replace(old, new)).exits(2).says(message);
    }
}
