predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) =
  if card(except) = 0 then arcwise_all_different(xs)
  else
    % All the exceptions are mapped to the least of them.
    let { int: free = min(except) } in arcwise_all_different_except(
      [if card(except) = 1 then x elseif x in except then free else x endif | x in xs], free)
  endif;
