include "clpfd.mzn";

predicate fzn_disjunctive_strict_opt(
  array[int] of var opt int: start,
  array[int] of var int: duration
) =
  let {
    array[int] of var int: s = [clpfd_start(t) | t in start];
    array[int] of var int: d = array1d(duration);
    array[int] of var bool: present = [occurs(t) | t in start];
  } in
  forall(i in index_set(d))(d[i] >= 0) /\ clpfd_no_overlap(s, d, present) /\
  % In the strict form, a task of length 0 may not lie within another.
  forall(point, task in index_set(d) where point != task /\ lb(d[point]) <= 0)(
    not present[point] \/ not present[task] \/ d[point] > 0 \/
    s[point] <= s[task] \/ s[point] >= s[task] + d[task]
  );
