% A set variable becomes one Boolean for each integer that it may hold.
%
% This takes the place of the standard library's file of the same name. That one declares half
% reifications, which admit false solutions: see redefinitions.mzn.

% The set of the indices at which `bits` is true. MiniZinc evaluates it to print a solution.
function set of int: clpfd_set_of(array[int] of bool: bits) :: promise_total =
  {v | v in index_set(bits) where bits[v]};
function var set of int: clpfd_set_of(array[int] of var bool: bits) :: output_only;

% Whether a set that is not fixed holds `value`.
function var bool: clpfd_bit(var set of int: s, int: value) :: promise_total =
  let { var bool: bit } in bit;

% The Booleans of a set that is not fixed. MiniZinc shares equal calls, so a set has only these.
function array[int] of var bool: clpfd_bits(var set of int: s) :: promise_total =
  let {
    set of int: span = if ub(s) = {} then 1..0 else min(ub(s))..max(ub(s)) endif;
    array[int] of var bool: bits =
      array1d(span, [if v in ub(s) then clpfd_bit(s, v) else false endif | v in span]);
    constraint (s = clpfd_set_of(bits)) :: is_reverse_map;
  } in bits;

% MiniZinc calls this for each set variable, so that one in no constraint gets its Booleans too.
predicate mzn_reverse_map_var(var set of int: x) =
  if is_fixed(x) then true else let { array[int] of var bool: bits = clpfd_bits(x) } in true endif;

% The integers that `s` may hold. MiniZinc may have narrowed `ub(s)` since the Booleans were made.
function set of int: clpfd_universe(var set of int: s) =
  if is_fixed(s) then
    fix(s)
  else
    let { array[int] of var bool: bits = clpfd_bits(s) } in
    {v | v in index_set(bits) where ub(bits[v]) > 0}
  endif;

% For each of the `values`, whether `s` holds it.
function array[int] of var bool: clpfd_holds(var set of int: s, set of int: values)
  :: promise_total =
  if is_fixed(s) then
    [v in fix(s) | v in values]
  else
    let { array[int] of var bool: bits = clpfd_bits(s) } in
    [if v in index_set(bits) then bits[v] else false endif | v in values]
  endif;

% Membership and size

predicate clpfd_set_in(var int: x, var set of int: s) =
  if is_fixed(s) then
    x in fix(s)
  elseif is_fixed(x) then
    clpfd_holds(s, {fix(x)})[1]
  elseif length(clpfd_bits(s)) = 0 then
    false
  else
    clpfd_bits(s)[x]
  endif;

predicate set_in(var int: x, var set of int: s) = clpfd_set_in(x, s);
predicate set_in_reif(var int: x, var set of int: s, var bool: b) = b <-> clpfd_set_in(x, s);

predicate set_card(var set of int: s, var int: x) =
  let { array[int] of var bool: bits = clpfd_holds(s, clpfd_universe(s)) } in
  bool_lin_eq([1 | i in index_set(bits)], bits, x);

% Equality and inclusion

% MiniZinc would reify `p = true` with a new variable, and 2.6.4 may crash as it removes that again.
predicate clpfd_same(var bool: p, var bool: q) =
  if is_fixed(q) then
    if fix(q) then p else not p endif
  elseif is_fixed(p) then
    if fix(p) then q else not q endif
  else
    p = q
  endif;

