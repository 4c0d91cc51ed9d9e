include "clpfd.mzn";

predicate fzn_nvalue_reif(var int: n, array[int] of var int: xs, var bool: b) =
  let { var 0..length(xs): values } in clpfd_nvalue(xs, values) /\ (b <-> n = values);
