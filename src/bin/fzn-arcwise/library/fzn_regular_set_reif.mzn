include "arcwise_accepts.mzn";

predicate fzn_regular_set_reif(array[int] of var int: xs, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  arcwise_accepts(xs, Q, S, d, q0, F, b);

% An older name, which the standard library expects this file to define.
predicate fzn_regular_reif(array[int] of var int: xs, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  arcwise_accepts(xs, Q, S, d, q0, F, b);
