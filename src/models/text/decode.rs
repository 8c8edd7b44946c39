//! Turns UTF-16 and UTF-32 into UTF-8, and passes other bytes through.

use std::collections::VecDeque;
use std::io::{self, Read};

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Bytes,
    Wide { unit: usize, big_endian: bool },
}

impl Encoding {
    /// Without a byte-order mark, the zero bytes of a first ASCII character tell.
    fn detect(start: &[u8]) -> Self {
        match start {
            [0xFF, 0xFE, 0, 0] | [1..=0xFF, 0, 0, 0] => Self::Wide { unit: 4, big_endian: false },
            [0, 0, 0xFE, 0xFF] | [0, 0, 0, 1..=0xFF] => Self::Wide { unit: 4, big_endian: true },
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Self::Wide { unit: 2, big_endian: false },
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Self::Wide { unit: 2, big_endian: true },
            _ => Self::Bytes,
        }
    }
}

#[derive(Debug)]
pub(super) struct Decoder<R> {
    input: R,
    encoding: Option<Encoding>,
    undecoded: Vec<u8>,
    decoded: VecDeque<u8>,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, encoding: None, undecoded: Vec::new(), decoded: VecDeque::new() }
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        self.input.by_ref().take(4).read_to_end(&mut self.undecoded)?;
        Ok(*self.encoding.insert(Encoding::detect(&self.undecoded)))
    }

    /// Decodes every whole character, and keeps the bytes of a partial one.
    fn decode(&mut self, unit: usize, big_endian: bool) {
        let code_unit = |bytes: &[u8]| {
            let push = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
            if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
        };
        let mut codes = self.undecoded.chunks_exact(unit).map(code_unit).peekable();
        let mut used = 0;
        while let Some(mut code) = codes.next() {
            if (0xD800..0xDC00).contains(&code) {
                if codes.peek().is_none() {
                    break;
                }
                if let Some(low) = codes.next_if(|low| (0xDC00..0xE000).contains(low)) {
                    code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
                    used += unit;
                }
            }
            used += unit;
            let character = char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER);
            self.decoded.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
        self.undecoded.drain(..used);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.encoding()? {
            Encoding::Bytes => {
                self.decoded.extend(self.undecoded.drain(..));
                if self.decoded.is_empty() {
                    return self.input.read(buffer);
                }
            }
            Encoding::Wide { unit, big_endian } => {
                self.decode(unit, big_endian);
                while self.decoded.is_empty() {
                    let count = self.input.read(buffer)?;
                    if count == 0 {
                        if self.undecoded.is_empty() {
                            break;
                        }
                        let message = "it ends in the middle of a character";
                        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
                    }
                    self.undecoded.extend(buffer.iter().take(count));
                    self.decode(unit, big_endian);
                }
            }
        }
        self.decoded.read(buffer)
    }
}
