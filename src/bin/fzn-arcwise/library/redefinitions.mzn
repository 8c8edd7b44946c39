include "nosets.mzn";
include "arcwise.mzn";

% A fact about one variable is reified in full. That costs nothing, and leaves nothing to choose.
predicate int_eq_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) then int_eq_reif(x, y, b)
  else int_lin_eq_imp([1, -1], [x, y], 0, b) endif;
predicate int_ne_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) then int_ne_reif(x, y, b)
  else int_lin_ne_imp([1, -1], [x, y], 0, b) endif;
predicate int_le_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) then int_le_reif(x, y, b)
  else int_lin_le_imp([1, -1], [x, y], 0, b) endif;
predicate int_lt_imp(var int: x, var int: y, var bool: b) =
  if is_fixed(x) \/ is_fixed(y) then int_lt_reif(x, y, b)
  else int_lin_le_imp([1, -1], [x, y], -1, b) endif;
predicate set_in_imp(var int: x, set of int: s, var bool: b) = set_in_reif(x, s, b);

predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: y, var bool: b);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: b);
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b);
