//! Splits input into lines, and gives look-alike characters one ASCII spelling.

use std::io::{self, BufRead, BufReader, Read};

use super::decode::Decoder;
use crate::models::{Error, ErrorKind};

/// Four times the longest line that a grid of the largest side needs.
const MAX_LINE_BYTES: usize = 1 << 20;

/// A normalized line, without its ending.
#[derive(Clone, Copy, Debug)]
pub(in crate::models) struct Line<'a> {
    pub(in crate::models) number: usize,
    pub(in crate::models) text: &'a str,
}

impl Line<'_> {
    /// Places an error at a byte offset of this line.
    pub(in crate::models) fn locate(self, offset: usize, error: Error) -> Error {
        let before = self.text.char_indices().take_while(|&(start, _)| start < offset).count();
        error.at(self.number, before + 1)
    }

    #[cold]
    pub(in crate::models) fn error(
        self,
        offset: usize,
        kind: ErrorKind,
        message: impl Into<String>,
    ) -> Error {
        self.locate(offset, Error::new(kind, message))
    }
}

#[derive(Debug)]
pub(in crate::models) struct Lines<R> {
    input: BufReader<Decoder<R>>,
    bytes: Vec<u8>,
    text: String,
    number: usize,
    /// A line that ends in CR is handed out at once; an LF may still follow.
    after_carriage_return: bool,
    repeat: bool,
    exhausted: bool,
}

impl<R: Read> Lines<R> {
    pub(in crate::models) fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(16 * 1024, Decoder::new(input)),
            bytes: Vec::new(),
            text: String::new(),
            number: 0,
            after_carriage_return: false,
            repeat: false,
            exhausted: false,
        }
    }

    pub(in crate::models) fn next(&mut self) -> Result<Option<Line<'_>>, Error> {
        if !std::mem::take(&mut self.repeat) {
            if !self.read_bytes()? {
                return Ok(None);
            }
            self.number += 1;
            self.normalize()?;
        }
        Ok(Some(Line { number: self.number, text: &self.text }))
    }

    /// Makes `next` return its latest line once more.
    pub(in crate::models) fn put_back(&mut self) {
        self.repeat = true;
    }

    fn read_bytes(&mut self) -> Result<bool, Error> {
        self.bytes.clear();
        while !self.exhausted {
            let available = match self.input.fill_buf() {
                Ok(available) => available,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::io(error).at(self.number + 1, 1)),
            };
            self.exhausted = available.is_empty();
            if std::mem::take(&mut self.after_carriage_return) && available.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            let length = line_length(available);
            let ending = available.get(length).copied();
            self.bytes.extend_from_slice(&available[..length]);
            self.input.consume(length + usize::from(ending.is_some()));
            if self.bytes.len() > MAX_LINE_BYTES {
                let message = format!("the line is over the limit of {MAX_LINE_BYTES} bytes");
                return Err(Error::new(ErrorKind::TooLarge, message).at(self.number + 1, 1));
            }
            if let Some(ending) = ending {
                self.after_carriage_return = ending == b'\r';
                return Ok(true);
            }
        }
        Ok(!self.bytes.is_empty())
    }

    fn normalize(&mut self) -> Result<(), Error> {
        self.text.clear();
        let printable = self.bytes.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
        if printable && let Ok(text) = std::str::from_utf8(&self.bytes) {
            self.text.push_str(text);
            return Ok(());
        }
        for chunk in self.bytes.utf8_chunks() {
            let legacy = chunk.invalid().iter().map(|&byte| from_windows_1252(byte));
            self.text.extend(chunk.valid().chars().chain(legacy).filter_map(plain_spelling));
        }
        if self.text.contains('\x1b') {
            self.text = without_color_codes(&self.text);
        }
        let Some(offset) = self.text.find('\0') else { return Ok(()) };
        let message = "this is not a text file; save the puzzle as plain text or CSV";
        let line = Line { number: self.number, text: &self.text };
        Err(line.error(offset, ErrorKind::Malformed, message))
    }
}

/// The number of bytes before the first CR or LF.
fn line_length(bytes: &[u8]) -> usize {
    let is_ending = |byte: &u8| (*byte == b'\n') | (*byte == b'\r');
    // Whole blocks are tested without an early exit, so that the test vectorizes.
    let is_clear = |block: &&[u8]| !block.iter().fold(false, |any, byte| any | is_ending(byte));
    let clear = 16 * bytes.chunks_exact(16).take_while(is_clear).count();
    bytes[clear..].iter().position(is_ending).map_or(bytes.len(), |rest| clear + rest)
}

/// Drops the escape codes that set color and weight in a terminal.
fn without_color_codes(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain.push_str(rest),
            None => plain.extend(["\x1b[", part]),
        }
    }
    plain
}

/// Latin-1, and those additions of Windows that can be part of a puzzle.
fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x91..=0x94 => '"',
        0x95 => '.',
        0x96 | 0x97 => '-',
        0x80..=0x9F => char::REPLACEMENT_CHARACTER,
        _ => byte.into(),
    }
}

/// The ASCII character that does the same job, or `None` for an invisible one.
fn plain_spelling(character: char) -> Option<char> {
    let shifted = |from: char, to: char| char::from_u32(character as u32 - from as u32 + to as u32);
    match character {
        '\t' => Some('\t'),
        // Byte-order marks, zero-width characters, direction marks and the DOS end of file.
        '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' => None,
        '\u{2060}'..='\u{2069}' | '\u{61C}' | '\u{AD}' | '\u{1A}' => None,
        '\u{660}'..='\u{669}' => shifted('\u{660}', '0'),
        '\u{6F0}'..='\u{6F9}' => shifted('\u{6F0}', '0'),
        '\u{966}'..='\u{96F}' => shifted('\u{966}', '0'),
        '\u{FF01}'..='\u{FF5E}' => shifted('\u{FF01}', '!'),
        '\u{60C}' => Some(','),
        '\u{61B}' => Some(';'),
        '·' | '•' => Some('.'),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{2018}'..='\u{201F}' => Some('"'),
        '│' | '┃' | '║' | '┆' | '┊' | '╎' | '¦' => Some('|'),
        '\u{2500}'..='\u{257F}' => Some('='),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    }
}
