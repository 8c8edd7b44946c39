predicate fzn_count_eq(array[int] of var int: xs, var int: y, var int: c) =
  if is_fixed(y) then arcwise_count(xs, fix(y), c) else c = sum(x in xs)(bool2int(x = y)) endif;
