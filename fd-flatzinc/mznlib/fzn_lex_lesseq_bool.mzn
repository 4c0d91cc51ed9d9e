include "clpfd.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  clpfd_lex(array1d(x), array1d(y), true);
