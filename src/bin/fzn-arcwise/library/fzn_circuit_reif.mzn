predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) =
  if length(xs) <= 1 then b = (length(xs) = 0)
  else arcwise_circuit_reif(xs, min(index_set(xs)), b) endif;
