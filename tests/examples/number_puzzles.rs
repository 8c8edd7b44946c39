use std::collections::HashSet;

use crate::support::run;

#[test]
fn queens_have_the_known_counts() {
    for (n, count) in [(1, "1"), (3, "0"), (6, "4"), (8, "92")] {
        run(&format!("queens {n} --count")).exits(0).prints(&[count]);
    }
    run("queens 3").exits(1).prints(&["Unsolvable CSP"]);
}

#[test]
fn no_queen_attacks_another() {
    run("queens 4 --variables input").prints(&[". Q . .", ". . . Q", "Q . . .", ". . Q ."]);
    let columns = run("queens 70 --line").exits(0).numbers();
    assert!(columns.iter().all(|column| (1..=70).contains(column)));
    for slope in [-1, 0, 1] {
        let lines = columns.iter().zip(0..).map(|(&column, row)| column as i64 + slope * row);
        assert_eq!(lines.collect::<HashSet<_>>().len(), 70);
    }
}

#[test]
fn magic_squares_are_counted_with_all_their_symmetries() {
    for (n, count) in [(1, "1"), (2, "0"), (3, "8")] {
        run(&format!("magic_square {n} --count")).exits(0).prints(&[count]);
    }
}

#[test]
fn a_magic_square_has_one_sum() {
    let cells = run("magic_square 4 --line").exits(0).numbers();
    assert_eq!(cells.iter().copied().collect::<HashSet<_>>(), (1..=16).collect());
    let lines = (0..4).flat_map(|line| [(4 * line, 1), (line, 4)]).chain([(0, 5), (3, 3)]);
    for (first, step) in lines {
        assert_eq!(cells[first..].iter().step_by(step).take(4).sum::<usize>(), 34);
    }
    assert_eq!(run("magic_square 4").numbers(), cells);
}

#[test]
fn golomb_finds_the_shortest_rulers() {
    for (marks, ruler) in [(1, "0"), (2, "0 1"), (4, "0 1 4 6"), (8, "0 1 4 9 15 22 32 34")] {
        run(&format!("golomb {marks} --line")).exits(0).prints(&[ruler]);
    }
    run("golomb 4").prints(&["Length 6: 0 1 4 6", "||--|-|"]).says("Proved: no ruler is shorter.");
    run("golomb 7 --count").exits(0).prints(&["5"]);
}

#[test]
fn a_ruler_that_is_not_proved_is_undecided() {
    run("golomb 16 --timeout 1")
        .exits(3)
        .shows("Length ")
        .shows("may be a better solution")
        .shows("No ruler is shorter than ");
}
