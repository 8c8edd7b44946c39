//! Reads Sudoku+ files.

use std::io::Read;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::SudokuPlus;
use super::palette::Palette;
use super::row::{Row, content, field_count, is_decoration, looks_like_row};
use crate::models::error::check_size;
use crate::models::text::{Line, Lines, Progress, counted, integer};
use crate::models::{Error, ErrorKind};

const EXPECTED_HEADER: &str = "expected the number of colors and the side, such as `5 3`";

/// Streams the puzzles of a Sudoku+ file, in the form that [`SudokuPlus`] describes.
///
/// The encoding and separators are detected, and titles, comments and frames are skipped. Input
/// with no puzzle is an error, and the first error ends the iteration. The reader does its own
/// buffering.
///
/// ```
/// use arcwise::models::sudoku_plus::Reader;
///
/// let file = "// first\n2 2\nr g\n2r #*\n#* #*\n\n// second\n2 2\nr g\n1b *#\n*# *#\n";
/// let mut reader = Reader::new(file.as_bytes());
/// assert_eq!(reader.next().unwrap()?.one_line().to_string(), "2r *# *# *#");
/// assert_eq!(
///     reader.next().unwrap().unwrap_err().to_string(),
///     "line 10, column 2: the color `b` is not in the list of colors",
/// );
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Reader<R> {
    lines: Lines<R>,
    progress: Progress,
    start: usize,
    /// The latest line of colors and its palette, which the next puzzle is likely to share.
    colors: Option<(String, Arc<Palette>)>,
    /// Found while looking past a whole puzzle, and held back so that the puzzle comes out.
    failure: Option<Error>,
}

struct Header {
    colors: usize,
    side: usize,
    fields: Option<usize>,
}

impl<R: Read> Reader<R> {
    /// A reader of `input`, such as a file, standard input or `text.as_bytes()`.
    pub fn new(input: R) -> Self {
        Self {
            lines: Lines::new(input),
            progress: Progress::default(),
            start: 0,
            colors: None,
            failure: None,
        }
    }

    /// The line, from 1, on which the latest puzzle began; 0 before the first.
    #[must_use]
    pub fn line(&self) -> usize {
        self.start
    }

    fn read(&mut self) -> Result<Option<SudokuPlus>, Error> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        let Some(header) = self.read_header()? else { return Ok(None) };
        let (side, palette) = (header.side, self.read_colors(header.colors)?);
        let mut puzzle = SudokuPlus::unfilled(side, palette);
        let mut rows = 0;
        while rows < side {
            let line = self.lines.next()?;
            if line.is_some_and(|line| is_decoration(line.text)) {
                continue;
            }
            let too_few =
                || format!("the grid ends after {}, but the side is {side}", counted(rows, "row"));
            let Some(line) = line else {
                return Err(Error::new(ErrorKind::WrongCount, too_few()).at(self.start, 1));
            };
            let cells = rows * side..(rows + 1) * side;
            let (numbers, ranks) = (&mut puzzle.numbers[cells.clone()], &mut puzzle.ranks[cells]);
            Row { numbers, ranks, palette: &puzzle.palette }.read(line, header.fields).map_err(
                |error| {
                    if sizes(line).is_some() {
                        line.error(0, ErrorKind::WrongCount, too_few())
                    } else {
                        error
                    }
                },
            )?;
            rows += 1;
        }
        self.check_end(side)?;
        Ok(Some(puzzle))
    }

    fn read_header(&mut self) -> Result<Option<Header>, Error> {
        // A line that starts with a number is a title only if a good header follows it.
        let mut suspect = None;
        let refuse = |line| Error::new(ErrorKind::Malformed, EXPECTED_HEADER).at(line, 1);
        while let Some(line) = self.lines.next()? {
            if let Some([(colors_at, colors), (side_at, side)]) = sizes(line) {
                check_size("the number of colors", colors, SudokuPlus::MAX_COLORS)
                    .map_err(|error| line.locate(colors_at, error))?;
                check_size("the side", side, SudokuPlus::MAX_SIDE)
                    .map_err(|error| line.locate(side_at, error))?;
                self.start = line.number;
                return Ok(Some(Header { colors, side, fields: field_count(line.text) }));
            }
            if looks_like_row(line.text) {
                return Err(refuse(suspect.unwrap_or(line.number)));
            }
            if content(line.text).next().and_then(|(_, word)| integer(word)).is_some()
                && content(line.text).all(|(_, word)| word.len() <= 3)
            {
                suspect = Some(line.number);
            }
        }
        suspect.map_or(Ok(None), |line| Err(refuse(line)))
    }

    fn read_colors(&mut self, count: usize) -> Result<Arc<Palette>, Error> {
        while let Some(line) = self.lines.next()? {
            if let Some((text, palette)) = &self.colors
                && text == line.text
                && palette.len() == count
            {
                return Ok(Arc::clone(palette));
            }
            if !is_decoration(line.text) {
                let palette = Arc::new(palette(line, count)?);
                self.colors = Some((line.text.to_owned(), Arc::clone(&palette)));
                return Ok(palette);
            }
        }
        let message = "the input ends before the list of colors";
        Err(Error::new(ErrorKind::WrongCount, message).at(self.start, 1))
    }

    /// Refuses a grid with a row to spare before it is handed out.
    fn check_end(&mut self, side: usize) -> Result<(), Error> {
        match self.lines.next() {
            Ok(Some(line)) if looks_like_row(line.text) => {
                let message = format!("the side is {side}, and this is one row more");
                return Err(line.error(0, ErrorKind::WrongCount, message));
            }
            Ok(Some(_)) => self.lines.put_back(),
            Ok(None) => {}
            Err(failure) => self.failure = Some(failure),
        }
        Ok(())
    }
}

/// The two numbers of a header, each with its offset.
fn sizes(line: Line<'_>) -> Option<[(usize, usize); 2]> {
    let mut numbers = content(line.text).map(|(offset, word)| Some((offset, integer(word)?)));
    let sizes = [numbers.next()??, numbers.next()??];
    (numbers.next().is_none() && !line.text.trim_start().starts_with('[')).then_some(sizes)
}

fn palette(line: Line<'_>, count: usize) -> Result<Palette, Error> {
    let mut names: Vec<_> = content(line.text).collect();
    if let [(start, letters)] = names[..]
        && letters.chars().count() == count
    {
        names =
            letters.match_indices(|_| true).map(|(offset, name)| (start + offset, name)).collect();
    }
    let mut palette = Palette::default();
    for &(offset, name) in &names {
        palette.push(name).map_err(|error| line.locate(offset, error))?;
    }
    if names.len() != count {
        let offset = names.get(count).map_or(line.text.trim_end().len(), |&(offset, _)| offset);
        let message = format!(
            "the header says {}, but the list has {}",
            counted(count, "color"),
            names.len()
        );
        return Err(line.error(offset, ErrorKind::WrongCount, message));
    }
    Ok(palette)
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<SudokuPlus, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.progress.has_ended() {
            return None;
        }
        let read = self.read();
        self.progress.record(read)
    }
}

impl<R: Read> FusedIterator for Reader<R> {}
