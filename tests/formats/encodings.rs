//! Encodings, line endings and streaming.

use std::io::{self, Read};

use arcwise::models::sudoku::Reader;
use arcwise::models::{ErrorKind, Sudoku};

use crate::support::{FOUR, NINE, lines, refusal};

const FILE: &str = "Grille numéro 1 🧩\n..34\n3412\n..43\n4321\n";

fn wide_encodings(text: &str) -> [Vec<u8>; 4] {
    [
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ]
}

/// Hands out one byte at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::PermissionDenied.into())
    }
}

#[test]
fn every_encoding_and_line_ending_reads_the_same_however_it_arrives() {
    for mark in ["", "\u{FEFF}"] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = mark.to_owned() + &FILE.replace('\n', ending);
            for bytes in wide_encodings(&text).into_iter().chain([text.into_bytes()]) {
                assert_eq!(lines(&bytes), [FOUR]);
                let mut reader = Reader::new(Trickle(&bytes, false));
                assert_eq!(reader.next().unwrap().unwrap().one_line().to_string(), FOUR);
                assert_eq!(reader.line(), 2);
            }
        }
    }
}

#[test]
fn latin_1_titles_and_spaces_are_read() {
    assert_eq!(
        lines(b"R\xE4tsel 1\n0\xA00\xA03\xA04\n3 4 1 2\n\x96 \x96 4 3\n4 3 2 1\x1A"),
        [FOUR]
    );
}

#[test]
fn look_alike_characters_are_read() {
    assert_eq!(lines("\u{200F}۰،۰،۳،۴\n٣\u{A0}٤\u{202F}١\u{3000}٢\n· − ４ ３\n4321"), [FOUR]);
}

#[test]
fn columns_count_characters() {
    assert_eq!(
        refusal(Reader::new("\u{FEFF}۱ ۲ ۷ ۴\r\n....\r\n....\r\n....".as_bytes())),
        (ErrorKind::OutOfRange, 1, 5)
    );
}

#[test]
fn binary_files_and_endless_lines_are_refused() {
    assert_eq!(refusal(Reader::new(&b"PK\x03\x04\x14\0\x06\0"[..])), (ErrorKind::Malformed, 1, 6));
    assert_eq!(refusal(Reader::new(io::repeat(b'1'))), (ErrorKind::TooLarge, 1, 1));
}

#[test]
fn puzzles_come_out_before_later_input_fails() {
    for puzzle in [format!("{NINE}\n"), FILE.to_owned()] {
        let mut reader = Reader::new(puzzle.as_bytes().chain(Broken));
        assert!(reader.next().unwrap().is_ok());
        let error = reader.next().unwrap().unwrap_err();
        assert_eq!(error.io_error().map(io::Error::kind), Some(io::ErrorKind::PermissionDenied));
    }
}

#[test]
fn the_reader_takes_little_more_input_than_it_needs() {
    for puzzle in [format!("{NINE}\n"), format!("{FOUR}\n"), "..34\n3412\n..43\n4321\n".to_owned()]
    {
        let file = puzzle.repeat(10_000);
        let mut input = file.as_bytes();
        let first: Vec<Sudoku> = Reader::new(&mut input).take(3).map(Result::unwrap).collect();
        assert_eq!(first.len(), 3);
        assert!(file.len() - input.len() < 20_000);
    }
}
