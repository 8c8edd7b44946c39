% A sum for each window propagates better than the standard running totals, which only long windows need.
predicate fzn_sliding_sum(int: low, int: up, int: window_size, array[int] of var int: xs) =
  let { array[int] of var int: items = array1d(xs); int: n = length(xs) } in
  if window_size <= 64 then
    forall(before in 0..n - window_size)(
      sum(i in before + 1..before + window_size)(items[i]) in low..up)
  else
    let { array[0..n] of var int: total } in
    total[0] = 0 /\ forall(i in 1..n)(total[i] = total[i - 1] + items[i]) /\
    forall(i in window_size..n)(total[i] - total[i - window_size] in low..up)
  endif;
