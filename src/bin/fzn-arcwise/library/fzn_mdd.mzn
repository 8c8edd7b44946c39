% A table for each level ties its variable to the nodes before and after it. Node 0 is the end.
predicate fzn_mdd(array[int] of var int: xs, int: N, array[int] of int: level, int: E,
    array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
  let {
    int: n = length(xs);
    array[int] of var int: node = [1] ++
      [let { var {to[e] | e in 1..E where level[from[e]] = l}: reached } in reached | l in 1..n];
  } in
  node[n + 1] = 0 /\
  forall(l in 1..n)(arcwise_table([node[l], xs[l], node[l + 1]], [[from[e], value, to[e]][column]
    | e in 1..E where level[from[e]] = l, value in label[e], column in 1..3]));
