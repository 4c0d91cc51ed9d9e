include "clpfd.mzn";

predicate fzn_alternative(
  var opt int: whole,
  var int: length,
  array[int] of var opt int: start,
  array[int] of var int: duration
) =
  (occurs(whole) \/ length = 0) /\
  if forall(d in duration)(lb(d) >= 0) then
    clpfd_alternative(
      [clpfd_start(whole)] ++ [clpfd_start(s) | s in start],
      [length] ++ [d | d in duration],
      [occurs(whole)] ++ [occurs(s) | s in start]
    )
  else
    % The propagator's tasks cannot have a negative length.
    sum(s in start)(occurs(s)) = occurs(whole) /\
    forall(i in index_set(start))(
      absent(start[i]) \/ clpfd_start(start[i]) = clpfd_start(whole) /\ duration[i] = length
    )
  endif;
