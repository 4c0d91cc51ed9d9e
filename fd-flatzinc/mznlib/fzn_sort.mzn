include "increasing.mzn";
include "inverse.mzn";

% With the permutation both ways, each item of `y` takes only values of `x`.
predicate fzn_sort(array[int] of var int: x, array[int] of var int: y) =
  let {
    array[index_set(x)] of var index_set(y): place;
    array[index_set(y)] of var index_set(x): source;
  } in
  inverse(place, source) /\ increasing(y) /\
  forall(i in index_set(x))(x[i] = y[place[i]]) /\
  forall(j in index_set(y))(y[j] = x[source[j]]);
