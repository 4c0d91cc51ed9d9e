use clpfd::prelude::*;

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    store.post(indexical! {
        x in y,
        x in 3,
        x in val(y) + 1,
        x in [1, 3],
        x in !{1},
        x in dom(y) mod 2,
        x in dmo(y),
        x in if 0 < val(y) < 5 { {1} },
        x in if val(y) = 5 { {1} } else { 2 },
    })
}
