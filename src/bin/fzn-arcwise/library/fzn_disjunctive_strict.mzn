% Here a task without duration may not lie within another, which takes a constraint for each pair.
predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  arcwise_no_overlap(start, duration, [true | s in start]) /\
  let { set of int: Brief = {i | i in index_set(start)
    where not has_bounds(duration[i]) \/ lb(duration[i]) <= 0} } in
  forall(i in Brief, j in index_set(start) where i < j \/ not (j in Brief))(
    start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]);
