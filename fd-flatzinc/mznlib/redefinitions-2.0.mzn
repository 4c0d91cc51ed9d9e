% MiniZinc 2.6.4 can drop a `bool_clause_reif` that is false, so it gets another name.
predicate clpfd_or_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
    clpfd_or_reif(xs, ys, b);

% These have propagators, and need no decomposition.
predicate array_int_maximum(var int: m, array[int] of var int: xs);
predicate array_int_minimum(var int: m, array[int] of var int: xs);

% MiniZinc cannot reify a predicate without a body by itself.
predicate array_int_maximum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  b <-> m = max(xs);
predicate array_int_minimum_reif(var int: m, array[int] of var int: xs, var bool: b) =
  b <-> m = min(xs);
