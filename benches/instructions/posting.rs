//! Models that are only posted. Each answers with the size of one domain.

use clpfd::prelude::*;

use crate::models::Solve;

/// The name of each model, and its number of posts.
pub const POSTING: &[(&str, usize, Solve)] = &[
    ("post-orders", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, _]| store.post(clpfd! { x #<= y }))
    }),
    ("post-sums", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, z]| store.post(clpfd! { x + 2 * y #<= z + 200 }))
    }),
    ("post-unequal", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, _]| store.post(clpfd! { x #!= y }))
    }),
    ("post-logic", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, z]| store.post(clpfd! { x #= 3 #==> y #< z }))
    }),
    ("post-products", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, z]| store.post(clpfd! { x * y #>= z }))
    }),
    ("post-rules", 100_000, |store, n| {
        post_each(store, n, |store, [x, y, _]| store.post(apart(x, y, 2)))
    }),
    ("post-distinct", 100_000, |store, n| {
        post_each(store, n, |store, xs| store.post(all_different(xs)))
    }),
    ("post-tables", 10_000, |store, n| {
        post_each(store, n, |store, xs| store.post(table(xs, (0..20).map(|k| [k, 19 - k, k]))))
    }),
    ("post-vars", 100_000, |store, n| {
        let last = (0..n).map(|_| store.var(0..=99)).last();
        Ok(last.map_or(0, |x| store.size(x) as i64))
    }),
];

indexical! {
    apart(X, Y, Gap) +:
        X in -{val(Y) + c(Gap)},
        Y in -{val(X) - c(Gap)};
}

/// Makes `n` posts on three variables each, with ten posts for each variable.
fn post_each(
    store: &mut Store,
    n: usize,
    post: fn(&mut Store, [Var; 3]) -> Result<(), Error>,
) -> Result<i64, Error> {
    let xs = store.vars(n / 10 + 30, 0..=99);
    for k in 0..n {
        post(store, [0, 1 + k % 10, 11 + k % 10].map(|step| xs[k / 10 + step]))?;
    }
    Ok(store.size(xs[0]) as i64)
}
