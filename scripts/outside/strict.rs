//! Both macros, in a crate that denies every warning.

use clpfd::prelude::*;

indexical! {
    /// `X` is at least `K` below `Y`.
    pub below(X, Y, K) +: X in inf..max(Y) - c(K), Y in min(X) + c(K)..sup;
}

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let [low, high, flag] = store.array(0..=9);
    let (items, weights) = (store.vars(3, 0..=3), [2_u8, 3, 4]);
    store.post(indexical! { low in -{val(high), val(high) + 1} & 1..8 })?;
    store.post(clpfd! {
        below(low, high, 2), low #!= high, low #!= high + 1, low in {1, 2, 3},
        flag #<==> low * high #= 8 || !(abs(low - high) #< 9),
        all_different(items), sum(weights[i] * items[i] for i in 0..3) #= high + 3,
        element(weights, low) #= max(items) + (flag #= 1), high mod 2 #= 0,
    })?;
    let solutions = store.labeling(&[low, high]).all()?;
    assert!(solutions.iter().any(|solution| solution.values(&[low, high]) == [1, 8]));
    assert!(solutions.iter().all(|solution| solution[low] + 2 <= solution[high]));
    Ok(())
}
