//! The problems, as a command line for each side.

use std::fs;
use std::path::Path;

use arcwise::models::SudokuPlus;
use fastrand::Rng;

use crate::common::report::with_commas;
use crate::common::{Fault, instances};
use crate::data;
use crate::plain::{self, RandomTables};
use crate::programs::{Ours, Setting, scratch};

pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) ours: Ours,
    pub(crate) theirs: Vec<String>,
    /// Gecode gets the fastest of these.
    pub(crate) settings: &'static [Setting],
}

/// With less, Gecode takes minutes on the 16x16 grids.
const FOR_GRIDS: &[Setting] = &[("dom", "afc"), ("dom", "mrv")];
const FOR_COUNTS: &[Setting] = &[("val", "mrv"), ("val", "afc"), ("bnd", "mrv"), ("dom", "mrv")];
const FOR_RULERS: &[Setting] = &[("bnd", "input"), ("val", "input"), ("dom", "input")];
/// Tables and disequalities have no levels.
const FOR_PLAIN_MODELS: &[Setting] = &[("val", "afc"), ("val", "mrv")];

fn words<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(String::from).into()
}

/// Saves an input for both sides, and returns its path.
fn saved(name: &str, text: &str) -> Result<String, Fault> {
    let path = scratch(&format!("{name}.txt"));
    fs::write(&path, text)?;
    Ok(path.to_str().ok_or("the build folder's path is not UTF-8")?.into())
}

/// The problems that the examples state.
pub(crate) fn suite(folder: &Path) -> Result<Vec<Row>, Fault> {
    let puzzles = |name, example, kind, file: String| Row {
        name,
        ours: Ours::Solving(words([example, &file, "--line"])),
        theirs: words([kind, &file]),
        settings: FOR_GRIDS,
    };
    let mut rows = Vec::new();
    for (name, ..) in data::SETS {
        let (text, count) = data::load(folder, name)?;
        let title = format!("Sudoku, {name}: {} puzzles", with_commas(count as u64));
        rows.push(puzzles(title, "sudoku", "sudoku", saved(name, &text)?));
    }
    let blank = SudokuPlus::new(9, instances::colors(7))?;
    let generated = instances::sudoku_plus(&blank, 1000, 0.2, &mut Rng::with_seed(1))?;
    let file =
        saved("plus", &generated.iter().map(|grid| format!("{grid}\n\n")).collect::<String>())?;
    rows.push(puzzles(
        "Sudoku+, 9x9 in 7 colors: 1,000 puzzles".into(),
        "sudoku_plus",
        "plus",
        file,
    ));

    let count = |name: &str, example, kind, size| Row {
        name: name.into(),
        ours: Ours::Example(words([example, size, "--count"])),
        theirs: words([kind, size, "--limit", "0"]),
        settings: FOR_COUNTS,
    };
    rows.push(count("13 queens: all solutions", "queens", "queens", "13"));
    rows.push(count("Magic squares of side 4: all", "magic_square", "magic", "4"));
    rows.push(Row {
        name: "Golomb ruler of 10 marks: the shortest".into(),
        ours: Ours::Example(words(["golomb", "10", "--line"])),
        theirs: words(["golomb", "10"]),
        settings: FOR_RULERS,
    });
    Ok(rows)
}

/// Random tables and graphs. All solutions are counted, so that neither side can be lucky.
pub(crate) fn plain_models() -> Result<Vec<Row>, Fault> {
    let mut rows = Vec::new();
    for (variables, values, tables, arity, allowed) in
        [(30, 16, 230, 2, 179), (24, 10, 70, 3, 450), (16, 8, 40, 4, 1800), (20, 10, 16, 5, 5000)]
    {
        let shape = RandomTables { variables, values, tables, arity, rows: allowed };
        let file = saved(&format!("tables-{arity}"), &shape.text(&mut Rng::with_seed(1)))?;
        rows.push(Row {
            name: format!(
                "{tables} tables of arity {arity} and {} rows",
                with_commas(allowed as u64)
            ),
            ours: Ours::Plain(words([plain::TABLES, &file])),
            theirs: words(["tables", &file, "--limit", "0"]),
            settings: FOR_PLAIN_MODELS,
        });
    }
    for (vertices, edges, colors) in [(130, 590, "4"), (90, 620, "5"), (50, 450, "6")] {
        let graph = instances::graph(vertices, edges, None, &mut Rng::with_seed(1))?;
        let file = saved(&format!("graph-{vertices}"), &graph.to_string())?;
        rows.push(Row {
            name: format!("{colors}-coloring {vertices} vertices with {edges} edges"),
            ours: Ours::Plain(words([plain::COLORING, &file, colors])),
            theirs: words(["coloring", &file, colors, "--limit", "0"]),
            settings: FOR_PLAIN_MODELS,
        });
    }
    Ok(rows)
}
