//! What a declaration adds to the program, in whichever grammar it was written.

use crate::diagnostic::{Diagnostic, Result};
use crate::parser::Parser;
use crate::program::{Annotation, Expr, Origin, Output, Term, Variable};
use crate::set::{INF, SUP, Set};

/// The type of a declaration, or of the items of an array, with its domain.
///
/// Floats and strings are allowed as parameters, because annotations may refer to them.
pub enum Type {
    Bool(Set),
    Int(Set),
    /// A subset of this universe.
    Set(Set),
    Float,
    FloatSet,
    Text,
}

impl Type {
    pub fn bool() -> Self {
        Self::Bool(Set::interval(0, 1))
    }

    pub fn int() -> Self {
        Self::Int(Set::interval(INF, SUP))
    }
}

/// The bounds of each index set of an array.
pub type Dimensions = Vec<(i64, i64)>;

/// What the annotations of a declaration say.
#[derive(Default)]
pub struct Attributes {
    pub is_output: bool,
    pub dimensions: Option<Dimensions>,
    pub is_introduced: bool,
    pub is_defined: bool,
}

impl Attributes {
    pub fn update(&mut self, annotation: &Annotation) {
        match annotation.name {
            "output_var" => self.is_output = true,
            "output_array" => {
                (self.is_output, self.dimensions) = (true, dimensions(&annotation.args));
            }
            "var_is_introduced" => self.is_introduced = true,
            "is_defined_var" => self.is_defined = true,
            _ => {}
        }
    }

    pub fn origin(&self) -> Origin {
        match (self.is_introduced, self.is_defined) {
            (false, false) => Origin::Decision,
            (false, true) => Origin::Defined,
            (true, false) => Origin::Introduced,
            (true, true) => Origin::DefinedIntroduced,
        }
    }
}

impl<'a> Parser<'a> {
    pub fn declare(&mut self, name: &'a str, value: Expr<'a>) -> Result<()> {
        match self.names.insert(name, value) {
            Some(_) => Err(Diagnostic::new(format!("`{name}` is declared twice"))),
            None => Ok(()),
        }
    }

    pub fn new_variable(&mut self, name: &'a str, declared: Type, origin: Origin) -> Result<Term> {
        let index = self.program.variables.len();
        let (term, domain) = match declared {
            Type::Bool(domain) => (Term::BoolVar(index), domain),
            Type::Int(domain) => (Term::IntVar(index), domain),
            Type::Float | Type::FloatSet => return Err(Diagnostic::floats()),
            Type::Text => return Err(Diagnostic::new("a variable cannot be a string")),
            Type::Set(_) => {
                return Err(Diagnostic::new(
                    "set variables are not supported in FlatZinc: \
                     flatten with `minizinc --solver clpfd`, which turns them into Booleans",
                ));
            }
        };
        self.program.variables.push(Variable { name, domain, origin });
        Ok(term)
    }

    /// Checks that the value of `name` has the declared type, and restricts it to that domain.
    pub fn check_type(&mut self, name: &str, value: &Expr, declared: &Type) -> Result<()> {
        match (declared, value, value.to_set()) {
            (Type::Bool(domain), &Expr::Term(Term::Bool(value)), _) => {
                self.program.is_contradictory |= !domain.contains(value.into());
            }
            (Type::Int(domain), &Expr::Term(Term::Int(value)), _) => {
                self.program.is_contradictory |= !domain.contains(value);
            }
            (Type::Bool(domain), &Expr::Term(Term::BoolVar(index)), _)
            | (Type::Int(domain), &Expr::Term(Term::IntVar(index)), _) => {
                let variable = &mut self.program.variables[index];
                variable.domain = variable.domain.intersection(domain);
            }
            (Type::Set(universe), _, Some(set)) => {
                self.program.is_contradictory |= set.intersection(universe) != set;
            }
            (Type::Float, Expr::Float(_) | Expr::Term(Term::Int(_)), _)
            | (Type::FloatSet, Expr::FloatSet, _)
            | (Type::FloatSet, _, Some(_))
            | (Type::Text, Expr::Text, _) => {}
            _ => return Err(wrong_type(name)),
        }
        Ok(())
    }

    /// Has each solution print `name`. An array needs `dimensions` that fit its length.
    pub fn add_output(
        &mut self,
        name: &'a str,
        value: &Expr<'a>,
        dimensions: Option<Dimensions>,
    ) -> Result<()> {
        let items = value.items();
        if dimensions.as_deref().map(size_of) != items.as_ref().map(|all| Some(all.len() as i64)) {
            let cause = format!("the output annotation of `{name}` does not fit it");
            return Err(Diagnostic::new(cause));
        }
        if value.has_floats() {
            return Err(Diagnostic::floats());
        }
        let items = items.unwrap_or_else(|| vec![value.clone()]);
        if !items.iter().all(is_printable) {
            let cause =
                format!("`{name}` must hold integers, Booleans or finite sets to be output");
            return Err(Diagnostic::new(cause));
        }
        self.program.outputs.push(Output { name, dimensions, items });
        Ok(())
    }
}

pub fn undeclared(name: &str) -> Diagnostic {
    Diagnostic::new(format!("`{name}` is not declared"))
}

pub fn wrong_type(name: &str) -> Diagnostic {
    Diagnostic::new(format!("the value of `{name}` is not of its type"))
}

fn is_printable(item: &Expr) -> bool {
    matches!(item, Expr::Term(_)) || item.to_set().is_some_and(|set| set.is_finite())
}

/// The index sets in the arguments of `output_array`.
fn dimensions(args: &[Expr]) -> Option<Dimensions> {
    let [Expr::List(sets)] = args else { return None };
    let bounds = |set: &Expr| match set {
        Expr::Interval(min, max) => Some((*min, *max)),
        Expr::Set(set) if set.intervals().len() <= 1 => {
            set.intervals().first().copied().or(Some((1, 0)))
        }
        _ => None,
    };
    sets.iter().map(bounds).collect()
}

fn size_of(dimensions: &[(i64, i64)]) -> Option<i64> {
    dimensions.iter().try_fold(1_i64, |size, &(min, max)| {
        size.checked_mul(max.checked_sub(min)?.checked_add(1)?.max(0))
    })
}
