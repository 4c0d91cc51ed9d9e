use clpfd::prelude::*;

indexical! {
    prolog(X) :- X in 0..9;
    unended(X) +: X in 0..9
    twice(X, X) +: X in 0..9;
    typed(X, K: f64) +: X in {c(K)};
    empty(X) +: ;
    orphan(X) -: X in 0..9;
    prolog(Y) -: Y in 10..sup;
}

indexical! {
    neckless(X) X in 0..9;
}

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    store.post(prolog(1))?;
    store.post(unended(1))?;
    store.post(twice(1, 2))?;
    store.post(typed(1, 0.5))?;
    store.post(empty(1))
}
