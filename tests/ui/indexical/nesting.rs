use clpfd::prelude::*;

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(0..=9);
    store.post(indexical! {
        x in ----------------------------------------------------------------------{1}
    })
}
