% The global constraints that fzn-clpfd implements. It also reads each with `_reif` or `_imp`.
%
% The files fzn_*.mzn replace the standard library's decompositions with these. Their parameters
% must have the names that MiniZinc 2.10 gives them: it takes other names for another overload.

predicate clpfd_all_different(array[int] of var int: x);

predicate clpfd_all_different_except(array[int] of var int: x, int: value);

predicate clpfd_nvalue(array[int] of var int: x, var int: count);

predicate clpfd_value_precedence(array[int] of var int: x, array[int] of int: values);

predicate clpfd_diffn(
  array[int] of var int: x,
  array[int] of var int: y,
  array[int] of var int: widths,
  array[int] of var int: heights
);

predicate clpfd_count(array[int] of var int: x, var int: value, var int: times);

predicate clpfd_global_cardinality(
  array[int] of var int: x,
  array[int] of int: values,
  array[int] of var int: counts
);

predicate clpfd_cumulative(
  array[int] of var int: starts,
  array[int] of var int: durations,
  array[int] of var int: demands,
  var int: capacity
);

predicate clpfd_disjunctive(array[int] of var int: starts, array[int] of var int: durations);

% The first task is the whole, and the others are its options.
predicate clpfd_alternative(
  array[int] of var int: starts,
  array[int] of var int: lengths,
  array[int] of var bool: presences
);

predicate clpfd_no_overlap(
  array[int] of var int: starts,
  array[int] of var int: lengths,
  array[int] of var bool: presences
);

% The arrays are equally long.
predicate clpfd_lex_less(array[int] of var int: x, array[int] of var int: y);

predicate clpfd_lex_less_equal(array[int] of var int: x, array[int] of var int: y);

% The cells come row by row.
predicate clpfd_table(array[int] of var int: x, array[int] of int: cells);
predicate clpfd_table_reif(array[int] of var int: x, array[int] of int: cells, var bool: b);

% Each transition is three integers: from, symbol, to.
predicate clpfd_regular(
  array[int] of var int: x,
  int: start,
  array[int] of int: transitions,
  set of int: accepting
);
predicate clpfd_regular_reif(
  array[int] of var int: x,
  int: start,
  array[int] of int: transitions,
  set of int: accepting,
  var bool: b
);

% FlatZinc arrays lose their index sets, so these predicates are given the first index.
predicate clpfd_circuit(array[int] of var int: x, int: first);
predicate clpfd_circuit_reif(array[int] of var int: x, int: first, var bool: b);

predicate clpfd_subcircuit(array[int] of var int: x, int: first);

predicate clpfd_bin_packing(
  array[int] of var int: bins,
  array[int] of int: sizes,
  array[int] of var int: loads,
  int: first
);

predicate clpfd_inverse(
  array[int] of var int: f,
  int: f_first,
  array[int] of var int: g,
  int: g_first
);

% `x` comes before `y`, or with `or_equal` is the same. A prefix comes before the whole.
predicate clpfd_lex(array[int] of var int: x, array[int] of var int: y, bool: or_equal) =
  let {
    int: n = min(length(x), length(y));
    array[int] of var int: left = [x[i] | i in 1..n];
    array[int] of var int: right = [y[i] | i in 1..n];
  } in
  if length(x) < length(y) + or_equal then
    clpfd_lex_less_equal(left, right)
  else
    clpfd_lex_less(left, right)
  endif;

% The transitions of a table in which 0 is the failing state.
function array[int] of int: clpfd_transitions(array[int, int] of int: d) =
  [
    [q, s, d[q, s]][k]
    | q in index_set_1of2(d), s in index_set_2of2(d) where d[q, s] != 0, k in 1..3
  ];

% How often `value` occurs in `x`.
function var int: clpfd_occurrences(array[int] of var int: x, var int: value) :: promise_total =
  let {
    var 0..length(x): times :: is_defined_var;
    constraint clpfd_count(x, value, times) :: defines_var(times);
  } in times;

% The start of an optional task. `deopt(<>)` is undefined, so a task that is known to be absent
% starts at 0.
function var int: clpfd_start(var opt int: start) =
  if ub(occurs(start)) > 0 then deopt(start) else 0 endif;
