include "clpfd.mzn";

predicate fzn_count_eq_bool(array[int] of var bool: xs, var bool: value, var int: n) =
  clpfd_count(xs, value, n);

% MiniZinc would half-reify clauses unasked, which admits false solutions: see redefinitions.mzn.
% The option is set here because versions from 2.9.6 read this file for every model, and those that
% lack the option never do.
mzn_half_reify_clause = false;
