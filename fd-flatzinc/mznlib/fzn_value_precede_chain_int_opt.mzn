include "fzn_value_precede_chain_int.mzn";

% An absent item becomes a value outside the chain. The standard library may take one inside it.
predicate fzn_value_precede_chain_int_opt(array[int] of int: order, array[int] of var opt int: xs) =
  if length(order) <= 1 then
    true
  else
    fzn_value_precede_chain_int(order, [x default (max(order) + 1) | x in xs])
  endif;
