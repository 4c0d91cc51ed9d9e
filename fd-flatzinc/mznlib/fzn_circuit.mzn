include "clpfd.mzn";

predicate fzn_circuit(array[int] of var int: x) =
  % In MiniZinc no node is its own successor.
  if length(x) <= 1 then length(x) = 0 else clpfd_circuit(x, min(index_set(x))) endif;
