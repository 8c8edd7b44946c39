% In MiniZinc no position follows itself, not even a lone one.
predicate fzn_circuit(array[int] of var int: xs) =
  if length(xs) <= 1 then length(xs) = 0 else arcwise_circuit(xs, min(index_set(xs))) endif;