% For each value, whether both sets hold it or neither does. A reified equality binds its Boolean to
% the conjunction of these at once, which spares another such variable.
function array[int] of var bool: clpfd_agreements(var set of int: s, var set of int: t)
  :: promise_total =
  let {
    set of int: values = clpfd_universe(s) union clpfd_universe(t);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in [clpfd_same(in_s[i], in_t[i]) | i in index_set(in_s)];

% This does not call `clpfd_agreements`, which would reify each of the equalities.
predicate clpfd_set_eq(var set of int: s, var set of int: t) =
  let {
    set of int: values = clpfd_universe(s) union clpfd_universe(t);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in forall(i in index_set(in_s))(clpfd_same(in_s[i], in_t[i]));

% A set that was declared with no universe takes that of the other.
predicate set_eq(var set of int: s, var set of int: t) =
  let {
    constraint if has_ub_set(s) then t subset ub(s) else true endif;
    constraint if has_ub_set(t) then s subset ub(t) else true endif;
  } in clpfd_set_eq(s, t);
predicate set_eq_reif(var set of int: s, var set of int: t, var bool: b) =
  b <-> forall(clpfd_agreements(s, t));

predicate set_ne(var set of int: s, var set of int: t) = not clpfd_set_eq(s, t);
predicate set_ne_reif(var set of int: s, var set of int: t, var bool: b) = b xor clpfd_set_eq(s, t);

predicate clpfd_set_subset(var set of int: s, var set of int: t) =
  let {
    set of int: values = clpfd_universe(s);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in forall(i in index_set(in_s))(in_s[i] -> in_t[i]);

predicate set_subset(var set of int: s, var set of int: t) = clpfd_set_subset(s, t);
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: b) =
  b <-> clpfd_set_subset(s, t);

predicate set_superset(var set of int: s, var set of int: t) = clpfd_set_subset(t, s);
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: b) =
  b <-> clpfd_set_subset(t, s);

% Order

% Whether the sorted list of `s` comes before that of `t`, or with `or_equal` is the same.
% At the least value that only one set holds, that set is the lesser, unless the other has ended.
function var bool: clpfd_set_precedes(var set of int: s, var set of int: t, bool: or_equal)
  :: promise_total =
  if clpfd_universe(t) = {} then
    % The chain below would be a constant in disguise, on which 2.6.4 may crash.
    or_equal /\ clpfd_set_eq(s, t)
  else
    let {
      set of int: values = clpfd_universe(s) union clpfd_universe(t);
      array[int] of var bool: in_s = clpfd_holds(s, values);
      array[int] of var bool: in_t = clpfd_holds(t, values);
      int: n = length(in_s);
      % Item `i` of these speaks of the values from the `i`th on.
      array[1..n + 1] of var bool: s_goes_on;
      array[1..n + 1] of var bool: t_goes_on;
      array[1..n + 1] of var bool: precedes;
      constraint not s_goes_on[n + 1] /\ not t_goes_on[n + 1] /\ precedes[n + 1] = or_equal;
      constraint forall(i in 1..n)(
        (s_goes_on[i] <-> in_s[i] \/ s_goes_on[i + 1]) /\
        (t_goes_on[i] <-> in_t[i] \/ t_goes_on[i + 1]) /\
        (precedes[i] <->
          (clpfd_same(in_s[i], in_t[i]) /\ precedes[i + 1]) \/
          (in_s[i] /\ not in_t[i] /\ t_goes_on[i + 1]) \/
          (in_t[i] /\ not s_goes_on[i]))
      );
    } in precedes[1]
  endif;

predicate set_le(var set of int: s, var set of int: t) = clpfd_set_precedes(s, t, true);
predicate set_le_reif(var set of int: s, var set of int: t, var bool: b) =
  b <-> clpfd_set_precedes(s, t, true);

predicate set_lt(var set of int: s, var set of int: t) = clpfd_set_precedes(s, t, false);
predicate set_lt_reif(var set of int: s, var set of int: t, var bool: b) =
  b <-> clpfd_set_precedes(s, t, false);

% Operations

% A new set within `values`, which holds the `i`th of them if `bits[i]` is true.
function var set of int: clpfd_new_set(set of int: values, array[int] of var bool: bits)
  :: promise_total =
  if values = {} then
    {}
  else
    let {
      var set of values: s;
      array[int] of var bool: in_s = clpfd_holds(s, values);
      constraint forall(i in index_set(bits))(in_s[i] <-> bits[i]);
    } in s
  endif;

function var set of int: set_union(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = clpfd_universe(s) union clpfd_universe(t);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in clpfd_new_set(values, [in_s[i] \/ in_t[i] | i in index_set(in_s)]);

function var set of int: set_intersect(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = clpfd_universe(s) intersect clpfd_universe(t);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in clpfd_new_set(values, [in_s[i] /\ in_t[i] | i in index_set(in_s)]);

function var set of int: set_diff(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = clpfd_universe(s);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in clpfd_new_set(values, [in_s[i] /\ not in_t[i] | i in index_set(in_s)]);

function var set of int: set_symdiff(var set of int: s, var set of int: t) :: promise_total =
  let {
    set of int: values = clpfd_universe(s) union clpfd_universe(t);
    array[int] of var bool: in_s = clpfd_holds(s, values);
    array[int] of var bool: in_t = clpfd_holds(t, values);
  } in clpfd_new_set(values, [in_s[i] xor in_t[i] | i in index_set(in_s)]);

% An item of an array of sets

predicate clpfd_set_element(var int: idx, array[int] of var set of int: xs, var set of int: y) =
  let {
    set of int: values = clpfd_universe(y) union array_union([clpfd_universe(x) | x in xs]);
    array[int] of var bool: in_y = clpfd_holds(y, values);
    array[int, int] of var bool: in_xs =
      array2d(index_set(xs), index_set(in_y), [bit | x in xs, bit in clpfd_holds(x, values)]);
  } in
  idx in index_set(xs) /\
  forall(i in index_set(in_y))(
    in_y[i] = array1d(index_set(xs), [in_xs[k, i] | k in index_set(xs)])[idx]
  );

predicate array_set_element(var int: idx, array[int] of set of int: xs, var set of int: y) =
  clpfd_set_element(idx, xs, y);
predicate array_var_set_element(var int: idx, array[int] of var set of int: xs, var set of int: y) =
  clpfd_set_element(idx, xs, y);

% Search

% The sets are taken in turn. To try a value first, as `indomain_min` asks, is to try `true` first.
function ann: clpfd_set_search(array[int] of var set of int: x, ann: select, ann: choice) =
  seq_search([
    bool_search(
      clpfd_holds(s, clpfd_universe(s)),
      select,
      if choice = indomain_min then indomain_max
      elseif choice = indomain_max then indomain_min
      else choice endif,
      complete
    ) | s in x
  ]);

annotation set_search(array[int] of var set of int: x, ann: select, ann: choice, ann: explore) =
  clpfd_set_search(x, select, choice);
annotation set_search(array[$X] of var set of int: x, ann: select, ann: choice, ann: explore) =
  clpfd_set_search(array1d(x), select, choice);

annotation warm_start(array[int] of var set of int: x, array[int] of set of int: v) =
  if length(x) != length(v) then
    % The solver is given lists of the same unequal lengths, so that it warns of them.
    warm_start([0 | s in x], [0 | s in v])
  else
    warm_start_array([
      let { set of int: values = clpfd_universe(array1d(x)[i]) } in
      warm_start(clpfd_holds(array1d(x)[i], values), [value in array1d(v)[i] | value in values])
      | i in 1..length(x)
    ])
  endif;
