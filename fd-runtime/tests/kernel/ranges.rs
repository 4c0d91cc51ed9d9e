//! Every operation of every range, against a plain set.

use std::collections::BTreeSet;

use fd_runtime::range::{Auto, Bits, Closed, IntoDomain, Open, Range};
use fd_runtime::{Error, INF, MAX_VALUE, MIN_VALUE, SUP};

use crate::plain::{Plain, Scale};
use crate::seeded;

fn plain(range: &impl Range) -> Plain {
    Plain(range.intervals().collect())
}

fn check_reads(range: &impl Range, set: &Plain, probe: i64) {
    assert_eq!(&plain(range), set);
    assert_eq!(range.min().zip(range.max()), set.bounds());
    assert_eq!((range.size(), range.is_empty()), (set.size(), set.0.is_empty()));
    assert_eq!(range.value(), set.values().next().filter(|_| set.size() == 1));
    assert!(range.values().take(200).eq(set.values().take(200)));
    assert_eq!(range.contains(probe), set.contains(probe));
    assert_eq!(range.interval_after(probe), set.after(probe));
    assert_eq!(range.interval_before(probe), set.before(probe));
}

fn check_pointwise<R: Range>(range: &R, set: &Plain, n: i64) {
    let ends = set.0.iter().flat_map(|&(min, max)| [min, max]).filter(|end| end.abs() < SUP);
    let shifted = |n: i64| match ends.clone().all(|end| (end + n).abs() < SUP) {
        true => Ok(set.shifted(n)),
        false => Err(Error::Overflow),
    };
    assert_eq!(range.plus(n).map(|sum| plain(&sum)), shifted(n));
    assert_eq!(range.minus(n).map(|difference| plain(&difference)), shifted(-n));

    let product = range.times(n).map(|product| plain(&product));
    if n.abs() <= 1 {
        let scaled = set.0.iter().map(|&(a, b)| ((a * n).min(b * n), (a * n).max(b * n)));
        assert_eq!(product, Ok(Plain::new(scaled)));
    } else if set.size() > 1 << 20 {
        assert!(matches!(product, Err(Error::Capacity(_))));
    } else if set.size() < 200 {
        let times = |value: i64| value.checked_mul(n).filter(|p| (INF + 1..SUP).contains(p));
        let products: Option<Vec<_>> = set.values().map(|v| times(v).map(|p| (p, p))).collect();
        assert_eq!(product, products.map(Plain::new).ok_or(Error::Overflow));
    }
}

pub fn check_range<R: Range>(scales: &[Scale]) {
    for scale in scales {
        let cases = (scale.set(), scale.set(), scale.interval(), scale.number(), -4_i64..=4);
        let outcome = seeded(300).run(&cases, |(a, b, (min, max), probe, n)| {
            let (a, b) = (a.on::<R>(), b.on::<R>());
            let (mut range, other) = (a.to::<R>(), b.to::<R>());
            let everything = Plain::new([(INF, SUP)]).on::<R>();
            check_reads(&range, &a, probe);
            check_reads(&range.union(&other).unwrap(), &a.combine(&b, |a, b| a || b), probe);
            check_reads(&range.intersection(&other).unwrap(), &a.and(&b), probe);
            check_reads(&range.complement().unwrap(), &everything.without(&a), probe);
            check_pointwise(&range, &a, n);
            if min < SUP && max > INF {
                range.remove(min, max).unwrap();
                check_reads(&range, &a.without(&Plain::new([(min, max)])), probe);
            }
            range.clone_from(&other);
            check_reads(&range, &b, probe);
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn lists_agree_with_a_plain_set() {
    check_range::<Auto>(&Scale::ALL);
    check_range::<Open>(&Scale::ALL);
    check_range::<Closed>(&Scale::ALL);
}

#[test]
fn bits_agree_with_a_plain_set() {
    check_range::<Bits>(&Scale::NARROW);
}

#[test]
fn bits_refuse_what_they_cannot_hold() -> Result<(), Error> {
    assert_eq!(Bits::interval(1, 1 << 20)?.size(), 1 << 20);
    assert!(matches!(Bits::interval(0, 1 << 20), Err(Error::Capacity(_))));
    let (near, far) = (Bits::singleton(0)?, Bits::singleton(MAX_VALUE)?);
    assert!(matches!(near.union(&far), Err(Error::Capacity(_))));
    assert!(far.values().eq([MAX_VALUE]));
    Ok(())
}

#[test]
fn intervals_hold_values_only() -> Result<(), Error> {
    assert!(Open::interval(3, 2)?.is_empty());
    assert_eq!(Open::singleton(SUP), Err(Error::Overflow));
    assert_eq!(Open::interval(i64::MIN, 0), Err(Error::Overflow));
    assert_eq!(plain(&Closed::interval(INF, SUP)?).0, [(MIN_VALUE, MAX_VALUE)]);
    Ok(())
}

#[test]
fn rust_values_are_domains_with_their_rust_meaning() {
    let text = |domain: &dyn IntoDomain| domain.to_domain().map(|domain| domain.to_string());
    assert_eq!(text(&(1..4)).unwrap(), "1..3");
    assert_eq!(text(&(-4..=4)).unwrap(), "-4..4");
    assert_eq!(text(&(0..)).unwrap(), "0..sup");
    assert_eq!(text(&(..0)).unwrap(), "inf..-1");
    assert_eq!(text(&(..)).unwrap(), "inf..sup");
    assert_eq!(text(&(0..0)).unwrap(), "{}");
    assert_eq!(text(&[7, 2, 1, 3, 2]).unwrap(), "1..3 | 7");
    assert_eq!(text(&BTreeSet::from([5, -5])).unwrap(), "-5 | 5");
    assert_eq!(text(&(0..i64::MAX)), Err(Error::Overflow));
    assert_eq!(text(&vec![0, SUP]), Err(Error::Overflow));
}
