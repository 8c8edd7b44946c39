//! Splits one line into cells.

use super::mark::{Mark, is_blank, is_x};
use super::passage::Passage;
use super::role::Role;
use super::{square_root, title};
use crate::models::fit;
use crate::models::text::{delimiter, fields, integer, is_separator, words};
use crate::models::{Error, ErrorKind};

#[derive(Clone, Copy, Debug)]
struct Token {
    mark: Mark,
    offset: u32,
    length: u32,
}

impl Token {
    /// The limit on a line's length keeps offsets within `u32`.
    fn new((offset, word): (usize, &str)) -> Self {
        Self { mark: Mark::of(word), offset: fit(offset), length: fit(word.len()) }
    }
}

/// What stands between a row and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Break {
    None,
    /// Empty lines, frames or comments, which may also lie inside a grid.
    Gap,
    /// A title, on this line.
    Title(usize),
}

/// A line of cells.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) passage: Passage,
    pub(super) before: Break,
    pub(super) role: Role,
    /// The line above, if it was skipped though it has this row's shape.
    pub(super) lookalike: Option<Box<Passage>>,
    pub(super) run_together: bool,
    /// The offset of a second puzzle on the line.
    intruder: Option<usize>,
    /// The one mark of a row that may as well be a frame or a spacer: `---------` or `,,,,,,,,`.
    /// A row without one is called firm.
    pub(super) filler: Option<Mark>,
    tokens: Vec<Token>,
    /// Empty fields at the end, which are blanks or trailing separators.
    trailing: usize,
}

impl Row {
    /// Splits a line that has no comment and is neither a title nor a frame.
    pub(super) fn new(passage: Passage, before: Break) -> Self {
        let text = passage.text.as_str();
        let (mut run_together, mut intruder) = (true, None);
        let mut tokens: Vec<Token> = if let Some((offset, puzzle)) = one_line_puzzle(text) {
            let end = offset + puzzle.len();
            let second = second_puzzle(&text[end..], puzzle.len());
            match second.map(|(offset, second)| (end + offset, second)) {
                Some(second) if answers(puzzle, second.1) => characters(second).collect(),
                second => {
                    intruder = second.map(|(offset, _)| offset);
                    characters((offset, puzzle)).collect()
                }
            }
        } else if let Some(tokens) = spreadsheet_cells(without_remark(text)) {
            run_together = false;
            tokens
        } else {
            let words = words(without_remark(text));
            run_together =
                is_grouped(words.clone().map(|(_, word)| word)) && !title::has_stand_in_word(text);
            if run_together {
                words.flat_map(characters).collect()
            } else {
                words.map(Token::new).collect()
            }
        };
        let trailing = tokens.iter().rev().take_while(|token| token.mark == Mark::Empty).count();
        tokens.truncate(tokens.len() - trailing);
        let filler = match tokens.first().map(|token| token.mark) {
            None => Some(Mark::Empty),
            Some(mark @ Mark::Blank(b'-' | b'_' | b'*' | b'+')) => {
                tokens.iter().all(|token| token.mark == mark).then_some(mark)
            }
            Some(_) => None,
        };
        let (role, lookalike) = (Role::Puzzle, None);
        Self { passage, before, role, lookalike, run_together, intruder, filler, tokens, trailing }
    }

    pub(super) fn text(&self) -> &str {
        &self.passage.text
    }

    pub(super) fn line(&self) -> usize {
        self.passage.line()
    }

    /// What stands before the first cell, such as the name of a one-line puzzle.
    pub(super) fn prefix(&self) -> &str {
        &self.text()[..self.tokens.first().map_or(0, |token| token.offset as usize)]
    }

    /// The number of cells, without empty fields at the end.
    pub(super) fn width(&self) -> usize {
        self.tokens.len()
    }

    /// The number of cells, with empty fields at the end.
    pub(super) fn fields(&self) -> usize {
        self.tokens.len() + self.trailing
    }

