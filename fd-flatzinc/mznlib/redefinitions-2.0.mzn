% MiniZinc 2.6.4 can drop a `bool_clause_reif` that is false, so it gets another name.
predicate clpfd_or_reif(array[int] of var bool: as, array[int] of var bool: bs, var bool: b);
predicate bool_clause_reif(array[int] of var bool: as, array[int] of var bool: bs, var bool: b) =
    clpfd_or_reif(as, bs, b);

% These have propagators, and need no decomposition.
predicate array_int_maximum(var int: m, array[int] of var int: x);
predicate array_int_minimum(var int: m, array[int] of var int: x);
