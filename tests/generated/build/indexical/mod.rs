//! Random `indexical!` programs over three variables. Each part is written twice: as an indexical,
//! and as plain Rust over the values `v`, with the helpers of `tests/indexical.rs`.

mod range;
mod term;

use crate::random::Random;

const PROGRAMS: usize = 180;

/// How many of them are loops whose turns share their folds.
const SHARING: usize = 30;

/// A part of a program, and the Rust expression that it means.
struct Part {
    written: String,
    meant: String,
}

fn part(written: impl Into<String>, meant: impl Into<String>) -> Part {
    Part { written: written.into(), meant: meant.into() }
}

/// How a part must move as domains narrow, for the program to compile.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Rising,
    Falling,
    Fixed,
    Any,
}

impl Trend {
    fn reversed(self) -> Self {
        match self {
            Self::Rising => Self::Falling,
            Self::Falling => Self::Rising,
            other => other,
        }
    }

    /// Under a factor whose sign is known only at run time.
    fn unsigned(self) -> Self {
        if self == Self::Fixed { self } else { Self::Any }
    }
}

struct Generator {
    random: Random,
    /// How many loops enclose the part. Their counters are `i0`, `i1` and so on.
    loops: u64,
    /// Whether each rule is in a loop, whose counter its folds name only to select their items.
    shares: bool,
}

pub fn tests(random: Random) -> String {
    let mut generator = Generator { random, loops: 0, shares: false };
    (0..PROGRAMS).map(|number| generator.test(number)).collect()
}

impl Generator {
    fn test(&mut self, number: usize) -> String {
        self.shares = number >= PROGRAMS - SHARING;
        let rules: Vec<_> = (0..self.random.pick(&[1, 1, 2])).map(|_| self.rule()).collect();
        let Part { written, meant } = join(&rules, ", ", " && ");
        let ks = [(); 3].map(|()| self.integer());
        let (definition, constraint) = match self.random.chance(0.5) {
            true => (
                format!("indexical! {{ it(x: [Var], k: [i64]) +: {written}; }}"),
                "it(x, k)".into(),
            ),
            false => (String::new(), format!("indexical! {{ {written} }}")),
        };
        format!(
            "#[test]\nfn program_{number}() {{\n    {definition}\n    let k: [i64; 3] = {ks:?};\n    \
             agree({written:?}, k, &|x| {constraint}.boxed(), &|v| {meant});\n}}\n\n"
        )
    }

    fn rule(&mut self) -> Part {
        if self.loops == 0 && (self.shares || self.random.chance(0.1)) {
            let (each, rule) = self.each(Self::rule);
            let meant = format!("{}.all(|i0| {})", each.meant, rule.meant);
            return part(format!("{} {{ {} }}", each.written, rule.written), meant);
        }
        let depth = self.random.pick(&[0, 1, 1, 2, 2, 3]);
        self.membership(Trend::Falling, depth)
    }

    /// A loop of up to three turns, whose meaning is its iterator, and a part within it.
    fn each(&mut self, body: impl FnOnce(&mut Self) -> Part) -> (Part, Part) {
        let (i, skipped) = (format!("i{}", self.loops), self.index());
        self.loops += 1;
        let body = body(self);
        self.loops -= 1;
        if self.shares && self.loops == 1 {
            let selections =
                ["0..=i0", "i0..3", "0..3 if i1 != i0", "0..3 if i0 <= i1", "0..3 if i1 < i0 + 1"];
            let written = self.random.pick(&selections);
            let (range, filter) = written.split_once(" if ").unwrap_or((written, "true"));
            let meant = format!("({range}).filter(|&i1: &usize| {filter})");
            return (part(format!("for i1 in {written}"), meant), body);
        }
        let each = match self.random.chance(0.5) {
            true => part(format!("for {i} in 0..3_usize"), "(0..3_usize)"),
            false => part(
                format!("for {i} in 0..3_usize if {i} != {skipped}"),
                format!("(0..3_usize).filter(|&{i}| {i} != {skipped})"),
            ),
        };
        (each, body)
    }

    /// Which of the three variables or integers.
    fn index(&mut self) -> String {
        match self.loops > 0 && self.random.chance(0.7) {
            true if self.shares && self.loops > 1 => {
                format!("i{}", 1 + self.random.below(self.loops - 1))
            }
            true => format!("i{}", self.random.below(self.loops)),
            false => self.random.below(3).to_string(),
        }
    }

    fn integer(&mut self) -> i64 {
        self.random.below(7) as i64 - 3
    }
}

fn join(parts: &[Part], written: &str, meant: &str) -> Part {
    let all = |side: fn(&Part) -> &str| parts.iter().map(side).collect::<Vec<_>>();
    part(all(|part| &part.written).join(written), all(|part| &part.meant).join(meant))
}
