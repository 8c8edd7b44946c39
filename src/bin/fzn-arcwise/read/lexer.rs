//! Splits FlatZinc into tokens.

use std::fmt;

use crate::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Name(&'a [u8]),
    Int(i64),
    Float,
    Text,
    /// One of `:;,=()[]{}`.
    Symbol(u8),
    /// `..`
    Through,
    /// `::`
    Annotate,
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Name(name) => write!(f, "`{}`", name.escape_ascii()),
            Self::Int(number) => write!(f, "`{number}`"),
            Self::Float => f.write_str("a float"),
            Self::Text => f.write_str("a string"),
            Self::Symbol(symbol) => write!(f, "`{}`", char::from(symbol)),
            Self::Through => f.write_str("`..`"),
            Self::Annotate => f.write_str("`::`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

/// Whether a byte can be part of a name.
const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

pub(super) struct Lexer<'a> {
    text: &'a [u8],
    /// Where the next token is sought.
    at: usize,
    /// The token that comes next, and where it starts.
    pub(super) token: Token<'a>,
    pub(super) start: usize,
}

impl<'a> Lexer<'a> {
    /// It needs one [`advance`](Self::advance) to reach the first token.
    pub(super) fn new(text: &'a [u8]) -> Self {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        Self { text, at: 0, token: Token::End, start: 0 }
    }

    /// The line of a position, counted from 1. The end of the file is on the last line of text.
    pub(super) fn line_of(&self, position: usize) -> usize {
        let before = &self.text[..position.min(self.text.trim_ascii_end().len())];
        1 + before.iter().filter(|&&byte| byte == b'\n').count()
    }

    #[inline]
    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.get(self.at + ahead).copied()
    }

    #[inline]
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = rest.iter().position(|&byte| !test(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        loop {
            self.skip_while(|byte| byte.is_ascii_whitespace());
            if self.peek(0) != Some(b'%') {
                break;
            }
            self.skip_while(|byte| byte != b'\n');
        }
        self.start = self.at;
        self.token = match self.peek(0) {
            None => Token::End,
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
                Token::Name(self.skip_while(|byte| IN_NAME[usize::from(byte)]))
            }
            Some(b'0'..=b'9' | b'-') => self.number()?,
            Some(b'"') => self.string()?,
            Some(double @ (b':' | b'.')) if self.peek(1) == Some(double) => {
                self.at += 2;
                if double == b':' { Token::Annotate } else { Token::Through }
            }
            Some(
                symbol @ (b':' | b';' | b',' | b'=' | b'(' | b')' | b'[' | b']' | b'{' | b'}'),
            ) => {
                self.at += 1;
                Token::Symbol(symbol)
            }
            Some(other) => return Err(format!("unexpected character `{}`", other.escape_ascii())),
        };
        Ok(())
    }

    /// Moves on to the next `;`, over text that need not be FlatZinc.
    pub(super) fn skip_to_semicolon(&mut self) -> Result<()> {
        self.skip_while(|byte| byte != b';');
        self.advance()
    }

    fn number(&mut self) -> Result<Token<'a>> {
        let is_negative = self.peek(0) == Some(b'-');
        self.at += usize::from(is_negative);
        let radix = match (self.peek(0), self.peek(1)) {
            (Some(b'0'), Some(b'x')) => 16,
            (Some(b'0'), Some(b'o')) => 8,
            _ => 10,
        };
        self.at += if radix == 10 { 0 } else { 2 };
        let digits = self.skip_while(|byte| char::from(byte).is_digit(radix));
        let is_float = radix == 10 && self.skip_fraction() | self.skip_exponent();
        let excess = self.skip_while(|byte| IN_NAME[usize::from(byte)]);
        let written = self.text[self.start..self.at].escape_ascii();
        if digits.is_empty() || !excess.is_empty() {
            return Err(format!("`{written}` is not a number"));
        } else if is_float {
            return Ok(Token::Float);
        }
        // Negative numbers reach one further, so the digits are gathered below zero.
        let negated = digits.iter().try_fold(0_i64, |number, &digit| {
            number.checked_mul(radix.into())?.checked_sub(char::from(digit).to_digit(radix)?.into())
        });
        let number = if is_negative { negated } else { negated.and_then(i64::checked_neg) };
        number.map(Token::Int).ok_or_else(|| format!("{written} does not fit in 64 bits"))
    }

    fn skip_fraction(&mut self) -> bool {
        self.peek(0) == Some(b'.') && self.skip_digits_after(1)
    }

    fn skip_exponent(&mut self) -> bool {
        matches!(self.peek(0), Some(b'e' | b'E'))
            && self.skip_digits_after(1 + usize::from(matches!(self.peek(1), Some(b'+' | b'-'))))
    }

    /// Skips a prefix of this length and the digits after it, if there are any.
    fn skip_digits_after(&mut self, prefix: usize) -> bool {
        let has_digits = self.peek(prefix).is_some_and(|byte| byte.is_ascii_digit());
        if has_digits {
            self.at += prefix;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        has_digits
    }

    fn string(&mut self) -> Result<Token<'a>> {
        self.at += 1;
        loop {
            self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            match (self.peek(0), self.peek(1)) {
                (Some(b'\\'), Some(_)) => self.at += 2,
                (Some(b'"'), _) => break,
                _ => return Err("a string is not closed".into()),
            }
        }
        self.at += 1;
        Ok(Token::Text)
    }
}
