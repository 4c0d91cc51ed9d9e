include "subcircuit.mzn";

% A node without a successor is left out. The standard library calls `deopt`, and so fails on `<>`.
predicate fzn_circuit_opt(array[int] of var opt int: xs) =
  let {
    array[int] of var int: next = array1d(index_set(xs), [xs[i] default i | i in index_set(xs)]);
  } in
  subcircuit(next) /\ forall(i in index_set(xs))(absent(xs[i]) \/ next[i] != i);
