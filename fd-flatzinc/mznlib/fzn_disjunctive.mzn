include "clpfd.mzn";

predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) =
  forall(length in d)(length >= 0) /\ clpfd_disjunctive(s, d);
