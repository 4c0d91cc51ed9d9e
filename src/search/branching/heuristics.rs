//! The heuristics for variables and values that a user can name.

/// Which variable is labeled next. Ties go to the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Select {
    /// The first in the list.
    #[default]
    Leftmost,
    /// The one with the fewest values.
    FirstFail,
    /// Of those with the fewest values, the one with the most propagators: Prolog's `ffc`.
    FirstFailConstrained,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the most propagators.
    Degree,
    /// The one with the widest gap between its two smallest values.
    MaxRegret,
    /// The one with the smallest lower bound.
    Min,
    /// The one with the largest upper bound.
    Max,
    /// The one with the fewest values for its weight, which is its number of propagators plus the
    /// failures that it has had a part in.
    DomWdeg,
    /// Any, by the [`seed`](crate::search::Labeling::seed).
    Random,
}

/// Which value is tried first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The smallest.
    #[default]
    Up,
    /// The largest.
    Down,
    /// The middle one of the values; of two, the smaller.
    Median,
    /// The nearest to the mean of the bounds; of two, the smaller.
    Middle,
    /// Any, by the [`seed`](crate::search::Labeling::seed).
    Random,
}

/// How a domain is split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Branching {
    /// `x = v`, else `x ≠ v`.
    #[default]
    Step,
    /// `x = v` for each value in turn. Unless the order is up or down, it is `Step`.
    Enum,
    /// `x ≤ m`, else `x > m`, where `m` is the middle of the bounds, the median, or the custom
    /// value.
    Bisect,
    /// `x ≠ v`, else `x = v`. A domain of over 65,536 values loses half of them instead, unless the value
    /// is a custom one.
    Exclude,
}
