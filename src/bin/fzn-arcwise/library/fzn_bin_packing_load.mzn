predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: w) =
  if length(load) = 0 then length(bin) = 0
  else arcwise_bin_packing(bin, min(index_set(load)), w, load) endif;
