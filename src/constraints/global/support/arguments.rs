//! A global constraint as data: which one it is, and its arguments by name.

use fd_runtime::Var;

use crate::constraints::global::element::Constants;
use crate::constraints::global::regular::Automaton;
use crate::constraints::global::table::Table;

type Vars<'a> = &'a [Var];

/// How much an `all_different` prunes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Consistency {
    Value,
    Bounds,
    Domain,
}

/// The lists of some tasks, which have one length.
#[derive(Clone, Copy)]
pub(crate) struct Tasks<'a> {
    pub starts: Vars<'a>,
    pub lengths: Vars<'a>,
    /// `None` if all are present.
    pub presences: Option<Vars<'a>>,
}

/// Each variant means what the function of its name does.
#[derive(Clone, Copy)]
pub(crate) enum Arguments<'a> {
    AllDifferent {
        vars: Vars<'a>,
        consistency: Consistency,
    },
    AllDifferentExcept {
        vars: Vars<'a>,
        value: i64,
    },
    /// The first task is the whole, and the others are its options.
    Alternative(Tasks<'a>),
    BinPacking {
        bins: Vars<'a>,
        sizes: &'a [i64],
        loads: Vars<'a>,
    },
    Circuit(Vars<'a>),
    Count {
        items: Vars<'a>,
        value: Var,
        times: Var,
    },
    /// `cumulative` and `within_capacity`.
    Cumulative {
        tasks: Tasks<'a>,
        demands: Vars<'a>,
        capacity: Var,
    },
    Diffn {
        xs: Vars<'a>,
        ys: Vars<'a>,
        widths: Vars<'a>,
        heights: Vars<'a>,
    },
    /// The weighted variables add up to 0.
    DomainSum {
        weights: &'a [i64],
        vars: Vars<'a>,
    },
    Element {
        items: Vars<'a>,
        index: Var,
        value: Var,
    },
    /// The cells are row by row.
    Element2d {
        cells: Vars<'a>,
        height: usize,
        width: usize,
        row: Var,
        column: Var,
        value: Var,
    },
    /// `maximum` if the sign is 1, and `minimum` if it is −1.
    Extremum {
        sign: i64,
        items: Vars<'a>,
        result: Var,
    },
    GlobalCardinality {
        vars: Vars<'a>,
        values: &'a [i64],
        counts: Vars<'a>,
    },
    Inverse {
        forward: Vars<'a>,
        backward: Vars<'a>,
    },
    Lex {
        left: Vars<'a>,
        right: Vars<'a>,
        is_strict: bool,
    },
    /// `element` on a list of integers.
    Lookup {
        items: &'a Constants,
        index: Var,
        value: Var,
    },
    /// `disjunctive` and `no_overlap`. Without setups, that matrix is empty.
    NoOverlap {
        tasks: Tasks<'a>,
        setups: &'a [Vec<i64>],
    },
    NValue {
        vars: Vars<'a>,
        count: Var,
    },
    Regular {
        vars: Vars<'a>,
        automaton: &'a Automaton,
    },
    Routes {
        successors: Vars<'a>,
        count: Var,
    },
    SlidingSum {
        vars: Vars<'a>,
        window: usize,
        least: i64,
        most: i64,
    },
    Subcircuit(Vars<'a>),
    Table {
        vars: Vars<'a>,
        table: &'a Table,
    },
    ValuePrecedence {
        vars: Vars<'a>,
        values: &'a [i64],
    },
}
