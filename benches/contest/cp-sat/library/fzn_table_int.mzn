predicate fzn_table_int(array [int] of var int: xs, array [int, int] of int: tuples) =
  cp_sat_table(xs, array1d(tuples));
