//! Formulas that use truth values as numbers and as the items of arrays.
//!
//! A compiler that takes a mixed or negative context for a positive one goes wrong on these.

use super::problem::{Expr, Formula, Generator, Int, Kind, expr, list};

impl Generator<'_> {
    pub fn formula(&mut self, depth: usize) -> Formula {
        let Some(depth) = depth.checked_sub(1) else { return self.atom() };
        match self.below(16) {
            0..=6 => {
                let (a, b) = (self.term(depth), self.term(depth / 2));
                self.comparison(a, b)
            }
            7 => {
                let p = self.formula(depth);
                expr!("(not {p})", |p| !p)
            }
            8..=11 => {
                let (p, q) = (self.formula(depth), self.formula(depth / 2));
                if self.random.chance(0.5) { self.connective(p, q) } else { self.connective(q, p) }
            }
            12 => {
                let [p, q, r] = [depth, depth / 2, 0].map(|depth| self.formula(depth));
                expr!("if {p} then {q} else {r} endif", |p, q, r| if p { q } else { r })
            }
            13 => {
                // An index that is out of range makes the nearest formula false.
                let (indices, index) = (self.indices(1), self.term(depth / 2));
                let items = indices.array(|| self.formula(depth / 2));
                expr!("{items}[{index}]", |items, index| indices.get(&items, index) == Some(true))
            }
            _ => {
                let [ps, qs] = [depth / 2, 0].map(|depth| self.formulas(depth));
                match self.below(4) {
                    0 => expr!("forall({ps})", |ps| !ps.contains(&false)),
                    1 => expr!("exists({ps})", |ps| ps.contains(&true)),
                    2 => expr!("xorall({ps})", |ps| ps.iter().fold(false, |odd, p| odd ^ p)),
                    _ => expr!("clause({ps}, {qs})", |ps, qs| ps.contains(&true)
                        || qs.contains(&false)),
                }
            }
        }
    }

    /// A formula in a positive, negative or mixed context, or at the root.
    pub fn in_any_context(&mut self, p: Formula) -> Formula {
        match self.below(8) {
            0 => p,
            1 => expr!("(not {p})", |p| !p),
            2 => {
                let k = self.int(-1..=1);
                expr!("({p} * {k} >= 0)", |p, k| i64::from(p) * k >= 0)
            }
            3 => {
                let q = self.boolean();
                expr!("(abs({p} - {q}) >= 1)", |p, q| p != q)
            }
            _ => {
                let q = self.boolean();
                self.connective(p, q)
            }
        }
    }

    fn formulas(&mut self, depth: usize) -> Expr<Vec<bool>> {
        list((0..=self.below(3)).map(|_| self.formula(depth)).collect())
    }

    fn atom(&mut self) -> Formula {
        if self.random.chance(0.3) {
            return self.boolean();
        }
        let a = self.operand();
        let b = if self.random.chance(0.7) { self.constant(0..=1) } else { self.operand() };
        self.comparison(a, b)
    }

    /// An integer that is often a variable of earlier, so that subexpressions recur.
    fn operand(&mut self) -> Int {
        let (old, least) = (self.reuse(Kind::Int, |_| true), self.within(-1..=0));
        old.filter(|_| self.random.chance(0.5)).unwrap_or_else(|| self.int(least..=least + 2))
    }

    pub fn comparison(&mut self, a: Int, b: Int) -> Formula {
        match self.below(6) {
            0 => expr!("({a} = {b})", |a, b| a == b),
            1 => expr!("({a} != {b})", |a, b| a != b),
            2 => expr!("({a} < {b})", |a, b| a < b),
            3 => expr!("({a} <= {b})", |a, b| a <= b),
            4 => expr!("({a} > {b})", |a, b| a > b),
            _ => expr!("({a} >= {b})", |a, b| a >= b),
        }
    }

    fn connective(&mut self, p: Formula, q: Formula) -> Formula {
        match self.below(6) {
            0 => expr!("({p} /\\ {q})", |p, q| p && q),
            1 => expr!("({p} \\/ {q})", |p, q| p || q),
            2 => expr!("({p} -> {q})", |p, q| !p || q),
            3 => expr!("({p} <- {q})", |p, q| p || !q),
            4 => expr!("({p} <-> {q})", |p, q| p == q),
            _ => expr!("({p} xor {q})", |p, q| p != q),
        }
    }

    fn term(&mut self, depth: usize) -> Int {
        let choice = self.below(16);
        if depth == 0 && choice < 6 {
            return self.operand();
        }
        if depth == 0 || choice < 3 {
            let p = self.formula(depth);
            return expr!("bool2int({p})", |p| i64::from(p));
        }
        let a = self.term(depth - 1);
        match choice {
            3 => return expr!("abs({a})", |a| a.abs()),
            4 => return expr!("(-{a})", |a| -a),
            5 => return expr!("pow({a}, 2)", |a| a * a),
            6 => {
                let ps = self.formulas(depth - 1);
                return expr!("(sum({ps}) - {a})", |ps, a| ps
                    .into_iter()
                    .map(i64::from)
                    .sum::<i64>()
                    - a);
            }
            _ => {}
        }
        let b = self.term(depth / 2);
        match choice {
            7 => expr!("({a} + {b})", |a, b| a + b),
            8 => expr!("({b} - {a})", |a, b| b - a),
            9 | 10 => expr!("({a} * {b})", |a, b| a * b),
            11 => expr!("min({a}, {b})", |a, b| a.min(b)),
            12 => expr!("max({a}, {b})", |a, b| a.max(b)),
            13 => {
                let p = self.formula(depth - 1);
                expr!("if {p} then {a} else {b} endif", |p, a, b| if p { a } else { b })
            }
            14 => {
                let (c, index) = (self.term(0), self.int(1..=3));
                expr!("[{a}, {b}, {c}][{index}]", |a, b, c, index| [a, b, c][index as usize - 1])
            }
            _ => {
                let c = self.term(0);
                if self.random.chance(0.5) {
                    expr!("min([{a}, {b}, {c}])", |a, b, c| a.min(b).min(c))
                } else {
                    expr!("max([{a}, {b}, {c}])", |a, b, c| a.max(b).max(c))
                }
            }
        }
    }
}
