include "clpfd.mzn";

predicate fzn_count_eq(array[int] of var int: x, var int: y, var int: c) =
  clpfd_count(x, y, c);
