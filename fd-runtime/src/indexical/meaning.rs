//! What a constraint of `indexical!` means, as constant data beside its propagators.
//!
//! Once its variables are fixed, `min(Y)`, `max(Y)` and `val(Y)` are all the value of Y, and a rule
//! is plain arithmetic. So `A in inf..max(B) - c(L)` means `A ≤ B − L`. Presolve, the relaxation
//! and the writer of FlatZinc read that.

/// The rules of the `+:` clause.
#[derive(Debug)]
pub struct Meaning {
    pub operands: Layout,
    pub rules: &'static [Expr],
}

/// The numbers of variables and integers among some operands, and the layout of an item of each of
/// their lists.
///
/// The last are the lists that the turns of a loop share, if these are the operands of one turn.
/// Each is recorded once, after the loop, and is followed by the start and the end of the gap that
/// each turn leaves in it.
#[derive(Debug)]
pub struct Layout(pub usize, pub usize, pub &'static [Layout], pub &'static [Layout]);

type Part = &'static Expr;

/// A term, a range or a condition. It names an operand by its place in the layout of the innermost list.
#[derive(Debug)]
pub enum Expr {
    /// These parts once for each item of a list. It stands only in a slice, where it may make any
    /// number of parts.
    ForEach(usize, &'static [Expr]),

    Int(i64),
    Inf,
    Sup,
    Constant(usize),
    Value(usize),
    Minus(Part),
    Sum(&'static [Expr]),
    Product(Part, Part),
    /// It is rounded down.
    Quotient(Part, Part),
    Remainder(Part, Part),
    Least(&'static [Expr]),
    Greatest(&'static [Expr]),
    /// A `Sum`, `Least` or `Greatest` of one part, which stands for each item that this turn
    /// selects of a shared list.
    Shared(usize, Part),
    /// A Rust function, of which nothing is known.
    Call,

    Interval(Part, Part),
    /// The set of one term.
    Only(Part),
    Dom(usize),
    Shifted(Part, Part),
    Scaled(Part, Part),
    If(Part, Part, Part),

    /// A variable is in a range.
    In(usize, Part),
    AtMost(Part, Part),
    Less(Part, Part),
    Equal(Part, Part),
    Differs(Part, Part),

    /// The negation of a condition, or the complement of a range.
    Not(Part),
    /// A conjunction or an intersection.
    All(&'static [Expr]),
    /// A disjunction or a union.
    Any(&'static [Expr]),
}
