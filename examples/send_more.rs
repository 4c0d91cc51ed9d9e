//! SEND + MORE = MONEY, where each letter is another digit.
//!
//! `cargo run --example send_more`

use clpfd::prelude::*;

/// The three numbers, for every solution.
fn solve() -> Result<Vec<[i64; 3]>, Error> {
    let mut store = Store::new();
    let letters @ [s, e, n, d, m, o, r, y] = store.array(0..=9);
    let [send, more, money] = store.array(..);
    store.post(clpfd! {
        all_different(letters), s #!= 0, m #!= 0,
        send #= 1000 * s + 100 * e + 10 * n + d,
        more #= 1000 * m + 100 * o + 10 * r + e,
        money #= 10000 * m + 1000 * o + 100 * n + 10 * e + y,
        send + more #= money,
    })?;
    let solutions = store.labeling(&letters).all()?;
    Ok(solutions.iter().map(|solution| [send, more, money].map(|x| solution[x])).collect())
}

fn main() -> Result<(), Error> {
    for [send, more, money] in solve()? {
        println!("   SEND      {send}\n+  MORE   +  {more}\n= MONEY   = {money}");
    }
    Ok(())
}

#[test]
fn there_is_one_solution() {
    assert_eq!(solve(), Ok(vec![[9567, 1085, 10652]]));
}