    pub(super) fn marks(&self) -> impl Iterator<Item = Mark> + Clone {
        let written = self.tokens.iter().map(|token| token.mark);
        written.chain(std::iter::repeat_n(Mark::Empty, self.trailing))
    }

    pub(super) fn spelling(&self, cell: usize) -> &str {
        let token = self.tokens.get(cell);
        token.map_or("", |token| &self.text()[token.offset as usize..][..token.length as usize])
    }

    /// The first cell that no set of symbols has.
    pub(super) fn unknown_cell(&self) -> Option<usize> {
        self.marks().position(|mark| mark == Mark::Unknown)
    }

    /// The value and the number of digits, if the line is just one number.
    pub(super) fn lone_number(&self) -> Option<(usize, usize)> {
        let mut words = words(self.text());
        let (Some((_, word)), None) = (words.next(), words.next()) else { return None };
        // A sheet of triples is three columns wide; anything wider is a row with one given.
        let is_sparse_row = self.trailing > 2 || self.marks().next() == Some(Mark::Empty);
        integer(word).filter(|_| !is_sparse_row).map(|number| (number, word.len()))
    }

    /// Fails if a second puzzle on this line would be dropped.
    pub(super) fn check_alone(&self) -> Result<(), Error> {
        let message = "only a comment or the answer may follow a puzzle on its line";
        let refuse =
            |offset| Err(self.passage.locate(offset, Error::new(ErrorKind::Malformed, message)));
        self.intruder.map_or(Ok(()), refuse)
    }

    /// Places an error at a cell, or just past the last one.
    pub(super) fn locate(&self, cell: usize, error: Error) -> Error {
        let end = self.tokens.last().map_or(0, |token| token.offset + token.length);
        let offset = self.tokens.get(cell).map_or(end, |token| token.offset);
        self.passage.locate(offset as usize, error)
    }
}

fn characters((offset, word): (usize, &str)) -> impl Iterator<Item = Token> {
    word.char_indices().map(move |(start, character)| {
        Token::new((offset + start, &word[start..start + character.len_utf8()]))
    })
}

/// Words, with colons as separators too, as in `puzzle:1:answer`.
fn columns(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let parts = |(start, word)| fields(word, ':').map(move |(offset, part)| (start + offset, part));
    words(text).flat_map(parts).filter(|(_, part)| !part.is_empty())
}

/// The word that is a whole puzzle, on a line that may also have a name, a rating or the answer.
fn one_line_puzzle(text: &str) -> Option<(usize, &str)> {
    let mut words = words(text);
    let (_, first) = words.next()?;
    let is_rows_in_groups = words.clone().count() + 1 == first.len()
        && words.all(|(_, word)| word.len() == first.len());
    if is_rows_in_groups || self::words(text).all(|(_, word)| word.len() < 16) {
        return None;
    }
    let mut columns = columns(text);
    let leading = columns.clone().next().filter(|(_, word)| word.len() >= 16);
    let long = columns.find(|(_, word)| word.len() >= 64);
    match leading {
        Some((_, word)) if long.is_none() || word.len() >= 64 || word.contains("..") => leading,
        _ => long.filter(|(_, word)| word.len() > 64),
    }
}

/// Finds another puzzle in what follows one. An answer, which has no blanks, is not one.
pub(super) fn second_puzzle(rest: &str, cells: usize) -> Option<(usize, &str)> {
    // In larger grids, 0 and then X may be values.
    let is_open =
        |byte| is_blank(byte) || (byte == b'0' && cells <= 81) || (is_x(byte) && cells < 24 * 24);
    if rest.len() < cells || !rest.bytes().any(is_open) {
        return None;
    }
    let is_cell = |byte: u8| byte.is_ascii_alphanumeric() || is_blank(byte);
    columns(rest).find(|(_, word)| {
        word.len() == cells && word.bytes().any(is_open) && word.bytes().all(is_cell)
    })
}

