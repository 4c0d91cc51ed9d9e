//! The few constraints of a model that cannot hold together.

use std::fmt;

use fd_runtime::{Error, Origin};

use super::feasibility;
use crate::Store;
use crate::search::Solution;

/// Constraints that have no solution together, from [`conflict`]. It prints one to a line:
/// as it stands in the source, or with `{:#}`, as its description.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The constraints, in the order of their posting. If there are none, the domains and the
    /// constraints that have no name are at fault.
    pub constraints: Vec<Posting>,
    /// Each of them for an end user: with the names of its variables, and its integers.
    pub descriptions: Vec<String>,
    /// Whether each is known to be needed. If not, a limit or an error left that open.
    pub minimal: bool,
}

/// One of the times that a constraint in the source was posted.
///
/// It prints as `x #< y (src/main.rs:12), posting 3`, without the number if there was only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Posting {
    /// The constraint.
    pub origin: Origin,
    /// Which of its postings this was, from 1.
    pub number: usize,
    repeated: bool,
}

/// A minimal set of the constraints that `build` posts that has no solution; `None` if the whole
/// model has one.
///
/// `build` is called on a new store for each set that is tried, with the other constraints left
/// out. So it must state the same model every time, and not read what propagation has done.
///
/// Each set is searched for up to 5 seconds; [`conflict_by`] takes another search. It is an error
/// if that does not decide the whole model.
///
/// ```
/// use clpfd::inspect::conflict;
/// use clpfd::prelude::*;
///
/// let found = conflict(|store| {
///     let [x, y, z] = store.array(0..=9);
///     store.post(clpfd! { x #< y, z #> 2, y #< x })
/// })?;
/// let texts = found.unwrap().constraints.into_iter().map(|posting| posting.origin.text());
/// assert!(texts.eq(["x #< y", "y #< x"]));
/// # Ok::<(), Error>(())
/// ```
pub fn conflict<T>(
    build: impl FnMut(&mut Store) -> Result<T, Error>,
) -> Result<Option<Conflict>, Error> {
    conflict_by(build, |store, _| feasibility::search(store))
}

/// [`conflict`], with a search and limits of one's own.
///
/// `search` gets each store that has not failed, with what `build` returned for it.
pub fn conflict_by<T>(
    build: impl FnMut(&mut Store) -> Result<T, Error>,
    search: impl FnMut(&mut Store, T) -> Result<Option<Solution>, Error>,
) -> Result<Option<Conflict>, Error> {
    let mut solver = SubsetSolver { build, search, posted: Vec::new(), descriptions: Vec::new() };
    if solver.has_solution(None)? {
        return Ok(None);
    }
    // A deletion filter: a chunk of constraints is dropped if the rest still conflict, and the
    // chunks halve in each pass. That finds k of n constraints in about 2k log n searches. The last
    // pass tries each constraint alone.
    let mut kept: Vec<usize> = (0..solver.posted.len()).collect();
    let mut chunk = kept.len().next_power_of_two();
    let mut minimal = true;
    while chunk > 0 {
        let mut start = 0;
        while start < kept.len() {
            let rest = [&kept[..start], &kept[kept.len().min(start + chunk)..]].concat();
            match solver.has_solution(Some(&rest)) {
                Ok(false) => kept = rest,
                Err(BUILD_VARIES) => return Err(BUILD_VARIES),
                outcome => {
                    minimal &= chunk > 1 || outcome.is_ok();
                    start += chunk;
                }
            }
        }
        chunk /= 2;
    }
    let constraints = kept.iter().map(|&position| Posting::at(&solver.posted, position)).collect();
    let describe = |&position: &usize| {
        solver
            .descriptions
            .get(position)
            .cloned()
            .unwrap_or_else(|| solver.posted[position].text().to_owned())
    };
    Ok(Some(Conflict { constraints, descriptions: kept.iter().map(describe).collect(), minimal }))
}

const BUILD_VARIES: Error =
    Error::InvalidArgument("the builder of a conflict must post the same constraints every time");

struct SubsetSolver<B, S> {
    build: B,
    search: S,
    /// The named constraints in the order of their posting, from the build that got furthest.
    posted: Vec<Origin>,
    /// Those of the latest build that had no solution, in which all that are kept were posted.
    descriptions: Vec<String>,
}

impl<T, B, S> SubsetSolver<B, S>
where
    B: FnMut(&mut Store) -> Result<T, Error>,
    S: FnMut(&mut Store, T) -> Result<Option<Solution>, Error>,
{
    /// Whether the constraints at these ascending positions have a solution; by default, all.
    fn has_solution(&mut self, kept: Option<&[usize]>) -> Result<bool, Error> {
        let mut store = Store::new();
        store.mute_all_but(kept);
        let built = (self.build)(&mut store).and_then(|built| store.status().map(|()| built));
        let (posted, descriptions): (Vec<_>, _) = store.unmute().into_iter().unzip();
        // A build may post fewer constraints than an earlier one only if it failed on the way.
        let short = built.is_ok() && posted.len() < self.posted.len();
        if short || posted.iter().zip(&self.posted).any(|(now, before)| now != before) {
            return Err(BUILD_VARIES);
        }
        if posted.len() > self.posted.len() {
            self.posted = posted;
        }
        let found = match built.and_then(|built| (self.search)(&mut store, built)) {
            Err(Error::Inconsistent) => None,
            found => found?,
        };
        if found.is_none() {
            self.descriptions = descriptions;
        }
        Ok(found.is_some())
    }
}

impl Posting {
    #[inline]
    fn at(posted: &[Origin], position: usize) -> Self {
        let origin = posted[position];
        let count = |among: &[Origin]| among.iter().filter(|&&other| other == origin).count();
        Self { origin, number: count(&posted[..=position]), repeated: count(posted) > 1 }
    }
}

impl fmt::Display for Posting {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.origin)?;
        if self.repeated { write!(f, ", posting {}", self.number) } else { Ok(()) }
    }
}

impl fmt::Display for Conflict {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.constraints.len(), self.minimal) {
            (0, _) => "the domains and the unnamed constraints have no solution",
            (_, true) => "these constraints conflict:",
            (_, false) => "these constraints conflict, though fewer of them may:",
        })?;
        if f.alternate() {
            return self.descriptions.iter().try_for_each(|text| write!(f, "\n  {text}"));
        }
        self.constraints.iter().try_for_each(|posting| write!(f, "\n  {posting}"))
    }
}
