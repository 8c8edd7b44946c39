//! Lays out the lists of Python, JavaScript, JSON and the like as a person would write them: each
//! innermost list on a line of its own, and each name or key above its value, as a title.
//!
//! It only moves text, and knows no grammar. So what it makes of a broken literal, or of a title
//! with a stray bracket, is still judged line by line.

use std::collections::VecDeque;

use super::mark::with_plain_blanks;
use super::passage::Passage;
use super::role::Role;
use super::row::{self, Break, Row};
use super::syntax::{
    assignment, could_be_row, holds_puzzle, is_key, is_name, is_quoted_row, opens_literal,
    string_length,
};
use super::title;
use crate::models::text::{Line, words};

/// No number or hash that names a puzzle is longer.
const LONGEST_NAME: usize = 64;
/// The lines of a list that are held to be joined: one for each cell of the largest grid.
const MOST_HELD: usize = 1 << 16;
/// Their bytes, with room for deep indentation.
const MOST_HELD_BYTES: usize = 4 << 20;

#[derive(Debug)]
pub(super) enum Piece {
    /// A name or a key, on this line.
    Heading(usize, Role),
    Text(Passage),
}

#[derive(Debug, Default)]
pub(super) struct Literals {
    pub(super) pieces: VecDeque<Piece>,
    depth: usize,
    /// The lines so far of the open list, unless something in it has shown that it is no row.
    list: Option<Vec<Passage>>,
    held_bytes: usize,
    /// The latest key and its depth, until its value ends.
    key: Option<(String, usize)>,
    /// What the outermost telling key says of all that its value holds, and the key's depth.
    role: Option<(Role, usize)>,
}

/// The line being scanned.
struct Cursor<'a> {
    line: Line<'a>,
    /// The text before this offset has been dealt with.
    start: usize,
    columns_before: usize,
    /// Where the current item of a list or an object begins.
    item: usize,
    /// The latest opening bracket, while the list's first line has not been taken.
    bracket: Option<usize>,
}

impl Cursor<'_> {
    fn skip_to(&mut self, end: usize) {
        self.columns_before += self.line.text[self.start..end].chars().count();
        self.start = end;
    }

    fn take(&mut self, end: usize) -> Passage {
        let text = self.line.text[self.start..end].replace("\\n", "  ");
        let passage = Passage::new(&text, self.line.number, self.columns_before);
        self.skip_to(end);
        passage
    }
}

/// Whether no word is long enough to be a 9x9 puzzle.
fn is_short(text: &str) -> bool {
    words(text).all(|(_, word)| word.len() <= LONGEST_NAME)
}

impl Literals {
    pub(super) fn is_idle(&self) -> bool {
        self.depth == 0 && self.pieces.is_empty()
    }

