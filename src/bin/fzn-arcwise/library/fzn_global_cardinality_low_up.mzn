predicate fzn_global_cardinality_low_up(array[int] of var int: xs, array[int] of int: cover,
    array[int] of int: lbound, array[int] of int: ubound) =
  arcwise_global_cardinality(xs, cover, lbound, ubound);
