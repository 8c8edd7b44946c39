//! The public puzzle sets, which the reader downloads.

use std::fmt::Write;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use arcwise::models::sudoku::Reader;

use crate::common::Fault;

const TDOKU_SETS: &str = "https://raw.githubusercontent.com/balmerdx/sudoku_pytorch/772077fccc4d4b45f3783f4e11ec176ba83f6bb9/data";
const SUDAKU_SETS: &str = "https://raw.githubusercontent.com/theoden8/sudaku/e996f26ebb1b521045e92b75c9ffab822f56418f/assets";

/// Each set's name, and the folder and the name of its download.
pub(crate) const SETS: [(&str, &str, &str); 4] = [
    ("17clue", TDOKU_SETS, "puzzles2_17_clue"),
    ("top1465", TDOKU_SETS, "puzzles3_magictour_top1465"),
    ("hardest375", TDOKU_SETS, "puzzles6_forum_hardest_1106"),
    ("top44", SUDAKU_SETS, "top44"),
];

pub(crate) fn downloads() -> String {
    let commands =
        SETS.map(|(name, folder, file)| format!("  curl -fo {name}.txt {folder}/{file}"));
    format!("To download the puzzles, run in that folder:\n{}", commands.join("\n"))
}

/// A set's puzzles, one a line in the form that both sides read, and their number.
pub(crate) fn load(folder: &Path, name: &str) -> Result<(String, usize), Fault> {
    let missing = || format!("there is no {name}.txt in {}\n{}", folder.display(), downloads());
    let path = find(folder, &format!("{name}.txt")).ok_or_else(missing)?;
    let mut text = String::new();
    for puzzle in Reader::new(BufReader::new(File::open(&path)?)) {
        let puzzle = puzzle.map_err(|error| format!("{}: {error}", path.display()))?;
        let values: Vec<_> = puzzle.values().iter().map(u8::to_string).collect();
        writeln!(text, "{}", values.join(if puzzle.side() == 9 { "" } else { " " }))?;
    }
    let count = text.lines().count();
    Ok((text, count))
}

/// Looks in the folder, and in those just below it.
fn find(folder: &Path, file: &str) -> Option<PathBuf> {
    let below = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path().join(file));
    [folder.join(file)].into_iter().chain(below).find(|path| path.is_file())
}
