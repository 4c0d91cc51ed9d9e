//! Splits text into tokens. Those of FlatZinc include all those of JSON.

use std::fmt;

use crate::set::MAX_VALUE;

use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    Int(i64),
    Float(f64),
    /// An integer of magnitude 2^62 or more, as written. Only an annotation may hold one.
    HugeInt(&'a str),
    /// What stands between the quotes of a string, with its escapes.
    Text(&'a str),
    /// One of `( ) [ ] { } , : ; = - +`.
    Punct(u8),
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
            Self::HugeInt(number) => write!(f, "`{number:.40}`"),
            Self::Text(text) => write!(f, "the string \"{text:.40}\""),
            Self::Punct(punct) => write!(f, "`{}`", char::from(*punct)),
            Self::DoubleColon => f.write_str("`::`"),
            Self::Dots => f.write_str("`..`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
    /// The line of the latest token. The end of the file counts as on the last token's line.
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
            [punct, ..] if b",()[];:={}-+".contains(punct) => (Token::Punct(*punct), 1),
            _ => {
                let found = self.text[start..].chars().next().unwrap_or_default();
                return Err(Diagnostic::new(format!("unexpected character {found:?}")));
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
            _ => Ok(Token::HugeInt(number)),
        }
    }

    /// Reads the rest of a float that begins at `start`. Its digits before the point are consumed.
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

    fn malformed_number(&mut self, start: usize) -> Diagnostic {
        self.skip_while(is_in_name);
        Diagnostic::new(format!("`{:.40}` is not a number", &self.text[start..self.position]))
    }

    fn string(&mut self) -> Result<Token<'a>> {
        self.position += 1;
        let start = self.position;
        loop {
            match self.rest() {
                [] | [b'\n' | b'\r', ..] => return Err(Diagnostic::new("a string is not closed")),
                [b'\\', b'"' | b'\\', ..] => self.position += 2,
                [b'"', ..] => break,
                _ => self.position += 1,
            }
        }
        self.position += 1;
        Ok(Token::Text(&self.text[start..self.position - 1]))
    }
}