/// Cuts a list of one-line puzzles before each of them.
pub(super) fn each_puzzle(passage: Passage) -> Vec<Passage> {
    let text = passage.text.as_str();
    let Some((mut start, mut puzzle)) = one_line_puzzle(text) else { return vec![passage] };
    let mut cuts = Vec::new();
    while let Some((offset, next)) = second_puzzle(&text[start + puzzle.len()..], puzzle.len()) {
        start += puzzle.len() + offset;
        cuts.extend((!answers(puzzle, next)).then_some(start));
        puzzle = next;
    }
    passage.cut(&cuts)
}

/// Whether `answer` is `puzzle` filled in, as when a file has its columns the other way round.
fn answers(answer: &str, puzzle: &str) -> bool {
    let is_open = |byte| is_blank(byte) || byte == b'0' || is_x(byte);
    answer
        .bytes()
        .zip(puzzle.bytes())
        .all(|(value, given)| !is_open(value) && (is_open(given) || given == value))
}

/// Cuts a remark from a one-line puzzle whose cells are set apart.
fn without_remark(text: &str) -> &str {
    if !text.contains(|character: char| character == ':' || character.is_alphabetic()) {
        return text;
    }
    let mut words = words(text);
    let is_remark = |word: &str| word.starts_with(':') || title::is_prose(word);
    let Some((end, _)) = words.find(|(_, word)| is_remark(word)) else { return text };
    let cells = self::words(&text[..end]).map(|(_, word)| word);
    let count = if is_grouped(cells.clone()) { cells.map(str::len).sum() } else { cells.count() };
    // More cells after the word mean that it is damage, or itself a group of letters.
    let more_cells = words.clone().count() >= 8 && words.all(|(_, word)| word.len() <= 3);
    let lengths = self::words(text).map(|(_, word)| word.len());
    let is_even = lengths.clone().min() == lengths.max();
    let is_whole = count >= 16 && square_root(count).is_some();
    if is_whole && !more_cells && !is_even { &text[..end] } else { text }
}

/// Whether words are groups of one-character cells, as in `53. .7. ...`, and not a cell each.
fn is_grouped<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    let count = words.clone().count();
    let length: usize = words.clone().map(|word| word.chars().count()).sum();
    match count {
        0..=2 => length > count,
        3 => length >= 6 && !words.into_iter().all(|word| word == "-1"),
        // From a side of 100 on, a cell may have three digits.
        4..100 => 2 * length > 5 * count,
        _ => length > 3 * count,
    }
}

/// The cells of a line in which each delimited field is one cell, or empty.
fn spreadsheet_cells(text: &str) -> Option<Vec<Token>> {
    let delimiter = delimiter(text)?;
    let mut cells: Vec<_> = fields(text, delimiter).collect();
    let trimmed = text.trim();
    if delimiter == '|' && trimmed.starts_with('|') && trimmed.ends_with('|') {
        // In a drawn table the outer bars are borders, and `||` is a heavier line.
        if trimmed.contains(' ') {
            let is_drawn = text.split('|').map(|field| !field.is_empty());
            let inner = cells.iter().zip(is_drawn).take(cells.len() - 1).skip(1);
            cells = inner.filter(|&(_, is_drawn)| is_drawn).map(|(&cell, _)| cell).collect();
        } else if !trimmed.contains("||") {
            return None;
        }
    }
    if cells.len() >= 4 {
        // Data frames write a column with gaps as floating point.
        for (_, field) in &mut cells {
            *field =
                field.strip_suffix(".0").filter(|whole| integer(whole).is_some()).unwrap_or(field);
        }
    }
    let longest = if cells.len() >= 4 { 2 } else { 1 };
    let is_one_word = cells.iter().all(|(_, field)| !field.bytes().any(is_separator));
    let is_long = |field: &str| field.len() > longest && field != "-1" && !field.starts_with('#');
    let long = cells.iter().filter(|(_, field)| is_long(field)).count();
    let filled = cells.iter().filter(|(_, field)| !field.is_empty()).count();
    let is_one_cell = long == 0 || 2 * long < filled || cells.len() >= 100;
    (is_one_word && is_one_cell).then(|| cells.into_iter().map(Token::new).collect())
}
