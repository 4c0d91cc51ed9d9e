//! The kernel's narrowing of domains that are long lists, or that lie at the end of the values.

use clpfd::prelude::*;
use clpfd::range::{Auto, Bits, Closed, Open, Range};
use clpfd::{MAX_VALUE, MIN_VALUE};

fn many_holes_at_once<R: Range>() {
    let tests: [fn(i64) -> bool; 4] =
        [|v| v % 3 == 0, |v| v % 7 != 0, |v| v % 2 == 0 && v < 900, |v| v % 5 == 1 && v > 0];
    for span in [50, 1000, 6000] {
        for test in tests {
            let mut store = Store::<R>::default();
            let given = Vec::from_iter((-span..span).filter(|v| v % 11 != 0));
            let expected = Vec::from_iter(given.iter().copied().filter(|&v| test(v)));
            let x = store.var(&given);

            let mark = store.mark();
            let mut asked = Vec::new();
            let logged = |_: &_, value| {
                asked.push(value);
                test(value)
            };
            store.narrow(|cx| cx.retain(x, logged)).unwrap();
            assert_eq!((Vec::from_iter(store.values(x)), &asked), (expected.clone(), &given));
            store.undo(mark).unwrap();
            assert_eq!(Vec::from_iter(store.values(x)), given);

            store.tell(x, Vec::from_iter((-9000..9000).filter(|&v| test(v)))).unwrap();
            assert_eq!(store.size(x), expected.len() as u64);
            assert_eq!(Vec::from_iter(store.values(x)), expected);
        }
    }
}

#[test]
fn many_holes_at_once_on_every_range() {
    many_holes_at_once::<Auto>();
    many_holes_at_once::<Open>();
    many_holes_at_once::<Closed>();
    many_holes_at_once::<Bits>();
}

#[test]
fn an_unbounded_variable_is_never_fixed_to_its_infinite_bound() {
    for (edge, inward) in [(MAX_VALUE, -1), (MIN_VALUE, 1)] {
        let mut store = Store::new();
        let inner = edge + 2 * inward;
        let x = if edge > 0 { store.var(inner..) } else { store.var(..=inner) };
        for value in [edge - inward, edge + inward, inner] {
            store.prune(x, value).unwrap();
            assert_eq!(store.size(x), u64::MAX);
        }
        assert_eq!(store.prune(x, edge), Err(Error::Overflow));
    }
}
