include "clpfd.mzn";

predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  forall(length in d)(length >= 0) /\ clpfd_disjunctive(s, d) /\
  % Here a task of length 0 may not lie within another.
  forall(point, task in index_set(s) where point != task /\ lb(d[point]) <= 0)(
    d[point] > 0 \/ s[point] <= s[task] \/ s[point] >= s[task] + d[task]
  );
