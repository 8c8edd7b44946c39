include "nosets.mzn";

predicate cp_sat_automaton(array [int] of var int: word, int: symbols, array [int] of int: steps, int: start, set of int: ends);
predicate cp_sat_inverse(array [int] of var int: first, array [int] of var int: second);
predicate cp_sat_table(array [int] of var int: row, array [int] of int: cells);
predicate cp_sat_tour(array [int] of var int: nexts, bool: may_skip);

% CP-SAT counts the places in a list from zero.
function array [int] of var int: cp_sat_places(array [int] of var int: indices, array [int] of var int: indexed) =
  [index - min(index_set(indexed)) | index in indices];

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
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
predicate set_in_imp(var int: x, set of int: s, var bool: b);
