//! The default search filters overlapping permutations together, in a different layout for each
//! size. Each must agree with the same model filtered one constraint at a time.

use arcwise::order::Random;
use arcwise::{Count, Solver, Strength, Var, Variables};

/// Rows, columns and, unless they are one cell high, boxes.
fn units(cells: &[Var], height: usize, width: usize) -> Vec<Vec<Var>> {
    let side = height * width;
    let unit = |cell: &dyn Fn(usize) -> usize| (0..side).map(|place| cells[cell(place)]).collect();
    let mut units = Vec::new();
    for n in 0..side {
        units.extend([unit(&|i| n * side + i), unit(&|i| i * side + n)]);
        let corner = n / height * height * side + n % height * width;
        units.extend((height > 1).then(|| unit(&|i| corner + i / width * side + i % width)));
    }
    units
}

#[test]
fn every_size_counts_as_plain_elimination_does() {
    let shapes = [
        (1, 3),
        (2, 2),
        (1, 7),
        (2, 3),
        (3, 3),
        (3, 4),
        (1, 13),
        (4, 4),
        (4, 5),
        (1, 24),
        (5, 5),
        (1, 32),
    ];
    let mut most_solutions = 0;
    for (height, width) in shapes {
        let side = height * width;
        let mut variables = Variables::new();
        let cells = variables.add_many(side * side, 1..=side);
        let units = units(&cells, height, width);
        let [together, apart] = [None, Some(Strength::Value)].map(|strength| {
            Solver::with_constraints(&variables, |rules| {
                for unit in &units {
                    let posted = rules.all_different(unit);
                    if let Some(strength) = strength {
                        posted.strength(strength);
                    }
                }
            })
            .unwrap()
        });
        for seed in 0..3 {
            let full = together
                .search()
                .value_order(Random)
                .seed(seed)
                .solve()
                .unwrap()
                .solution()
                .unwrap();
            // Blanking all of a few values leaves several solutions, scattered over the grid.
            let blanked = 2 + usize::from(side <= 20) + usize::from(side <= 9);
            let givens = || full.iter().filter(|(_, value)| **value > blanked);
            let count = together.search().givens(givens()).count().unwrap();
            assert_eq!(count, apart.search().givens(givens()).count().unwrap(), "{height}x{width}");
            assert!(matches!(count, Count::Exact(2..)), "{height}x{width}: {count:?}");
            most_solutions = count.found().max(most_solutions);
        }
    }
    assert!(most_solutions > 100);
}
