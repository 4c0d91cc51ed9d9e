//! The fields of one line of a file. Every error names that line.

// Each format uses a part of this.
#![allow(dead_code)]

use std::fmt::Display;
use std::ops::RangeInclusive;

/// The largest duration, demand or weight that a file may have.
pub const LARGEST: i64 = 1_000_000_000;

#[derive(Clone)]
pub struct Fields<'t> {
    pub line: usize,
    pub rest: std::vec::IntoIter<&'t str>,
}

impl<'t> Fields<'t> {
    /// Fields are apart by spaces, or by the commas, semicolons and quotes that a spreadsheet saves.
    pub fn new((line, text): (usize, &'t str)) -> Self {
        let fields = text.split(|c: char| c.is_whitespace() || ",;\"".contains(c));
        Self { line, rest: Vec::from_iter(fields.filter(|field| !field.is_empty())).into_iter() }
    }

    pub fn error(&self, why: impl Display) -> String {
        format!("line {}: {why}", self.line)
    }

    /// Whether the next field is a number. That of a title or a heading is not.
    pub fn is_numeric(&self) -> bool {
        self.rest.as_slice().first().is_some_and(|field| field.parse().is_ok_and(f64::is_finite))
    }

    pub fn word(&mut self, what: &str) -> Result<&'t str, String> {
        self.rest.next().ok_or_else(|| self.error(format!("it ends where {what} should be")))
    }

    /// A whole number, which may be written as `12.0`.
    pub fn whole(&mut self, what: &str, range: RangeInclusive<i64>) -> Result<i64, String> {
        let field = self.word(what)?;
        let value = field.parse::<f64>().ok().filter(|value| value.fract() == 0.0);
        value.map(|value| value as i64).filter(|value| range.contains(value)).ok_or_else(|| {
            let wanted = match range.into_inner() {
                (least, most) if least == most => format!("which must be {least}"),
                (least, most) => format!("a whole number from {least} to {most}"),
            };
            self.error(format!("expected {what}, {wanted}, found {field:?}"))
        })
    }

    pub fn amount(&mut self, what: &str) -> Result<i64, String> {
        self.whole(what, 0..=LARGEST)
    }

    pub fn index(&mut self, what: &str, range: RangeInclusive<usize>) -> Result<usize, String> {
        Ok(self.whole(what, *range.start() as i64..=*range.end() as i64)? as usize)
    }

    pub fn point(&mut self) -> Result<[f64; 2], String> {
        let mut coordinate = |what| {
            let field = self.word(what)?;
            let value = field.parse().ok().filter(|value: &f64| value.abs() <= LARGEST as f64);
            value
                .ok_or_else(|| self.error(format!("expected {what} within ±10^9, found {field:?}")))
        };
        Ok([coordinate("an x coordinate")?, coordinate("a y coordinate")?])
    }

    /// An error if a field is left after `last`.
    pub fn end(&mut self, last: &str) -> Result<(), String> {
        match self.rest.next() {
            Some(field) => Err(self.error(format!("{field:?} comes after {last}"))),
            None => Ok(()),
        }
    }
}

/// The lines of a text that have a field.
pub fn rows(text: &str) -> impl Iterator<Item = Fields<'_>> {
    crate::text::lines(text).map(Fields::new).filter(|row| row.rest.len() > 0)
}
