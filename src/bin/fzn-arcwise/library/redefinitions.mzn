include "nosets.mzn";
include "arcwise.mzn";

% A fact about one variable is reified in full. That costs nothing, and leaves nothing to choose.
predicate int_eq_imp(var int: a, var int: b, var bool: r) =
  if is_fixed(a) \/ is_fixed(b) then int_eq_reif(a, b, r)
  else int_lin_eq_imp([1, -1], [a, b], 0, r) endif;
predicate int_ne_imp(var int: a, var int: b, var bool: r) =
  if is_fixed(a) \/ is_fixed(b) then int_ne_reif(a, b, r)
  else int_lin_ne_imp([1, -1], [a, b], 0, r) endif;
predicate int_le_imp(var int: a, var int: b, var bool: r) =
  if is_fixed(a) \/ is_fixed(b) then int_le_reif(a, b, r)
  else int_lin_le_imp([1, -1], [a, b], 0, r) endif;
predicate int_lt_imp(var int: a, var int: b, var bool: r) =
  if is_fixed(a) \/ is_fixed(b) then int_lt_reif(a, b, r)
  else int_lin_le_imp([1, -1], [a, b], -1, r) endif;
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);

predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: bs, int: c, var bool: r);
predicate bool_eq_imp(var bool: a, var bool: b, var bool: r);
predicate bool_le_imp(var bool: a, var bool: b, var bool: r);
predicate bool_lt_imp(var bool: a, var bool: b, var bool: r);
predicate bool_and_imp(var bool: a, var bool: b, var bool: r);
predicate bool_or_imp(var bool: a, var bool: b, var bool: r);
predicate bool_xor_imp(var bool: a, var bool: b, var bool: r);
predicate array_bool_and_imp(array[int] of var bool: as, var bool: r);
predicate array_bool_or_imp(array[int] of var bool: as, var bool: r);
predicate bool_clause_imp(array[int] of var bool: as, array[int] of var bool: bs, var bool: r);
