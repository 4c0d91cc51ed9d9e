use clpfd::prelude::*;

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(0..=9);
    store.post(indexical! {
        x in 0..2.5,
        x in {"three"},
        x in {c(0.5)},
        x in 0..4611686018427387904,
    })
}