    /// Turns the line into pieces if it starts or continues a literal.
    pub(super) fn accept(&mut self, line: Line<'_>) -> bool {
        let mut cursor = Cursor { line, start: 0, columns_before: 0, item: 0, bracket: None };
        if self.depth == 0 {
            if let Some(sign) = assignment(line.text) {
                self.name(&mut cursor, sign);
            } else if !opens_literal(line.text) {
                return false;
            }
        }
        let (bytes, mut at) = (line.text.as_bytes(), cursor.start);
        if self.list.is_none() && line.text.trim().is_empty() {
            self.pieces.push_back(Piece::Text(cursor.take(0)));
        }
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'#' => break,
                b'\\' => at += 1,
                b'/' if bytes.get(at + 1) == Some(&b'/') => break,
                b'"' | b'\'' => at += string_length(&bytes[at..]),
                b'[' | b'{' | b'(' => self.open(&mut cursor, at),
                b']' | b'}' | b')' => self.close(&mut cursor, at),
                b':' | b'=' if is_key(&line.text[cursor.item..at]) => self.name(&mut cursor, at),
                b':' | b'=' => cursor.item = at + 1,
                b',' => self.next_item(&mut cursor, at),
                _ => {}
            }
            at += 1;
        }
        self.end_line(&mut cursor, at.min(bytes.len()));
        true
    }

    /// Gives up what an unclosed list holds.
    pub(super) fn release(&mut self) {
        self.held_bytes = 0;
        self.list.take().into_iter().flatten().for_each(|passage| self.emit(passage));
    }

    fn name(&mut self, cursor: &mut Cursor<'_>, sign: usize) {
        self.release();
        self.end_field(cursor, cursor.item);
        self.emit_up_to(cursor, cursor.item);
        let key = &cursor.line.text[cursor.item..sign];
        let role = Role::of(key.split([':', '[']).next().unwrap_or(key));
        if !matches!(role, Role::Puzzle | Role::Name) && self.role.is_none() {
            self.role = Some((role, self.depth));
        }
        let role = self.role.filter(|_| role == Role::Puzzle).map_or(role, |(outer, _)| outer);
        self.pieces.push_back(Piece::Heading(cursor.line.number, role));
        self.key = Some((key.to_owned(), self.depth));
        cursor.skip_to(sign + 1);
        (cursor.item, cursor.bracket) = (sign + 1, None);
    }

    fn open(&mut self, cursor: &mut Cursor<'_>, at: usize) {
        self.release();
        // As in `np.array(` and `vec![`.
        if is_name(&cursor.line.text[cursor.item..at]) {
            self.emit_up_to(cursor, cursor.item);
            cursor.skip_to(at);
        }
        self.depth += 1;
        self.list = Some(Vec::new());
        (cursor.item, cursor.bracket) = (at + 1, Some(at));
    }

    fn close(&mut self, cursor: &mut Cursor<'_>, at: usize) {
        self.end_field(cursor, at);
        self.depth = self.depth.saturating_sub(1);
        match (self.list.take(), cursor.bracket.take()) {
            (Some(_), Some(bracket)) => self.close_on_one_line(cursor, bracket, at),
            (Some(mut lines), None) => {
                lines.push(cursor.take(at));
                self.emit_lines(lines);
            }
            // A gap sets grids apart, unless short lists are gathering on this line.
            (None, _) if words(&cursor.line.text[cursor.start..at]).next().is_none() => {
                cursor.skip_to(at);
                self.pieces.push_back(Piece::Text(cursor.take(at)));
            }
            (None, _) => {}
        }
        cursor.item = at + 1;
    }

    fn close_on_one_line(&mut self, cursor: &mut Cursor<'_>, bracket: usize, at: usize) {
        if could_be_row(&cursor.line.text[bracket + 1..at]) || self.is_field() {
            self.emit_up_to(cursor, bracket);
            cursor.skip_to(bracket + 1);
            let list = cursor.take(at);
            self.emit_list(list);
        }
    }

    /// Whether the list that has just closed is the value of a key.
    fn is_field(&self) -> bool {
        self.key.as_ref().is_some_and(|&(_, depth)| depth == self.depth)
    }

    fn emit_list(&mut self, list: Passage) {
        if could_be_row(&list.text) || !self.is_field() {
            self.emit(list);
        }
    }

    fn next_item(&mut self, cursor: &mut Cursor<'_>, comma: usize) {
        self.end_field(cursor, comma);
        cursor.item = comma + 1;
    }

    /// Ends the value of a key at this depth, if there is one. Most such values are no cells.
    fn end_field(&mut self, cursor: &mut Cursor<'_>, end: usize) {
        if let Some((key, _)) = self.key.take_if(|&mut (_, depth)| depth >= self.depth) {
            let value = cursor.take(end);
            let is_name = Role::of(&key) == Role::Name
                && words(&value.text).count() == 1
                && is_short(&value.text);
            let is_cells = is_quoted_row(&value.text)
                || !title::is_title(&format!("key {key} {}", value.text));
            if is_cells && !is_name {
                self.emit(value);
            }
        }
        self.role.take_if(|&mut (_, depth)| depth >= self.depth);
    }

    fn end_line(&mut self, cursor: &mut Cursor<'_>, end: usize) {
        if self.list.is_none() {
            let has_value = words(&cursor.line.text[cursor.start..end]).next().is_some();
            if has_value || self.depth == 0 {
                self.end_field(cursor, end);
            }
            return self.emit_up_to(cursor, end);
        }
        if let Some(bracket) = cursor.bracket {
            self.emit_up_to(cursor, bracket);
            cursor.skip_to(bracket + 1);
        }
        let passage = cursor.take(end);
        self.held_bytes += passage.text.len();
        let is_whole = holds_puzzle(&passage.text);
        let lines = self.list.get_or_insert_default();
        lines.push(passage);
        if is_whole || lines.len() > MOST_HELD || self.held_bytes > MOST_HELD_BYTES {
            self.release();
        }
    }

    /// Joins the lines of a list, unless they are the rows of grids already.
    fn emit_lines(&mut self, mut lines: Vec<Passage>) {
        self.held_bytes = 0;
        let width = |line: &Passage| Row::new(with_plain_blanks(line.clone()), Break::None);
        let widths: Vec<_> =
            lines.iter().filter(|line| !line.is_empty()).map(|line| width(line).width()).collect();
        // Inside another list, a square of cells may as well be one row that was wrapped.
        let fewest_grids = if self.depth == 0 || self.is_field() { 1 } else { 2 };
        let are_rows = widths.first().is_none_or(|&width| {
            width > 2
                && widths.iter().all(|&other| other == width)
                && widths.len().is_multiple_of(width)
                && widths.len() >= fewest_grids * width
        });
        let is_prose = |line: &Passage| words(&line.text).any(|(_, word)| title::is_foreign(word));
        if are_rows || lines.iter().any(|line| is_prose(line) && words(&line.text).count() > 1) {
            return lines.into_iter().for_each(|line| self.emit(line));
        }
        lines.retain(|line| !line.text.trim().is_empty());
        let mut joined = lines.remove(0);
        lines.iter().for_each(|line| joined.append(line));
        let text = joined.text.trim_end();
        joined.text.truncate(text.strip_suffix(',').unwrap_or(text).len());
        self.emit_list(joined);
    }

    fn emit_up_to(&mut self, cursor: &mut Cursor<'_>, end: usize) {
        let passage = cursor.take(end.max(cursor.start));
        if !passage.is_empty() {
            self.emit(passage);
        }
    }

    fn emit(&mut self, passage: Passage) {
        let is_note =
            self.role.is_some_and(|(role, _)| role == Role::Notes) && is_short(&passage.text);
        if !is_note && (!passage.is_empty() || could_be_row(&passage.text)) {
            self.pieces.extend(row::each_puzzle(passage).into_iter().map(Piece::Text));
        }
    }
}
