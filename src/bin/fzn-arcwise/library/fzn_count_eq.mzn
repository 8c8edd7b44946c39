predicate fzn_count_eq(array[int] of var int: xs, var int: value, var int: n) =
  if is_fixed(value) then arcwise_count(xs, fix(value), n)
  else n = sum(x in xs)(bool2int(x = value)) endif;
