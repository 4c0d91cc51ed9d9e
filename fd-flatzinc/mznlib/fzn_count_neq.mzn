include "clpfd.mzn";

predicate fzn_count_neq(array[int] of var int: x, var int: y, var int: c) =
  c != clpfd_occurrences(x, y);
