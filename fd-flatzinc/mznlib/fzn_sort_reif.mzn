include "fzn_sort.mzn";

% The standard library fails unless the two arrays have the same index set.
predicate fzn_sort_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
  let { array[index_set(ys)] of var int: sorted } in
  fzn_sort(xs, sorted) /\ (b <-> forall(i in index_set(ys))(ys[i] = sorted[i]));
