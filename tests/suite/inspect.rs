//! Culprits, traces, profiles and trees.

use std::sync::Arc;

use clpfd::inspect::{Profile, Trace, Tree};
use clpfd::prelude::*;

fn named<const N: usize>(store: &mut Store, names: [&str; N], max: i64) -> [Var; N] {
    names.map(|name| {
        let x = store.var(1..=max);
        store.set_name(x, name);
        x
    })
}

#[test]
fn the_culprit_is_the_constraint_that_failed_not_the_one_that_was_posted() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y, z] = named(&mut store, ["x", "y", "z"], 2);
    let line = line!() + 1;
    store.post(indexical! { x in -{val(y)} })?;
    store.post(clpfd! { y #= z })?;
    store.post(clpfd! { x #= 1 })?;
    assert_eq!(store.culprit(), None);
    let mark = store.mark();
    assert_eq!(store.post(clpfd! { z #= 1 }), Err(Error::Inconsistent));
    let expected = format!("x in -{{val(y)}} ({}:{line}) emptied x", file!());
    assert_eq!(store.culprit().unwrap().to_string(), expected);
    store.undo(mark)?;
    assert_eq!(store.culprit(), None);
    Ok(())
}

#[test]
fn precedences_that_share_a_list_keep_their_own_names() -> Result<(), Error> {
    let (mut store, trace) = (Store::new(), Arc::new(Trace::new(Vec::new())));
    let [x, a, b, c] = named(&mut store, ["x", "a", "b", "c"], 20);
    let [p, q] = store.array(0..=1);
    store.post(clpfd! { x + 1 #<= a })?;
    store.post(clpfd! { p #==> x + 2 #<= b })?;
    store.post(clpfd! { q #==> x + 3 #<= c })?;
    store.post(clpfd! { q #= 1 })?;
    for (later, text) in [(a, "x + 1 #<= a"), (c, "q #==> x + 3 #<= c")] {
        let mark = store.mark();
        store.narrow(|cx| cx.set_min(x, 9).and(cx.set_max(later, 9)))?;
        assert_eq!(store.propagate(u64::MAX), Err(Error::Inconsistent));
        assert_eq!(store.culprit().and_then(|culprit| culprit.origin).unwrap().text(), text);
        store.undo(mark)?;
    }
    store.post(clpfd! { b #<= 10 })?;
    store.observe(trace.clone());
    store.post(clpfd! { x #>= 9 })?;
    let output = String::from_utf8(trace.take()).unwrap();
    for change in ["10..20 by x + 1 #<= a", "→ 0 by p #==> x + 2 #<= b", "12..20 by q #==> x + 3"]
    {
        assert!(output.contains(change), "{change} is not in {output}");
    }
    Ok(())
}

#[test]
fn a_trace_gives_its_output_back() -> Result<(), Error> {
    let (mut store, trace) = (Store::new(), Arc::new(Trace::new(Vec::new())));
    let [x] = named(&mut store, ["x"], 9);
    store.observe(trace.clone());
    store.prune(x, 9)?;
    store.stop_observing();
    let output = String::from_utf8(Arc::into_inner(trace).unwrap().into_inner()).unwrap();
    assert!(output.starts_with("x: 1..9 → 1..8"), "{output}");
    Ok(())
}

#[test]
fn a_trace_has_postings_decisions_and_failures() -> Result<(), Error> {
    let (mut store, trace) = (Store::new(), Arc::new(Trace::new(Vec::new())));
    let [x, y] = named(&mut store, ["x", "y"], 9);
    let lines = || String::from_utf8(trace.take()).unwrap();
    store.observe(trace.clone());
    let by = format!("by x #> y + 1 ({}:{})", file!(), line!() + 1);
    store.post(clpfd! { x #> y + 1 })?;
    let posted = lines();
    let mut posted: Vec<&str> = posted.lines().collect();
    posted.sort_unstable();
    assert_eq!(posted, [format!("x: 1..9 → 3..9 {by}"), format!("y: 1..9 → 1..7 {by}")]);

    store.labeling(&[x]).first()?;
    assert_eq!(lines(), format!("x: 3..9 → 3\ny: 1..7 → 1 {by}\n"));

    let mark = store.mark();
    let _ = store.post(clpfd! { y #> 7 });
    assert!(lines().starts_with("failure by y #> 7 ("));
    store.undo(mark)?;
    store.stop_observing();
    store.labeling(&[x]).count()?;
    assert_eq!(lines(), "");
    Ok(())
}

#[test]
fn a_profile_has_a_row_for_each_constraint_in_the_source() -> Result<(), Error> {
    let (mut store, profile) = (Store::new(), Arc::new(Profile::new()));
    let q = store.vars(7, 1..=7);
    for (i, &x) in q.iter().enumerate() {
        for (d, &y) in (1..).zip(&q[i + 1..]) {
            store.post(clpfd! { x #!= y + d, y #!= x + d })?;
        }
    }
    store.post(all_distinct(&q))?;
    let (solutions, unobserved) = (store.labeling(&q).all()?, store.stats());
    store.observe(profile.clone());
    assert_eq!(store.labeling(&q).all()?, solutions);
    assert_eq!(store.stats().failures, unobserved.failures);

    let mut rows = profile.rows();
    assert!(rows.is_sorted_by(|a, b| a.time >= b.time));
    rows.sort_by_key(|row| row.origin);
    let texts: Vec<_> = rows.iter().map(|row| row.origin.map(|origin| origin.text())).collect();
    assert_eq!(texts, [None, Some("x #!= y + d, y #!= x + d"), Some("all_distinct")]);
    assert_eq!((rows[0].runs, rows[0].prunings), (0, unobserved.nodes - 1));
    assert_eq!(rows.iter().map(|row| row.failures).sum::<u64>(), unobserved.failures);
    assert!(rows[1..].iter().all(|row| row.runs > row.failures && row.prunings > 0));

    let table = profile.to_string();
    let row = table.lines().find(|line| line.contains("all_distinct (")).unwrap();
    let counts = [rows[2].runs, rows[2].prunings, rows[2].failures].map(|count| count.to_string());
    assert!(table.lines().count() == 4 && row.split_whitespace().take(3).eq(&counts), "{table}");
    Ok(())
}

#[test]
fn a_tree_shows_each_branch_below_its_parent() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = named(&mut store, ["x", "y"], 2);
    store.post(indexical! { y in 1..val(x) * 2 - 2 })?;
    let mut tree = Tree::with_cap(100);
    assert_eq!(store.labeling(&[x, y]).record(&mut tree).count()?, 2);
    let dot = tree.to_string();
    let edges: Vec<&str> = dot.lines().map(str::trim).filter(|line| line.contains("->")).collect();
    let expected = [(0, 1, "x = 1"), (0, 2, "x ≠ 1"), (2, 3, "y = 1"), (2, 4, "y ≠ 1")];
    assert_eq!(edges, expected.map(|(a, b, text)| format!("n{a} -> n{b} [label=\" {text}\"];")));
    assert!(dot.contains("n1 [shape=square") && dot.matches("diamond").count() == 2);
    Ok(())
}

#[test]
fn a_tree_counts_what_is_past_its_cap() -> Result<(), Error> {
    let mut store = Store::new();
    let xs = store.vars(6, 0..=1);
    let mut tree = Tree::with_cap(10);
    for _ in 0..2 {
        store.labeling(&xs).record(&mut tree).count()?;
        let dot = tree.to_string();
        assert!(dot.matches("->").count() == 9 && dot.contains("117 more nodes"), "{dot}");
    }
    Ok(())
}

#[test]
fn names_stay_text_in_a_tree() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = named(&mut store, ["a\"];\n<b> &lt; \\N\\", &"é".repeat(20_000)], 2);
    let mut tree = Tree::with_cap(10);
    store.labeling(&[x, y]).record(&mut tree).first()?;
    let dot = tree.to_string();
    assert!(dot.contains(r#"[label=" a\"]; <b> &amp;lt; \\N\\ = 1"];"#), "{dot}");
    assert!(dot.contains("éé… = 1") && dot.len() < 1000, "Graphviz refuses very long strings");
    Ok(())
}

#[test]
fn the_culprit_is_a_variable_that_the_user_made() {
    let mut store = Store::new();
    let (other, x) = (store.var([3]), store.var([1]));
    store.set_name(x, "brake");
    let contradictions = [
        clpfd! { x #= 0 }.boxed(),
        clpfd! { x #< 1 }.boxed(),
        clpfd! { other + x #= 9 }.boxed(),
        clpfd! { !x }.boxed(),
        clpfd! { x #= 0 || other #= 0 }.boxed(),
        clpfd! { x * other #= 7 }.boxed(),
        indexical! { 5 in 0..max(x) }.boxed(),
        all_different([x, x]).boxed(),
    ];
    for (case, contradiction) in contradictions.into_iter().enumerate() {
        let mut store = store.clone();
        assert_eq!(store.post(contradiction), Err(Error::Inconsistent));
        let culprit = store.culprit().unwrap();
        assert_eq!((culprit.var, culprit.name), (Some(x), Some("brake")), "case {case}");
    }
    assert_eq!(store.post(clpfd! { 1 #= 0 }), Err(Error::Inconsistent));
    assert_eq!(store.culprit().unwrap().var, None);
}

#[test]
fn an_empty_domain_is_named_with_its_line() {
    type Case = (fn(&mut Store) -> Var, u32);
    let makers: [Case; 3] = [
        (|store| store.var(5..5), line!()),
        (|store| store.vars(2, 5..5)[0], line!()),
        (|store| store.array::<2>(5..5)[0], line!()),
    ];
    for (make, line) in makers {
        let mut store = Store::new();
        let x = make(&mut store);
        assert_eq!(store.post(clpfd! { x #> 0 }), Err(Error::Inconsistent));
        let expected = format!("an empty domain ({}:{line}) emptied _1", file!());
        assert_eq!(store.culprit().unwrap().to_string(), expected);
    }
}
