//! Terms as values, loops, grids and enums.

use clpfd::Term;
use clpfd::prelude::*;

#[test]
fn a_linear_term_merges_into_the_form_that_uses_it() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    let end = term! { x + 3 };
    store.post(clpfd! { end - x + y #= 5, 2 * end #<= 10 }).unwrap();
    assert_eq!((store.value(y), store.max(x), store.context().vars().len()), (Some(2), 2, 2));
}

#[test]
fn a_term_that_grows_in_a_loop_stays_flat() {
    let mut store = Store::new();
    let xs = store.vars(2000, 0..=1);
    let total = xs.iter().fold(Term::from(0), |total, x| term! { total + 2 * x });
    let total = store.define(total).unwrap();
    assert_eq!((store.min(total), store.max(total)), (0, 4000));
}

#[test]
fn a_partial_term_makes_only_its_own_comparison_false() {
    let mut store = Store::new();
    let (x, y) = (store.var(-1..=1), store.var(0..=1));
    let quotient = term! { 6 / x };
    store.post(clpfd! { quotient #> 0 || y #= 1 }).unwrap();
    assert_eq!(store.labeling([x, y]).count(), Ok(4));
    let best = store.solve().minimize(term! { abs(quotient) }).unwrap().unwrap();
    assert_eq!(best.objective, 6);
    store.define(&quotient).unwrap();
    assert!(!store.contains(x, 0));
}

#[test]
fn a_term_is_an_item_of_a_list() {
    let mut store = Store::new();
    let starts = store.vars(3, 0..=2);
    let ends = Vec::from_iter(
        starts.iter().zip([1, 5, 3]).map(|(start, length)| term! { start + length }),
    );
    let last = store.define(term! { max(ends) }).unwrap();
    assert_eq!((store.min(last), store.max(last)), (5, 7));
    store
        .post(
            clpfd! { all_different(end for end in &ends), sum(ends) #= 11, element(ends, 2) #= 5 },
        )
        .unwrap_err();
}

#[test]
fn loops_nest_and_reify() {
    let mut store = Store::new();
    let (xs, is_sorted) = (store.vars(3, 1..=3), store.var(0..=1));
    store.post(clpfd! { is_sorted #<==> all_of(xs[i] #<= xs[i + 1] for i in 0..2) }).unwrap();
    store.post(clpfd! { all_of(any_of(x #= v for x in &xs) for v in [1, 3]) }).unwrap();
    assert_eq!(store.labeling(&xs).count(), Ok(12));
    store.tell(is_sorted, [1]).unwrap();
    assert_eq!(store.labeling(&xs).count(), Ok(3));
}

#[test]
fn if_chooses_between_terms() {
    let mut store = Store::new();
    let (x, price) = (store.var(0..=12), store.var(..));
    store
        .post(
            clpfd! { price #= if x #>= 10 { 4 * x } else if x #= 0 { 0 } else { 5 * x + 60 / x } },
        )
        .unwrap();
    let prices =
        Vec::from_iter(store.labeling([x]).iter().map(|solution| solution.unwrap()[price]));
    assert_eq!(prices, [0, 65, 40, 35, 35, 37, 40, 43, 47, 51, 40, 44, 48]);
}

#[test]
fn a_condition_in_parentheses_may_be_in_the_argument_of_a_global() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=2);
    store.post(clpfd! { element([5, 6], x, if (y #> 1) { 5 } else { 6 }) }).unwrap();
    store.tell(y, [2]).unwrap();
    assert_eq!(store.value(x), Some(0));
}

#[test]
fn grids_are_made_summed_labeled_and_read_back() {
    let mut store = Store::new();
    let size: usize = 2;
    let cube = store.grid3(size, size, 3, 0..size);
    store.post(clpfd! { sum(cube) #= 3, sum(cube[0]) #= 2, sum(cube[0].column(1)) #= 2, cube[1][0][2] }).unwrap();
    let all = store.labeling(&cube).all().unwrap();
    assert_eq!(all.len(), 1);
    assert_eq!(all[0].grid(&cube), [[[0, 1, 0], [0, 1, 0]], [[0, 0, 1], [0, 0, 0]]]);
    assert_eq!(store.labeling(cube[1].iter().flatten()).count(), Ok(1));
}

#[test]
fn a_domain_may_have_any_integer_type() {
    let mut store = Store::new();
    let vars = [
        store.var(0..9),
        store.var(0..9usize),
        store.var(0u8..=8),
        store.var(Vec::from_iter(0..9u32)),
    ];
    assert_eq!(vars.map(|x| store.size(x)), [9; 4]);
    let wide = store.var(0..=5_000_000_000);
    assert_eq!(store.max(wide), 5_000_000_000);
    store.var([u64::MAX]);
    assert_eq!(store.status(), Err(Error::Overflow));
}

clpfd::variants! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    enum Colour { Red = -1, Green = 5, Blue }
}

#[test]
fn an_enum_comes_back_as_itself() {
    let mut store = Store::new();
    let [roof, door] = store.array(Colour::ALL);
    store
        .post(clpfd! { roof #!= door, roof in {Colour::Red, Colour::Blue}, door #!= Colour::Green })
        .unwrap();
    let solution = store.solve().hint(roof, Colour::Blue).first().unwrap().unwrap();
    assert_eq!([roof, door].map(|x| solution.variant::<Colour>(x)), [Colour::Blue, Colour::Red]);
}

#[test]
fn a_leaked_text_is_a_name() {
    let mut store = Store::new();
    let x = store.var(0..=3);
    assert!(store.post(clpfd! { x #> 5 }.named(format!("rule {}", 7).leak())).is_err());
    assert_eq!(store.culprit().unwrap().origin.unwrap().text(), "rule 7");
}
