use clpfd::prelude::*;

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    store.post(indexical! {
        x min(y)..max(y),
        x == y,
        x #= y,
        x + 1 in 0..5,
        x in 1..2 || 4..5,
        x in 1..,
        x in 1..2 y in 3..4,
        if val(y) > 0 { x in 1..2 },
        for i in 0..3
    })
}
