//! The syntax of FlatZinc, and the names of the variables.
//!
//! FlatZinc keeps Booleans apart from integers, and has no negative literals. So a variable of ours
//! may be written as up to three: the integer, the Boolean, and its negation. Only those that some
//! constraint mentions are declared.

use std::collections::BTreeMap;
use std::io::{self, Write};

use fd_runtime::range::{Open, Range};
use fd_runtime::{INF, Kernel, Literal, SUP, Var};

use crate::problem::Problem;
use crate::support::hash::{Map, Set};

/// The first line of a file. The number changes only if a later release would misread an older file.
const HEADER: &str = "% clpfd model, format 1";

/// A set with holes is written as a list of its values if it has at most this many, or few for each interval.
const FEW_VALUES: u64 = 256;

const KEYWORDS: &str = "ann annotation any array bool case complete constraint default diff div else elseif endif enum \
    false float function if in include int intersect let list maximize minimize mod not of op opt output par predicate \
    record satisfy set solve string subset superset symdiff test then true tuple type union var where xor";

#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    Int(Var),
    Ints(&'a [Var]),
    Bool(Literal),
    Bools(&'a [Literal]),
    Constant(i64),
    Constants(&'a [i64]),
    /// It must be [listable](is_listable).
    Set(&'a Open),
    Word(&'a str),
}

impl Argument<'_> {
    fn type_name(self) -> &'static str {
        match self {
            Self::Int(_) => "var int",
            Self::Ints(_) => "array [int] of var int",
            Self::Bool(_) => "var bool",
            Self::Bools(_) => "array [int] of var bool",
            Self::Constant(_) => "int",
            Self::Constants(_) => "array [int] of int",
            Self::Set(_) => "set of int",
            Self::Word(_) => "ann",
        }
    }
}

/// Whether a set can be written as one interval or as a short list.
pub(crate) fn is_listable(set: &Open) -> bool {
    let intervals = set.intervals().count() as u64;
    set.size() != u64::MAX && (intervals == 1 || set.size() <= FEW_VALUES.max(4 * intervals))
}

fn list<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    Vec::from_iter(items.into_iter().map(text)).join(", ")
}

fn set_text(set: &Open) -> String {
    match Vec::from_iter(set.intervals())[..] {
        [(min, max)] => format!("{min}..{max}"),
        _ => format!("{{{}}}", list(set.values(), |value| value.to_string())),
    }
}

/// The forms in which a variable has been written.
#[derive(Clone, Copy, Default)]
struct Forms {
    is_shown: bool,
    is_integer: bool,
    is_boolean: bool,
    is_negated: bool,
}

pub(super) struct Text {
    /// The identifiers of the variables that have names.
    names: Map<Var, String>,
    forms: BTreeMap<Var, Forms>,
    /// By name: the declaration of each predicate that is not standard.
    predicates: BTreeMap<String, String>,
    constraints: String,
}

impl Text {
    pub fn new(store: &Kernel, shown: &[Var]) -> Self {
        let mut taken = Set::from_iter(KEYWORDS.split_whitespace().map(str::to_owned));
        let mut names = Map::default();
        for (x, name) in store.context().vars().filter_map(|x| Some((x, store.name(x)?))) {
            let words = name
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .filter(|word| !word.is_empty());
            let mut identifier = Vec::from_iter(words).join("_");
            let is_reserved =
                ["X_", "B_", "N_"].iter().any(|prefix| identifier.starts_with(prefix));
            if is_reserved || !identifier.starts_with(|c: char| c.is_ascii_alphabetic()) {
                identifier.insert_str(0, "v_");
            }
            while !taken.insert(identifier.clone()) {
                identifier = format!("{identifier}_{}", x.index());
            }
            names.insert(x, identifier);
        }
        let mut forms = BTreeMap::new();
        shown.iter().for_each(|&x| {
            _ = forms.insert(x, Forms { is_shown: true, is_integer: true, ..Forms::default() })
        });
        Self { names, forms, predicates: BTreeMap::new(), constraints: String::new() }
    }

    fn name(&self, x: Var) -> String {
        self.names.get(&x).cloned().unwrap_or_else(|| format!("X_{}", x.index()))
    }

    /// The length of the constraints so far.
    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    /// Each variable that is declared, with one of its names and whether it is a Boolean.
    pub fn declared(&self) -> impl Iterator<Item = (Var, String, bool)> {
        self.forms.iter().map(|(&x, forms)| {
            (
                x,
                if forms.is_integer { self.name(x) } else { format!("B_{}", x.index()) },
                forms.is_boolean,
            )
        })
    }

    fn integer(&mut self, problem: &Problem, x: Var) -> String {
        if let Some(value) = problem.value(x) {
            return value.to_string();
        }
        self.forms.entry(x).or_default().is_integer = true;
        self.name(x)
    }

    fn boolean(&mut self, problem: &Problem, literal: Literal) -> String {
        if let Some(truth) = problem.truth(literal) {
            return truth.to_string();
        }
        let forms = self.forms.entry(literal.var()).or_default();
        (forms.is_boolean, forms.is_negated) = (true, forms.is_negated || !literal.is_positive());
        format!("{}_{}", if literal.is_positive() { 'B' } else { 'N' }, literal.var().index())
    }

    /// The text of a call, or of an annotation.
    pub fn application(&mut self, problem: &Problem, name: &str, arguments: &[Argument]) -> String {
        let arguments = list(arguments, |argument| match *argument {
            Argument::Int(x) => self.integer(problem, x),
            Argument::Ints(vars) => format!("[{}]", list(vars, |&x| self.integer(problem, x))),
            Argument::Bool(literal) => self.boolean(problem, literal),
            Argument::Bools(literals) => {
                format!("[{}]", list(literals, |&own| self.boolean(problem, own)))
            }
            Argument::Constant(value) => value.to_string(),
            Argument::Constants(values) => format!("[{}]", list(values, i64::to_string)),
            Argument::Set(set) => set_text(set),
            Argument::Word(word) => word.to_owned(),
        });
        format!("{name}({arguments})")
    }

    /// Adds a constraint. The `annotation` is empty, or begins with ` ::`.
    pub fn call(
        &mut self,
        problem: &Problem,
        name: &str,
        arguments: &[Argument],
        annotation: &str,
    ) {
        if name.starts_with("clpfd_") && !self.predicates.contains_key(name) {
            let parameters = list(arguments.iter().zip('a'..), |(own, letter)| {
                format!("{}: {letter}", own.type_name())
            });
            self.predicates.insert(name.to_owned(), format!("predicate {name}({parameters});"));
        }
        let call = self.application(problem, name, arguments);
        self.constraints.extend(["constraint ", &call, annotation, ";\n"]);
    }

    /// Writes the file. The objective has the sign with which it is minimised.
    pub fn finish(
        &self,
        problem: &Problem,
        searches: &[String],
        objective: Option<(i64, Var)>,
        writer: &mut dyn Write,
    ) -> io::Result<()> {
        let (mut out, mut links) = (io::BufWriter::new(writer), Vec::new());
        writeln!(out, "{HEADER}")?;
        self.predicates.values().try_for_each(|declaration| writeln!(out, "{declaration}"))?;
        for (&x, forms) in &self.forms {
            let (name, index) = (self.name(x), x.index());
            if forms.is_integer {
                let annotation = if forms.is_shown { "output_var" } else { "var_is_introduced" };
                writeln!(
                    out,
                    "var {}: {name} :: {annotation};",
                    type_of(problem.domain(x), &name, &mut links)
                )?;
            }
            if forms.is_boolean {
                writeln!(out, "var bool: B_{index} :: var_is_introduced;")?;
                links.extend(forms.is_integer.then(|| format!("bool2int(B_{index}, {name})")));
            }
            if forms.is_negated {
                writeln!(out, "var bool: N_{index} :: var_is_introduced;")?;
                links.push(format!("bool_not(B_{index}, N_{index})"));
            }
        }
        links.iter().try_for_each(|link| writeln!(out, "constraint {link};"))?;
        write!(out, "{}solve", self.constraints)?;
        if !searches.is_empty() {
            write!(out, " :: seq_search([{}])", searches.join(", "))?;
        }
        match objective {
            Some((sign, x)) => writeln!(
                out,
                " {} {};",
                if sign > 0 { "minimize" } else { "maximize" },
                self.name(x)
            )?,
            None => writeln!(out, " satisfy;")?,
        }
        out.flush()
    }
}

/// The type of a variable. What that cannot say of its domain is added to the `constraints`.
fn type_of(domain: &Open, name: &str, constraints: &mut Vec<String>) -> String {
    if is_listable(domain) {
        return set_text(domain);
    }
    let intervals = Vec::from_iter(domain.intervals());
    let holes = intervals.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1));
    constraints.extend(holes.map(|(min, max)| format!("set_in_reif({name}, {min}..{max}, false)")));
    match (intervals[0].0, intervals[intervals.len() - 1].1) {
        (INF, SUP) => {}
        (INF, max) => constraints.push(format!("int_le({name}, {max})")),
        (min, SUP) => constraints.push(format!("int_le({min}, {name})")),
        (min, max) => return format!("{min}..{max}"),
    }
    "int".to_owned()
}
