include "fzn_inverse_reif.mzn";

% The standard one holds for values that are not indices, which the plain constraint bars.
predicate fzn_symmetric_all_different_reif(array[int] of var int: xs, var bool: b) =
  fzn_inverse_reif(xs, xs, b);
