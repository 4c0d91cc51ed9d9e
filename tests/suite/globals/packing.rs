use clpfd::Scalar;
use clpfd::global::{bin_packing, diffn};
use clpfd::prelude::*;
use clpfd::testing::check;

use super::{Dice, EXTREMES};

/// No cell is covered twice.
fn tiles(xs: &[i64], ys: &[i64], widths: &[i64], heights: &[i64]) -> bool {
    let cells = |i: usize| {
        (0..widths[i]).flat_map(move |x| (0..heights[i]).map(move |y| (xs[i] + x, ys[i] + y)))
    };
    let mut covered = Vec::from_iter((0..xs.len()).flat_map(cells));
    covered.sort_unstable();
    widths.iter().chain(heights).all(|&size| size >= 0) && covered.is_sorted_by(|a, b| a < b)
}

#[test]
fn diffn_is_right() {
    let dice = &mut Dice(20);
    for n in [0, 1, 2, 3, 3, 3] {
        let (widths, heights) = (dice.rolls(n, 0, 3), dice.rolls(n, 1, 2));
        let apart = |v: &[i64]| tiles(&v[..n], &v[n..], &widths, &heights);
        let domains = [vec![&[-2, -1, 1][..]; n], vec![&[0, 1, 2]; n]].concat();
        check(domains, |x| diffn(&x[..n], &x[n..], &widths, &heights), apart)
            .explained()
            .widened(..)
            .assert();
    }
    let domains = [vec![0..=1; 4], vec![-1..=2, 1..=2, 0..=2, 1..=2]].concat();
    let apart = |v: &[i64]| tiles(&v[..2], &v[2..4], &v[4..6], &v[6..]);
    check(domains, |x| diffn(&x[..2], &x[2..4], &x[4..6], &x[6..]), apart).explained().assert();
    let apart = |v: &[i64]| tiles(&v[..2], &v[2..], &[2, 1], &[1, 2]);
    check([EXTREMES; 4], |x| diffn(&x[..2], &x[2..], [2, 1], [1, 2]), apart).explained().assert();
}

/// Under learning these are tasks on unary resources too.
#[test]
fn diffn_is_right_for_rectangles_that_must_share_a_column() {
    let dice = &mut Dice(21);
    for _ in 0..4 {
        let (mut widths, heights) = (dice.rolls(4, 1, 3), dice.rolls(3, 1, 2));
        widths[0] = 3;
        let rest = |v: &[i64]| [&heights[..], &v[5..]].concat();
        let apart = |v: &[i64]| tiles(&[v[0], 1, 1, 2], &v[1..5], &widths, &rest(v));
        let sized = |x: &[Var]| {
            heights.iter().map(|&own| Scalar::from(own)).chain([x[5].into()]).collect::<Vec<_>>()
        };
        let post = |x: &[Var]| {
            diffn([Scalar::from(x[0]), 1.into(), 1.into(), 2.into()], &x[1..5], &widths, sized(x))
        };
        check([0..=1, 0..=4, 0..=4, 0..=4, 0..=3, 0..=2], post, apart).assert();
    }
}

#[test]
fn edge_finding_refutes_a_column_of_rectangles_that_is_too_high() {
    let mut store = Store::new();
    let (low, high) = (store.vars(12, 0..=21), store.vars(30, 30..=200));
    // The distant ones hide the overload from the `cumulative` along each axis.
    let xs = [vec![0; 12], Vec::from_iter(1..=30)].concat();
    store.post(diffn(xs, [low, high].concat(), [1; 42], [2; 42])).unwrap();
    assert!(store.solve().failure_limit(20).first().unwrap().is_none());
}

#[test]
fn bin_packing_is_right() {
    for sizes in [&[][..], &[2], &[1, 0, 3], &[2, 2, 1]] {
        for bins in 0..=2 {
            let n = sizes.len();
            let packs = |v: &[i64]| {
                let load = |bin| (0..n).filter(|&i| v[i] == bin).map(|i| sizes[i]).sum::<i64>();
                v[..n].iter().all(|bin| (0..bins).contains(bin))
                    && (0..bins).map(load).eq(v[n..].iter().copied())
            };
            let domains =
                [vec![&[-1, 0, 1, 2][..]; n], vec![&[-1, 0, 1, 2, 4]; bins as usize]].concat();
            check(domains, |x| bin_packing(&x[..n], sizes, &x[n..]), packs)
                .explained()
                .widened(..)
                .assert();
        }
    }
}

#[test]
fn a_negative_size_is_an_error() {
    let error = Store::new().post(bin_packing([0], [-1], [0])).unwrap_err();
    assert_eq!(error.to_string(), "a size of `bin_packing` is negative");
    let error = Store::new().post(diffn([0], [0], [1], [-1])).unwrap_err();
    assert_eq!(error.to_string(), "a height of `diffn` is negative");
}
