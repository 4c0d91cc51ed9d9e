include "clpfd.mzn";

predicate fzn_regular_set_reif(
  array[int] of var int: x,
  int: Q,
  set of int: S,
  array[int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  clpfd_regular_reif(x, q0, clpfd_transitions(d), F, b);
