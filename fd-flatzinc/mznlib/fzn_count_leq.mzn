include "clpfd.mzn";

predicate fzn_count_leq(array[int] of var int: x, var int: y, var int: c) =
  c <= clpfd_occurrences(x, y);
