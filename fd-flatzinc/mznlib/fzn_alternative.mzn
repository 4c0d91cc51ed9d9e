include "clpfd.mzn";

predicate fzn_alternative(
  var opt int: span_start,
  var int: span_duration,
  array[int] of var opt int: start,
  array[int] of var int: duration
) =
  (occurs(span_start) \/ span_duration = 0) /\
  if forall(d in duration)(lb(d) >= 0) then
    clpfd_alternative(
      [clpfd_start(span_start)] ++ [clpfd_start(s) | s in start],
      [span_duration] ++ [d | d in duration],
      [occurs(span_start)] ++ [occurs(s) | s in start]
    )
  else
    % The propagator's tasks cannot have a negative length.
    sum(s in start)(occurs(s)) = occurs(span_start) /\
    forall(i in index_set(start))(
      absent(start[i]) \/
      clpfd_start(start[i]) = clpfd_start(span_start) /\ duration[i] = span_duration
    )
  endif;
