% Here a task without duration may not lie within another, which takes a constraint for each pair.
predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start,
    array[int] of var int: duration) =
  arcwise_no_overlap([deopt(s) | s in start], duration, [occurs(s) | s in start]) /\
  let { set of int: Brief = {i | i in index_set(start)
    where not has_bounds(duration[i]) \/ lb(duration[i]) <= 0} } in
  forall(i in Brief, j in index_set(start) where i < j \/ not (j in Brief))(
    absent(start[i]) \/ absent(start[j]) \/
    deopt(start[i]) + duration[i] <= deopt(start[j]) \/
    deopt(start[j]) + duration[j] <= deopt(start[i]));
