//! From text to tokens.

use std::fmt;

use clpfd::MAX_VALUE;

use crate::problem::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Int(i64),
    Float(f64),
    Text,
    /// One of `( ) [ ] { } , : ; = - +`.
    Mark(u8),
    DoubleColon,
    Dots,
    End,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Int(value) => write!(f, "`{value}`"),
            Self::Float(value) => write!(f, "`{value:?}`"),
            Self::Text => f.write_str("a string"),
            Self::Mark(mark) => write!(f, "`{}`", char::from(*mark)),
            Self::DoubleColon => f.write_str("`::`"),
            Self::Dots => f.write_str("`..`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
    /// The line of the latest token before the end.
    pub line: usize,
}

/// Which bytes a name may hold. A table, because names are most of a file.
const IS_IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128_u8 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

fn is_in_name(byte: u8) -> bool {
    IS_IN_NAME[usize::from(byte)]
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0, line: 1 }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    fn skip_while(&mut self, skips: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.position += rest.iter().position(|&byte| !skips(byte)).unwrap_or(rest.len());
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let mut breaks = 0;
        loop {
            match self.rest() {
                [] => return Ok(Token::End),
                [b' ' | b'\t' | b'\x0C', ..] | [b'\r', b'\n', ..] => self.position += 1,
                [b'\n' | b'\r', ..] => (self.position, breaks) = (self.position + 1, breaks + 1),
                [b'%', ..] => self.skip_while(|byte| !matches!(byte, b'\n' | b'\r')),
                _ => break,
            }
        }
        self.line += breaks;
        let start = self.position;
        let (token, length) = match self.rest() {
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.skip_while(is_in_name);
                return Ok(Token::Name(&self.text[start..self.position]));
            }
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => return self.number(),
            [b'"', ..] => return self.string(),
            [b':', b':', ..] => (Token::DoubleColon, 2),
            [b'.', b'.', ..] => (Token::Dots, 2),
            [mark, ..] if b",()[];:={}-+".contains(mark) => (Token::Mark(*mark), 1),
            _ => {
                let found = self.text[start..].chars().next().unwrap_or_default();
                return Err(Problem::new(format!("unexpected character {found:?}")));
            }
        };
        self.position += length;
        Ok(token)
    }

    fn number(&mut self) -> Result<Token<'a>> {
        let start = self.position;
        let is_negative = self.rest()[0] == b'-';
        self.position += usize::from(is_negative);
        let radix = match self.rest() {
            [b'0', b'x', ..] => 16,
            [b'0', b'o', ..] => 8,
            _ => 10,
        };
        self.position += if radix == 10 { 0 } else { 2 };
        let first_digit = self.position;
        self.skip_while(|byte| char::from(byte).is_digit(radix));
        if radix == 10 && matches!(self.rest(), [b'.', b'0'..=b'9', ..] | [b'e' | b'E', ..]) {
            return self.float(start);
        }
        let (number, digits) =
            (&self.text[start..self.position], &self.text[first_digit..self.position]);
        if digits.is_empty() || self.rest().first().is_some_and(|&byte| is_in_name(byte)) {
            return Err(self.malformed_number(start));
        }
        match i64::from_str_radix(digits, radix) {
            Ok(value @ ..=MAX_VALUE) => Ok(Token::Int(if is_negative { -value } else { value })),
            _ => Err(Problem::new(format!(
                "the integer {number:.40} is out of range: its magnitude must be below 2^62"
            ))),
        }
    }

    /// Goes on after the whole part.
    fn float(&mut self, start: usize) -> Result<Token<'a>> {
        self.position += usize::from(self.rest()[0] == b'.');
        self.skip_while(|byte| byte.is_ascii_digit());
        if let [b'e' | b'E', exponent @ ..] = self.rest() {
            self.position += 1 + usize::from(matches!(exponent, [b'+' | b'-', ..]));
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        let number = self.text[start..self.position].parse();
        number.map(Token::Float).map_err(|_| self.malformed_number(start))
    }

    fn malformed_number(&mut self, start: usize) -> Problem {
        self.skip_while(is_in_name);
        Problem::new(format!("`{:.40}` is not a number", &self.text[start..self.position]))
    }

    fn string(&mut self) -> Result<Token<'a>> {
        self.position += 1;
        loop {
            match self.rest() {
                [] | [b'\n' | b'\r', ..] => return Err(Problem::new("a string is not closed")),
                [b'\\', b'"' | b'\\', ..] => self.position += 2,
                [b'"', ..] => break,
                _ => self.position += 1,
            }
        }
        self.position += 1;
        Ok(Token::Text)
    }
}
