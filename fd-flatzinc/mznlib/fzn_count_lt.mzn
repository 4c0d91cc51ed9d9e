include "clpfd.mzn";

predicate fzn_count_lt(array[int] of var int: x, var int: y, var int: c) =
  c < clpfd_occurrences(x, y);
