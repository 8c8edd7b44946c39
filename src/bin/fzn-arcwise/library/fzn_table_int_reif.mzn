% A table of every assignment and its truth. The standard one takes the indices to begin at 1, and
% makes the whole model unsatisfiable if they do not.
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples,
    var bool: b) =
  let {
    array[int] of var int: vars = array1d(xs);
    int: n = length(vars);
    array[int, int] of int: rows = array2d(1..card(index_set_1of2(tuples)), 1..n, array1d(tuples));
  } in
  if n = 1 then b <-> vars[1] in {cell | cell in rows}
  else
    assert(n <= 5, "A reified table is only supported for 1..5 variables.",
      let {
        % The assignments are numbered, with the rank of each value in its domain as a digit.
        array[int] of int: radix = [dom_size(x) | x in vars];
        array[int] of int: unit = [product(j in 1..i - 1)(radix[j]) | i in 1..n];
        array[int] of int: values = [value | i in 1..n, value in dom(vars[i])];
        array[int] of int: first = [1 + sum(j in 1..i - 1)(radix[j]) | i in 1..n];
        set of int: Allowed = {
          sum(i in 1..n)(unit[i] * (card(dom(vars[i]) intersect lb(vars[i])..rows[r, i]) - 1))
          | r in index_set_1of2(rows) where forall(i in 1..n)(rows[r, i] in dom(vars[i]))};
      } in
      arcwise_table(vars ++ [bool2int(b)], [
        if i > n then bool2int(number in Allowed)
        else values[first[i] + (number div unit[i]) mod radix[i]] endif
        | number in 0..product(radix) - 1, i in 1..n + 1]))
  endif;
