//! The words of a line, and the variables, atoms and rows that they spell.

use rustc_hash::FxHashMap;

use crate::domains::{Atom, INFINITY, Term, Var};
use crate::row::{LARGEST, Row};

/// The cause for which a line is refused.
pub type Result<T> = std::result::Result<T, String>;

/// No value in an atom has a greater magnitude, so that it stays within 64 bits when it is shifted.
const LARGEST_VALUE: i128 = 3 << 61;

pub fn too_large() -> String {
    "a number does not fit 128 bits".to_owned()
}

/// What the names and the numbers of a proof stand for.
pub struct Names {
    /// The variables of the model in their order, and the place of each name among them.
    pub terms: Vec<Term>,
    pub places: FxHashMap<Box<str>, usize>,
    pub fresh: Vec<Var>,
    pub atoms: Vec<Atom>,
}

pub struct Words<'l> {
    rest: &'l str,
}

fn integer(word: &str) -> Option<i128> {
    // Most numbers are short, and 64 bits are read several times as fast.
    word.parse::<i64>()
        .map(i128::from)
        .or_else(|_| word.parse())
        .ok()
        .filter(|own| (-LARGEST..=LARGEST).contains(own))
}

fn expected(what: &str, found: Option<&str>) -> String {
    match found {
        Some(word) => format!(
            "expected {what}, and found `{}`",
            word.chars().take(60).flat_map(char::escape_debug).collect::<String>()
        ),
        None => format!("expected {what} before the end of the line"),
    }
}

fn value(word: Option<&str>) -> Result<i64> {
    let value = word.and_then(integer).filter(|own| own.abs() <= LARGEST_VALUE);
    value.map(|own| own as i64).ok_or_else(|| expected("a value of a magnitude up to 3·2^61", word))
}

/// The item with a number, from 1.
fn numbered<T: Copy>(list: &[T], number: &str) -> Option<T> {
    list.get(number.parse::<usize>().ok()?.checked_sub(1)?).copied()
}

impl Names {
    pub fn term(&self, name: Option<&str>) -> Result<Term> {
        let term = match name.and_then(|own| own.split_at_checked(1)) {
            Some(("$", number)) => numbered(&self.fresh, number).map(Term::from),
            Some(("#", number)) => numbered(&self.terms, number),
            _ => name.and_then(|own| self.places.get(own)).map(|&place| self.terms[place]),
        };
        term.or_else(|| value(name).ok().map(Term::constant))
            .ok_or_else(|| expected("a variable of the model, or one that has been defined", name))
    }
}

impl<'l> Words<'l> {
    pub fn new(line: &'l str) -> Self {
        Self { rest: line }
    }

    #[inline]
    pub fn next(&mut self) -> Option<&'l str> {
        let rest = self.rest.trim_ascii_start();
        let word;
        (word, self.rest) = rest.split_at(
            rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len()),
        );
        (!word.is_empty()).then_some(word)
    }

    pub fn peek(&self) -> Option<&'l str> {
        Self::new(self.rest).next()
    }

    pub fn is_done(&self) -> bool {
        self.rest.trim_ascii_start().is_empty()
    }

    /// Takes the next word if it is this one.
    pub fn eat(&mut self, word: &str) -> bool {
        self.peek() == Some(word) && self.next().is_some()
    }

    pub fn expected(&self, what: &str) -> String {
        expected(what, self.peek())
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub fn integer(&mut self) -> Result<i128> {
        let word = self.next();
        word.and_then(integer).ok_or_else(|| expected("an integer below 2^127", word))
    }

    pub fn value(&mut self) -> Result<i64> {
        value(self.next())
    }

    pub fn step(&mut self) -> Result<u64> {
        let word = self.next();
        word.and_then(|own| own.parse().ok()).ok_or_else(|| expected("the number of a step", word))
    }

    /// The number of an atom, with a minus for its negation. It is `None` for the 0 that ends a list.
    #[inline]
    pub fn literal(&mut self, names: &Names) -> Result<Option<Atom>> {
        let word = self.next();
        let atom = match word.map(|own| (own, own.strip_prefix('-'))) {
            Some(("0", _)) => return Ok(None),
            Some((_, Some(number))) => numbered(&names.atoms, number).map(|atom| !atom),
            Some((number, None)) => numbered(&names.atoms, number),
            None => None,
        };
        atom.map(Some)
            .ok_or_else(|| expected("the number of an atom that has been introduced", word))
    }

    /// Appends the literals up to the next 0.
    pub fn literals(&mut self, names: &Names, atoms: &mut Vec<Atom>) -> Result<()> {
        while let Some(atom) = self.literal(names)? {
            atoms.push(atom);
        }
        Ok(())
    }

    /// `[x >= 3]`, or `[x in 3..7]`.
    pub fn atom(&mut self, names: &Names) -> Result<Atom> {
        let inside = self.rest.trim_ascii().strip_prefix('[').and_then(|own| own.strip_suffix(']'));
        let mut words =
            Self::new(inside.ok_or_else(|| self.expected("an atom in square brackets"))?);
        let (term, relation, last) = (names.term(words.next())?, words.next(), words.next());
        self.rest = words.rest;
        Ok(match (relation, last.and_then(|own| own.split_once(".."))) {
            (Some(">="), _) => term.at_least(value(last)?),
            (Some("<="), _) => term.within(-INFINITY, value(last)?),
            (Some("=="), _) => term.equals(value(last)?),
            (Some("!="), _) => !term.equals(value(last)?),
            (Some("in"), Some((min, max))) => term.within(value(Some(min))?, value(Some(max))?),
            _ => return Err(expected("`>=`, `<=`, `==`, `!=` or `in` and an interval", relation)),
        })
    }

    /// `x=3`, or a name alone.
    pub fn column(&mut self, names: &Names) -> Result<(Term, Option<i64>)> {
        match self.next() {
            Some(word) if word.contains('=') => {
                let mut parts = word.splitn(2, '=');
                Ok((names.term(parts.next())?, Some(value(parts.next())?)))
            }
            word => Ok((names.term(word)?, None)),
        }
    }

    /// Coefficients with their columns, and then a constant.
    pub fn sum(&mut self, names: &Names) -> Result<Row> {
        let mut row = Row::default();
        loop {
            let number = self.integer()?;
            let is_name = |word: &str| {
                word.starts_with(|first: char| first.is_ascii_alphabetic() || "_$#".contains(first))
            };
            if !self.peek().is_some_and(is_name) {
                return row
                    .add_term(number, Term::constant(1))
                    .and(row.merged())
                    .ok_or_else(too_large);
            }
            let added = match self.column(names)? {
                (term, Some(value)) => row.add_indicator(number, term, value),
                (term, None) => row.add_term(number, term),
            };
            added.ok_or_else(too_large)?;
        }
    }

    /// A sum that is compared with 0. The result says whether the row holds, as it does but for `!=`.
    pub fn comparison(&mut self, names: &Names) -> Result<(Row, bool)> {
        let (sum, relation) = (self.sum(names)?, self.next());
        if !matches!(relation, Some("<=" | "==" | "!=")) {
            return Err(expected("`<=`, `==` or `!=`", relation));
        }
        self.expect("0")?;
        Ok((Row { is_equality: relation != Some("<="), ..sum }, relation != Some("!=")))
    }

    pub fn row(&mut self, names: &Names) -> Result<Row> {
        let (row, holds) = self.comparison(names)?;
        if holds { Ok(row) } else { Err("this step cannot state `!=`".to_owned()) }
    }
}
