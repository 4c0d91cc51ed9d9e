//! Relations between set variables, which our library turns into Booleans.

use std::ops::RangeInclusive;

use super::arguments::set_literal;
use super::problem::{Expr, Formula, Generator, Int, Kind, expr, joined};

/// A set is held as a mask, with one bit for each of these integers.
const UNIVERSE: RangeInclusive<i64> = -1..=3;

fn bit(value: i64) -> i64 {
    if UNIVERSE.contains(&value) { 1 << (value - UNIVERSE.start()) } else { 0 }
}

fn members(mask: i64) -> Vec<i64> {
    UNIVERSE.filter(|&value| mask & bit(value) != 0).collect()
}

/// The mask of a set variable, in MiniZinc. It avoids `in`, because the compiler would share that
/// call with one in the constraint, and so change the context of the latter.
pub fn mask_of(set: &Int, universe: &[i64]) -> String {
    let term = |&value: &i64| format!("{} * card({set} intersect {{{value}}})", bit(value));
    format!("sum([{}])", joined(universe.iter().map(term).chain(["0".into()])))
}

impl Generator<'_> {
    pub fn set_formula(&mut self) -> Formula {
        let (choice, s) = (self.below(11), self.set(1));
        if choice < 3 {
            let x = self.int(-2..=2);
            if choice < 2 {
                return expr!("({x} in {s})", |x, s| s & bit(x) != 0);
            }
            return self.comparison(expr!("card({s})", |s| members(s).len() as i64), x);
        }
        let t = self.set(1);
        match choice {
            3 => expr!("({s} = {t})", |s, t| s == t),
            4 => expr!("({s} != {t})", |s, t| s != t),
            5 => expr!("({s} subset {t})", |s, t| s & !t == 0),
            6 => expr!("({s} superset {t})", |s, t| t & !s == 0),
            7 => expr!("({s} < {t})", |s, t| members(s) < members(t)),
            8 => expr!("({s} <= {t})", |s, t| members(s) <= members(t)),
            9 => expr!("({s} > {t})", |s, t| members(s) > members(t)),
            _ => expr!("({s} >= {t})", |s, t| members(s) >= members(t)),
        }
    }

    fn set(&mut self, depth: usize) -> Expr<i64> {
        if depth == 0 || self.random.chance(0.5) {
            return self.set_operand();
        }
        let (s, t) = (self.set(depth - 1), self.set(depth - 1));
        match self.below(6) {
            0 => expr!("({s} union {t})", |s, t| s | t),
            1 => expr!("({s} intersect {t})", |s, t| s & t),
            2 => expr!("({s} diff {t})", |s, t| s & !t),
            3 => expr!("({s} symdiff {t})", |s, t| s ^ t),
            4 => {
                let p = self.boolean();
                expr!("if {p} then {s} else {t} endif", |p, s, t| if p { s } else { t })
            }
            _ => {
                let index = self.int(1..=2);
                expr!("[{s}, {t}][{index}]", |s, t, index| if index == 1 { s } else { t })
            }
        }
    }

    /// A new or repeated set variable, or a constant. Its universe may have holes, or be empty.
    fn set_operand(&mut self) -> Expr<i64> {
        let universe = self.subset(UNIVERSE, 0.5);
        let whole: i64 = universe.iter().map(|&value| bit(value)).sum();
        let subsets = Vec::from_iter((0..=whole).filter(|mask| mask & !whole == 0));
        let variable = match self.below(10) {
            0..=6 => self.declare(Kind::Set, &universe, subsets),
            7 => self.reuse(Kind::Set, |_| true),
            _ => None,
        };
        variable.unwrap_or_else(|| set_literal(universe).map(move |_| whole))
    }
}
