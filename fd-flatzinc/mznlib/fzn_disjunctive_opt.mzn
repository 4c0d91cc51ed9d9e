include "clpfd.mzn";

predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  forall(d in duration)(d >= 0) /\
  clpfd_no_overlap([clpfd_start(s) | s in start], duration, [occurs(s) | s in start]);
