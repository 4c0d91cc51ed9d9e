include "clpfd.mzn";

predicate fzn_cumulative(
  array[int] of var int: start,
  array[int] of var int: duration,
  array[int] of var int: resource,
  var int: capacity
) =
  % The propagator takes a negative constant for a mistake, but in MiniZinc that is merely false.
  capacity >= 0 /\ clpfd_cumulative(start, duration, resource, capacity);
