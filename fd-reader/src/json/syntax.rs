//! Plain JSON: strings, lists and objects.

use crate::diagnostic::{Diagnostic, Result};
use crate::lexer::{Lexer, Token};
use crate::parser::Parser;

/// A place in the file at which the parser can go on later.
pub(super) struct Bookmark<'a>(Lexer<'a>, Token<'a>);

impl<'a> Parser<'a> {
    pub(super) fn string(&mut self) -> Result<&'a str> {
        let Token::Text(raw) = self.token else { return Err(self.expected("a string")) };
        let string = if raw.contains('\\') {
            let malformed = || Diagnostic::new(format!("\"{raw:.40}\" has a malformed escape"));
            // Names borrow from the file. This rare copy lives as long, until the process ends.
            unescape(raw).ok_or_else(malformed)?.leak()
        } else {
            raw
        };
        self.advance().map(|()| string)
    }

    pub(super) fn boolean(&mut self) -> Result<bool> {
        match self.token {
            Token::Name(name @ ("true" | "false")) => self.advance().map(|()| name == "true"),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    /// Reads a list, each of whose items `item` reads.
    pub(super) fn list(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.expect(Token::Punct(b'['))?;
        self.separated(b']', item)
    }

    /// Reads an object with any keys. `value` is given each key, and reads its value.
    pub(super) fn map(
        &mut self,
        mut value: impl FnMut(&mut Self, &'a str) -> Result<()>,
    ) -> Result<()> {
        self.expect(Token::Punct(b'{'))?;
        self.separated(b'}', |parser| {
            let key = parser.string()?;
            parser.expect(Token::Punct(b':'))?;
            value(parser, key)
        })
    }

    /// Reads an object whose keys are among `keys`. `value` is given each, and reads its value.
    ///
    /// A key whose value is `null` counts as absent. The format allows other keys, but one may be
    /// a misspelling, so it is skipped with a warning.
    pub(super) fn object(
        &mut self,
        keys: &[&str],
        mut value: impl FnMut(&mut Self, &'a str) -> Result<()>,
    ) -> Result<()> {
        let mut seen = 0_u32;
        self.map(|parser, key| {
            let Some(place) = keys.iter().position(|&known| known == key) else {
                if parser.unknown_keys.insert(key) {
                    let line = parser.lexer.line;
                    (parser.warn)(format_args!(
                        "line {line}: unknown key \"{key:.40}\": ignoring it"
                    ));
                }
                return parser.skip_value();
            };
            if seen & 1 << place != 0 {
                return Err(Diagnostic::new(format!("the key \"{key}\" is given twice")));
            }
            seen |= 1 << place;
            if parser.eat(Token::Name("null"))? { Ok(()) } else { value(parser, key) }
        })
    }

    /// Skips a value, checking only that its brackets match.
    pub(super) fn skip_value(&mut self) -> Result<()> {
        let mut closers = Vec::new();
        loop {
            match (self.token, closers.last()) {
                (Token::Punct(b'['), _) => closers.push(b']'),
                (Token::Punct(b'{'), _) => closers.push(b'}'),
                (Token::Punct(found), Some(&closer)) if found == closer => drop(closers.pop()),
                (Token::Punct(b']' | b'}') | Token::End, Some(&closer)) => {
                    return Err(self.expected(Token::Punct(closer)));
                }
                (Token::Punct(_) | Token::End, None) => return Err(self.expected("a value")),
                _ => {}
            }
            self.advance()?;
            if closers.is_empty() {
                return Ok(());
            }
        }
    }

    /// Skips a value that uses names which are yet to be declared, and returns where it begins.
    pub(super) fn postpone(&mut self) -> Result<Bookmark<'a>> {
        let bookmark = Bookmark(self.lexer.clone(), self.token);
        self.skip_value().map(|()| bookmark)
    }

    /// Has `read` read a postponed value, and then returns to the current place.
    pub(super) fn revisit<T>(
        &mut self,
        Bookmark(lexer, token): Bookmark<'a>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let current = (std::mem::replace(&mut self.lexer, lexer), self.token);
        self.token = token;
        let value = read(self)?;
        (self.lexer, self.token) = current;
        Ok(value)
    }
}

/// The value of a key that an object must have.
pub(super) fn required<T>(value: Option<T>, key: &str) -> Result<T> {
    value.ok_or_else(|| Diagnostic::new(format!("the key \"{key}\" is missing")))
}

/// The string that `raw` stands for, or `None` if an escape is malformed.
fn unescape(raw: &str) -> Option<String> {
    let (mut units, mut rest) = (Vec::new(), raw);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.bytes().next()? {
            b'u' => (u16::from_str_radix(escape.get(1..5)?, 16).ok()?, 5),
            byte @ (b'"' | b'\\' | b'/') => (byte.into(), 1),
            b'b' => (0x08, 1),
            b't' => (0x09, 1),
            b'n' => (0x0A, 1),
            b'f' => (0x0C, 1),
            b'r' => (0x0D, 1),
            _ => return None,
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}
