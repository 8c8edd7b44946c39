% In the standard one, `<->` also covers the definitions of its running totals, so it accepts wrong lists.
predicate fzn_sliding_sum_reif(int: low, int: up, int: window_size, array[int] of var int: xs,
    var bool: b) =
  let { array[int] of var int: items = array1d(xs) } in
  b <-> forall(before in 0..length(xs) - window_size)(
    sum(i in before + 1..before + window_size)(items[i]) in low..up);
