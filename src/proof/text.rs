//! The lines of a proof, until they are handed to the writer.

use std::fmt::Display;
use std::io::Write;

use fd_runtime::{INF, SUP};

use crate::support::hash::Map;

/// The first line. The number changes only if a later checker would misread an older proof.
const HEADER: &str = "clpfd proof 1\n";
/// Once there are so many atoms, their numbers are used anew. That bounds the memory of the writer and the checker.
const MOST_ATOMS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepNumber(pub(super) u64);

/// A variable of the proof: the constant 0, then those of the model, then the fresh ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol(u32);

impl Symbol {
    pub const ZERO: Self = Self(0);
}

pub(crate) struct Text {
    /// The whole lines, and the one that is being made. An atom is introduced on a line of its own before that.
    done: Vec<u8>,
    line: Vec<u8>,
    /// The names of the symbols that are not fresh, and the number of all.
    given: Vec<String>,
    symbols: u32,
    /// The number of each atom, by its variable and its interval.
    atoms: Map<(Symbol, i64, i64), u32>,
    steps: u64,
    /// Whether a line has had to name a variable that has no definition.
    pub is_faulty: bool,
}

fn push_digits(bytes: &mut Vec<u8>, mut number: u64) {
    let (mut digits, mut first) = ([0; 20], 20);
    while first == 20 || number > 0 {
        first -= 1;
        (digits[first], number) = (b'0' + (number % 10) as u8, number / 10);
    }
    bytes.extend_from_slice(&digits[first..]);
}

impl Text {
    pub fn new() -> Self {
        let (line, atoms, given) = (Vec::new(), Map::default(), vec!["0".to_owned()]);
        Self { done: HEADER.into(), line, given, symbols: 1, atoms, steps: 0, is_faulty: false }
    }

    /// Requires that there are no fresh symbols yet.
    pub(super) fn declare(&mut self, name: String) -> Symbol {
        self.given.push(name);
        self.symbols += 1;
        Symbol(self.symbols - 1)
    }

    pub(super) fn is_fresh(&self, symbol: Symbol) -> bool {
        symbol.0 as usize >= self.given.len()
    }

    /// Begins the definition of a fresh variable.
    pub(super) fn begin_definition(&mut self, kind: &str) -> Symbol {
        let symbol = Symbol(self.symbols);
        self.symbols += 1;
        self.begin('e').symbol(symbol).word(kind);
        symbol
    }

    pub fn begin(&mut self, kind: char) -> &mut Self {
        if self.atoms.len() > MOST_ATOMS {
            self.atoms.clear();
        }
        self.line.push(kind as u8);
        self
    }

    /// Begins a line that has a number.
    pub fn begin_step(&mut self, kind: char) -> StepNumber {
        self.steps += 1;
        let number = StepNumber(self.steps);
        self.begin(kind).step(number);
        number
    }

    pub fn end(&mut self) {
        self.line.push(b'\n');
        self.done.append(&mut self.line);
    }

    pub fn word(&mut self, word: &str) -> &mut Self {
        self.line.push(b' ');
        self.line.extend_from_slice(word.as_bytes());
        self
    }

    /// Goes on with the latest word.
    pub fn append(&mut self, text: impl Display) -> &mut Self {
        let _ = write!(self.line, "{text}");
        self
    }

    pub fn int(&mut self, number: impl Into<i128>) -> &mut Self {
        let number = number.into();
        self.word(if number < 0 { "-" } else { "" });
        match u64::try_from(number.unsigned_abs()) {
            Ok(magnitude) => push_digits(&mut self.line, magnitude),
            Err(_) => _ = self.append(number.unsigned_abs()),
        }
        self
    }

    pub fn step(&mut self, step: StepNumber) -> &mut Self {
        self.int(step.0)
    }

    /// Says that an inference follows from a row.
    pub fn cite_row(&mut self, row: StepNumber) {
        self.word("c:").append(row.0);
    }

    fn push_symbol(bytes: &mut Vec<u8>, given: &[String], Symbol(number): Symbol) {
        match given.get(number as usize) {
            Some(name) => bytes.extend_from_slice(name.as_bytes()),
            None => {
                bytes.push(b'$');
                push_digits(bytes, u64::from(number) + 1 - given.len() as u64);
            }
        }
    }

    pub(super) fn symbol(&mut self, symbol: Symbol) -> &mut Self {
        self.line.push(b' ');
        Self::push_symbol(&mut self.line, &self.given, symbol);
        self
    }

    /// Appends that a variable lies inside an interval, or outside it.
    pub(super) fn literal(&mut self, symbol: Symbol, (min, max): (i64, i64), is_inside: bool) {
        // An upper bound is the negation of a lower one, so that the two share a number.
        let (min, max, is_inside) =
            if min == INF { (max + 1, SUP, !is_inside) } else { (min, max, is_inside) };
        let next = self.atoms.len() as u32 + 1;
        let number = *self.atoms.entry((symbol, min, max)).or_insert(next);
        if number == next {
            let _ = write!(self.done, "a {number} [");
            Self::push_symbol(&mut self.done, &self.given, symbol);
            let _ = match max {
                SUP => writeln!(self.done, " >= {min}]"),
                _ if min == max => writeln!(self.done, " == {min}]"),
                _ => writeln!(self.done, " in {min}..{max}]"),
            };
        }
        self.int(if is_inside { i64::from(number) } else { -i64::from(number) });
    }

    /// The whole lines so far, if they have at least this many bytes. `empty` takes their place.
    pub fn take(&mut self, least: usize, empty: &mut Vec<u8>) {
        if self.done.len() >= least {
            std::mem::swap(&mut self.done, empty);
        }
    }
}
