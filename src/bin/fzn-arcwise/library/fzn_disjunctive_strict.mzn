predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) =
  if is_fixed(d) /\ forall(x in d)(lb(x) > 0) then arcwise_no_overlap(s, fix(d))
  else forall(x in d)(x >= 0) /\
    forall(i, j in index_set(s) where i < j)(s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i])
  endif;
