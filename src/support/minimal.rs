//! Shrinks a set that has no solution to one from which no member can be dropped.
//!
//! It is the deletion filter of Chinneck and Dravnieks (1991). Each refutation also says which
//! members it used, and the others are dropped with it (Marques-Silva and Lynce, 2011).

use std::hash::Hash;

use fd_runtime::Error;

use super::hash::Set;

/// `refute` is given a subset of the `core`. It gives the members that are enough to have no
/// solution, or `None` if it cannot show that there is none.
pub(crate) fn minimal_subset<T: Copy + Eq + Hash>(
    mut core: Vec<T>,
    mut refute: impl FnMut(Vec<T>) -> Result<Option<Vec<T>>, Error>,
) -> Result<Vec<T>, Error> {
    let mut needed = Vec::new();
    while let Some(tried) = core.pop() {
        match refute([&needed[..], &core[..]].concat())? {
            Some(used) => {
                let used = Set::from_iter(used);
                core.retain(|member| used.contains(member));
            }
            None => needed.push(tried),
        }
    }
    Ok(needed)
}

#[cfg(test)]
mod tests {
    use super::minimal_subset;

    #[test]
    fn only_the_members_of_one_conflict_are_left() {
        let conflicts = [vec![1, 4, 6], vec![2, 7]];
        let mut calls = 0;
        let refute = |subset: Vec<u32>| {
            calls += 1;
            Ok(conflicts
                .iter()
                .find(|conflict| conflict.iter().all(|x| subset.contains(x)))
                .cloned())
        };
        assert_eq!(minimal_subset((0..100).collect(), refute), Ok(vec![6, 4, 1]));
        assert_eq!(calls, 4);
    }
}
