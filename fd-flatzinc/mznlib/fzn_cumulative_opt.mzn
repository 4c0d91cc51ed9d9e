include "clpfd.mzn";

predicate fzn_cumulative_opt(
  array[int] of var opt int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity
) =
  % The propagator takes a negative constant for a mistake, but in MiniZinc that is merely false.
  capacity >= 0 /\ clpfd_cumulative(
    [clpfd_start(s) | s in start],
    duration,
    [occurs(start[i]) * resource[i] | i in index_set(start)],
    capacity
  );
