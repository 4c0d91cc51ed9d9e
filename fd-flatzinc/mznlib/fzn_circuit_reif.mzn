include "clpfd.mzn";

predicate fzn_circuit_reif(array[int] of var int: x, var bool: b) =
  if length(x) <= 1 then b = (length(x) = 0) else clpfd_circuit_reif(x, min(index_set(x)), b) endif;
