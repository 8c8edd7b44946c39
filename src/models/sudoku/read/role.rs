//! Tells a puzzle from the grids that are saved along with it: its answer, a player's progress.
//!
//! A name alone drops nothing. The grid must also be what the name says, beside a real puzzle.

use std::io::Read;

use super::Reader;
use crate::models::{Error, Sudoku};

/// Room for an answer and two kinds of progress, when sorted keys put them before their puzzle.
const MOST_AHEAD: usize = 3;

/// What a title, a section or a key says of what follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Puzzle,
    Answer,
    /// As many answers as follow.
    Answers,
    /// A puzzle with more filled in.
    Progress,
    /// Pencil marks or moves, which may look like cells.
    Notes,
    /// A number or a hash that identifies a puzzle.
    Name,
}

impl Role {
    /// Goes by the first word of a title, or by any part of a name such as `expectedSolution`.
    pub(super) fn of(heading: &str) -> Self {
        let heading = heading.trim_matches(|character: char| !character.is_alphanumeric());
        let heading = heading.strip_prefix("The ").unwrap_or(heading);
        let (first, last) = (heading.split(' ').next(), heading.rsplit(' ').next());
        let is_declaration = ["const", "let", "var", "int", "char", "static"].map(Some);
        let name = if is_declaration.contains(&first) { last } else { first }.unwrap_or_default();
        let mut spaced = String::new();
        for (before, letter) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
            spaced.extend((before.is_lowercase() && letter.is_uppercase()).then_some(' '));
            spaced.extend(letter.to_lowercase());
        }
        let roles = spaced.split(|character: char| !character.is_alphabetic()).map(Self::of_word);
        roles.into_iter().find(|&role| role != Self::Puzzle).unwrap_or_default()
    }

    fn of_word(word: &str) -> Self {
        match word {
            "solution" | "answer" => Self::Answer,
            "solutions" | "answers" => Self::Answers,
            "solved" | "state" | "progress" | "current" | "saved" => Self::Progress,
            "user" | "player" | "entries" => Self::Progress,
            "notes" | "candidates" | "pencil" | "pencilmarks" | "moves" => Self::Notes,
            "id" | "uuid" | "seed" | "hash" => Self::Name,
            _ => Self::Puzzle,
        }
    }
}

/// Whether a title opens a section whose lines are all notes, up to an empty one.
pub(super) fn is_section_of_notes(title: &str) -> bool {
    let sections = ["[PencilMarks]", "[Pencil Marks]", "[Candidates]", "[Moves]"];
    sections.iter().any(|section| title.trim().eq_ignore_ascii_case(section))
}

/// A grid that was read, and may or may not be a puzzle.
#[derive(Debug)]
pub(super) struct Found {
    pub(super) grid: Sudoku,
    pub(super) line: usize,
    pub(super) role: Role,
}

impl Found {
    fn accompanies(&self, givens: &[u8]) -> bool {
        let values = self.grid.values();
        let at_givens = || givens.iter().zip(values).filter(|&(&given, _)| given != 0);
        let keeps_givens = at_givens().all(|(given, value)| given == value);
        let is_what_it_says = match self.role {
            Role::Answer | Role::Answers => keeps_givens && !values.contains(&0),
            // Some games save only what the player wrote.
            Role::Progress => keeps_givens || at_givens().all(|(_, &value)| value == 0),
            Role::Puzzle | Role::Notes | Role::Name => false,
        };
        is_what_it_says && givens.len() == values.len() && givens.contains(&0)
    }
}

impl<R: Read> Reader<R> {
    /// The next grid that is a puzzle in its own right.
    pub(super) fn read_puzzle(&mut self) -> Result<Option<Sudoku>, Error> {
        let mut among_answers = false;
        loop {
            let next = self.ahead.pop_front().unwrap_or_else(|| self.read());
            let Some(mut found) = next? else { return Ok(None) };
            if matches!(found.role, Role::Notes | Role::Name) {
                found.role = Role::Puzzle;
            }
            if among_answers && found.role == Role::Puzzle {
                found.role = Role::Answers;
            }
            if found.role != Role::Puzzle && self.is_companion(&found) {
                among_answers = found.role == Role::Answers;
                continue;
            }
            if found.grid.values.contains(&0) {
                self.givens.clone_from(&found.grid.values);
            }
            self.start = found.line;
            return Ok(Some(found.grid));
        }
    }

    fn is_companion(&mut self, found: &Found) -> bool {
        // A book has its answers at the back, far from their puzzles.
        let is_answer = matches!(found.role, Role::Answer | Role::Answers)
            && !found.grid.values.contains(&0)
            && !self.givens.is_empty();
        if is_answer || found.accompanies(&self.givens) {
            return true;
        }
        for index in 0..MOST_AHEAD {
            if self.ahead.len() == index {
                let next = self.read();
                self.ahead.push_back(next);
            }
            let Ok(Some(later)) = &self.ahead[index] else { break };
            if later.role == Role::Puzzle {
                return found.accompanies(later.grid.values());
            }
        }
        false
    }
}
