predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: weight) =
  if length(load) = 0 then length(bin) = 0
  else arcwise_bin_packing(bin, min(index_set(load)), weight, load) endif;
