//! A small problem: its text in MiniZinc, and its solutions by brute force.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Random;

/// The most assignments that the variables of a problem may have, so that all can be listed.
pub const MOST_POINTS: usize = 300;

/// The number that stands for `<>` in a solution. No domain holds it.
pub const ABSENT: i64 = 99;

/// A value for each variable of a problem.
pub type Point = [i64];

/// An expression in MiniZinc, and its value at each point.
#[derive(Clone)]
pub struct Expr<T> {
    text: String,
    value: Rc<dyn Fn(&Point) -> T>,
}

pub type Formula = Expr<bool>;
pub type Int = Expr<i64>;

impl<T: Clone + 'static> Expr<T> {
    pub fn new(text: impl Into<String>, value: impl Fn(&Point) -> T + 'static) -> Self {
        Self { text: text.into(), value: Rc::new(value) }
    }

    pub fn constant(text: impl Display, value: T) -> Self {
        Self::new(text.to_string(), move |_| value.clone())
    }

    pub fn at(&self, point: &Point) -> T {
        (self.value)(point)
    }

    /// The same text, with its value converted.
    pub fn map<U: Clone + 'static>(self, convert: impl Fn(T) -> U + 'static) -> Expr<U> {
        Expr::new(self.text.clone(), move |point| convert(self.at(point)))
    }
}

impl<T> Display for Expr<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// An [`Expr`] from a format string, its operands, and its value in terms of theirs.
macro_rules! expr {
    ($text:literal, |$($operand:ident),*| $value:expr) => {
        $crate::generated::problem::Expr::new(format!($text), move |point| {
            $(let $operand = $operand.at(point);)*
            $value
        })
    };
}

pub(super) use expr;

pub fn joined(items: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// An array literal.
pub fn list<T: Clone + 'static>(items: Vec<Expr<T>>) -> Expr<Vec<T>> {
    let text = format!("[{}]", joined(&items));
    Expr::new(text, move |point| items.iter().map(|item| item.at(point)).collect())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    Bool,
    Optional,
    Set,
}

struct Variable {
    kind: Kind,
    declaration: String,
    /// An integer expression that tells the value of the variable.
    shown: String,
    values: Vec<i64>,
}

/// Writes one problem. The other modules add its methods for each sort of expression.
pub struct Generator<'a> {
    pub random: &'a mut Random,
    /// Whether the global that is being written will be a constraint by itself, and not reified.
    pub is_root: bool,
    /// The names hold this number, so that problems can share a model.
    number: usize,
    variables: Vec<Variable>,
}

impl<'a> Generator<'a> {
    pub fn new(random: &'a mut Random, number: usize) -> Self {
        Self { random, is_root: true, number, variables: Vec::new() }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.random.below(limit as u64) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.random.pick(&Vec::from_iter(range))
    }

    /// Each of the values with a chance of `density`.
    pub fn subset(&mut self, range: RangeInclusive<i64>, density: f64) -> Vec<i64> {
        range.filter(|_| self.random.chance(density)).collect()
    }

    /// A new variable, unless that would make too many points.
    ///
    /// `domain` is the set in its declaration, and `values` are the numbers that a solution may show.
    pub fn declare(&mut self, kind: Kind, domain: &[i64], values: Vec<i64>) -> Option<Int> {
        if self.points() * values.len() > MOST_POINTS {
            return None;
        }
        let place = self.variables.len();
        let (name, set) = (self.variable(place), format!("{{{}}}", joined(domain)));
        let (declaration, shown) = match kind {
            Kind::Int => (format!("var {set}: {name};"), name.to_string()),
            Kind::Bool => (format!("var bool: {name};"), format!("bool2int({name})")),
            Kind::Optional => {
                (format!("var opt {set}: {name};"), format!("{name} default {ABSENT}"))
            }
            Kind::Set => {
                (format!("var set of {set}: {name};"), super::sets::mask_of(&name, domain))
            }
        };
        self.variables.push(Variable { kind, declaration, shown, values });
        Some(name)
    }

    /// One of the variables of that kind so far whose values all `fit`.
    pub fn reuse(&mut self, kind: Kind, fit: impl Fn(i64) -> bool) -> Option<Int> {
        let suits = |x: &Variable| x.kind == kind && x.values.iter().all(|&value| fit(value));
        let places =
            Vec::from_iter((0..self.variables.len()).filter(|&i| suits(&self.variables[i])));
        let place = (!places.is_empty()).then(|| self.random.pick(&places))?;
        Some(self.variable(place))
    }

    fn variable(&self, place: usize) -> Int {
        Expr::new(format!("{}{}", char::from(b'a' + place as u8), self.number), move |point| {
            point[place]
        })
    }

    fn points(&self) -> usize {
        self.variables.iter().map(|x| x.values.len()).product()
    }

    pub fn finish(self, constraint: &Formula) -> Problem {
        let mut points = vec![Vec::new()];
        for variable in &self.variables {
            let extended = |point: &Vec<i64>| {
                Vec::from_iter(variable.values.iter().map(|&value| [point, &[value][..]].concat()))
            };
            points = points.iter().flat_map(extended).collect();
        }
        points.retain(|point| constraint.at(point));
        points.sort();
        let declarations = Vec::from_iter(self.variables.iter().map(|x| x.declaration.as_str()));
        Problem {
            text: format!("{}\nconstraint {constraint};\n", declarations.join(" ")),
            points: self.points(),
            shown: self.variables.into_iter().map(|x| x.shown).collect(),
            solutions: points,
        }
    }
}

pub struct Problem {
    /// The declarations and the constraint.
    pub text: String,
    /// For each variable, an integer expression that tells its value.
    pub shown: Vec<String>,
    /// The values of `shown` in each solution, sorted.
    pub solutions: Vec<Vec<i64>>,
    points: usize,
}

impl Problem {
    pub fn tells_points_apart(&self) -> bool {
        (1..self.points).contains(&self.solutions.len())
    }
}
