//! Terms. Each means an `i64`, and leaves by `?` where it is undefined.

use super::{Generator, Part, Trend, part};

impl Generator {
    /// A term whose meaning is an `Option<i64>`.
    pub(super) fn whole_term(&mut self, trend: Trend, depth: u32) -> Part {
        let term = self.term(trend, depth);
        part(term.written, format!("term(&|| Some({}))", term.meant))
    }

    fn term(&mut self, trend: Trend, depth: u32) -> Part {
        if self.shares && self.loops == 1 && self.random.chance(0.5) {
            return self.fold(trend, depth.saturating_sub(1));
        } else if depth == 0 || self.random.chance(0.25) {
            return self.leaf(trend);
        }
        let (depth, unsigned) = (depth - 1, trend.unsigned());
        let k = self.integer();
        let by_k = if k > 0 { trend } else { trend.reversed() };
        let literal = part(k.to_string(), format!("({k}_i64)"));
        let (a, operator, b) = match self.random.below(13) {
            0 | 1 => (self.term(trend, depth), "+", self.term(trend, depth)),
            2 | 3 => (self.term(trend, depth), "-", self.term(trend.reversed(), depth)),
            4 => (literal, "*", self.term(by_k, depth)),
            5 => (self.term(by_k, depth), self.random.pick(&["*", "/<", "/>"]), literal),
            6..=8 => {
                let operator = self.random.pick(&["*", "/<", "/>"]);
                (self.factor(unsigned), operator, self.factor(unsigned))
            }
            9 => (self.term(Trend::Fixed, depth), "mod", self.term(Trend::Fixed, depth)),
            10 => {
                let inner = self.term(trend.reversed(), depth);
                return part(format!("(-{})", inner.written), format!("(-{})", inner.meant));
            }
            11 => return self.call(trend, depth),
            _ => return self.fold(trend, depth),
        };
        let meant = match operator {
            "/<" => format!("down({}, {})?", a.meant, b.meant),
            "/>" => format!("up({}, {})?", a.meant, b.meant),
            "mod" => format!("modulo({}, {})?", a.meant, b.meant),
            _ => format!("({} {operator} {})", a.meant, b.meant),
        };
        part(format!("({} {operator} {})", a.written, b.written), meant)
    }

    /// A term whose sign the macro cannot know.
    fn factor(&mut self, trend: Trend) -> Part {
        let (leaf, i) = (self.leaf(trend), self.index());
        match self.random.chance(0.5) && leaf.written.contains('(') {
            true => leaf,
            false => part(
                format!("({} + c(k[{i}]))", leaf.written),
                format!("({} + k[{i}])", leaf.meant),
            ),
        }
    }

    fn call(&mut self, trend: Trend, depth: u32) -> Part {
        let (name, trend, exit) =
            self.random.pick(&[("min", trend, ""), ("max", trend, ""), ("gap", Trend::Fixed, "?")]);
        let (a, b) = (self.term(trend, depth), self.term(trend, depth));
        let written = format!("{name}({}, {})", a.written, b.written);
        part(written, format!("{name}({}, {}){exit}", a.meant, b.meant))
    }

    fn fold(&mut self, trend: Trend, depth: u32) -> Part {
        let (name, i) = (self.random.pick(&["sum", "min", "max"]), self.loops);
        let (each, item) = self.each(|this| this.term(trend, depth));
        let meant = format!("fold({name}, {}.map(|i{i}| Some({})))?", each.meant, item.meant);
        part(format!("{name}({} {})", item.written, each.written), meant)
    }

    fn leaf(&mut self, trend: Trend) -> Part {
        let (i, k) = (self.index(), self.integer());
        let reads: &[&str] = match trend {
            Trend::Rising => &["min", "min", "min", "min", "val"],
            Trend::Falling => &["max", "max", "max", "max", "max", "val", "card"],
            Trend::Fixed => &["val"],
            Trend::Any => &["min", "max", "min", "max", "val", "card"],
        };
        match (self.random.below(6), self.random.pick(reads)) {
            (0, _) => part(k.to_string(), format!("({k}_i64)")),
            (1, _) => part(format!("c(k[{i}])"), format!("k[{i}]")),
            (_, "card") => part(format!("card(x[{i}])"), "1_i64"),
            (_, read) => part(format!("{read}(x[{i}])"), format!("v[{i}]")),
        }
    }
}
