use clpfd::prelude::*;

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    store.post(indexical! {
        x in 0..y,
        x in dom(y)..9,
        x in mni(y)..maximum(y),
        x in min(y) / 2..sup,
        x in {val(y) % 2},
        x in {val(x, y), c(), min()},
        x in min(y + 1)..sup,
        x in 0..{ 4 + 5 },
        x in 0..product(max(y) for _ in 0..2),
    })
}
