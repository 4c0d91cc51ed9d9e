use clpfd::prelude::*;

indexical! {
    shifted(X, Y, K) +: X in dom(Y) + c(K);
    all(Xs: [Var]) +: for X in Xs { X in 0..9 };
}

fn half(value: i64) -> f64 {
    value as f64 / 2.0
}

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    let twice = |value: i64| 2 * value;
    let (ratios, name) = ([0.5_f64], "y");
    store.post(indexical! { x in {c(y)} })?;
    store.post(indexical! { x in dom(name), ratios[0] in 0..1 })?;
    store.post(indexical! { x in {half(val(y))} })?;
    store.post(indexical! { x in {twice(val(y), 1)} })?;
    store.post(indexical! { x in dom(z) })?;
    store.post(shifted(x, y, y))?;
    store.post(shifted(x, y))?;
    store.post(all(x))
}
