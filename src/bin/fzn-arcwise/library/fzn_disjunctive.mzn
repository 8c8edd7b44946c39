predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  arcwise_no_overlap(start, duration, [true | s in start]);
