predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d,
    array[int] of var int: r, var int: b) =
  if is_fixed(d) /\ is_fixed(r) /\ is_fixed(b) then
    fix(b) >= 0 /\ arcwise_cumulative(s, fix(d), fix(r), max(0, fix(b)))
  else
    b >= 0 /\ forall(j in index_set(s))(
      b >= sum(i in index_set(s))(r[i] * bool2int(s[i] <= s[j] /\ s[j] < s[i] + d[i])))
  endif;
