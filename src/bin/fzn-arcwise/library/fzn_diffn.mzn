% A rectangle that may have no area is kept from the others by a constraint for each pair.
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy) =
  let {
    set of int: Solid = {i | i in index_set(x)
      where has_bounds(dx[i]) /\ has_bounds(dy[i]) /\ lb(dx[i]) > 0 /\ lb(dy[i]) > 0}
  } in
  arcwise_no_overlap_2d([x[i] | i in Solid], [y[i] | i in Solid],
    [dx[i] | i in Solid], [dy[i] | i in Solid]) /\
  forall(i in index_set(x) diff Solid, j in index_set(x) where i < j \/ j in Solid)(
    x[i] + dx[i] <= x[j] \/ x[j] + dx[j] <= x[i] \/ y[i] + dy[i] <= y[j] \/ y[j] + dy[j] <= y[i]);
