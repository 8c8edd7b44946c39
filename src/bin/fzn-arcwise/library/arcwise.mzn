% The global constraints that fzn-arcwise reads. An argument `first` is the index at which the
% positions in the array before it begin.

predicate arcwise_all_different(array[int] of var int: xs);
predicate arcwise_all_different_except(array[int] of var int: xs, int: value);
predicate arcwise_table(array[int] of var int: xs, array[int] of int: cells);
predicate arcwise_regular(array[int] of var int: xs, set of int: symbols,
  array[int] of int: next, int: start, set of int: accepting);
predicate arcwise_regular_nfa(array[int] of var int: xs, set of int: symbols,
  array[int] of set of int: next, int: start, set of int: accepting);
predicate arcwise_count(array[int] of var int: xs, int: value, var int: times);
predicate arcwise_global_cardinality(array[int] of var int: xs, array[int] of int: values,
  array[int] of int: least, array[int] of int: most);
predicate arcwise_lex_less(array[int] of var int: xs, array[int] of var int: ys);
predicate arcwise_lex_lesseq(array[int] of var int: xs, array[int] of var int: ys);
predicate arcwise_circuit(array[int] of var int: successors, int: first);
predicate arcwise_subcircuit(array[int] of var int: successors, int: first);
predicate arcwise_inverse(array[int] of var int: xs, int: first_x,
  array[int] of var int: ys, int: first_y);
predicate arcwise_no_overlap(array[int] of var int: starts, array[int] of var int: durations,
  array[int] of var bool: present);
predicate arcwise_cumulative(array[int] of var int: starts, array[int] of var int: durations,
  array[int] of var bool: present, array[int] of var int: demands, var int: capacity);
predicate arcwise_no_overlap_2d(array[int] of var int: xs, array[int] of var int: ys,
  array[int] of var int: widths, array[int] of var int: heights);
predicate arcwise_bin_packing(array[int] of var int: bins, int: first, array[int] of int: sizes,
  array[int] of var int: loads);

% Each of these holds just if `b` is true.
predicate arcwise_table_reif(array[int] of var int: xs, array[int] of int: cells, var bool: b);
predicate arcwise_regular_nfa_reif(array[int] of var int: xs, set of int: symbols,
  array[int] of set of int: next, int: start, set of int: accepting, var bool: b);
predicate arcwise_circuit_reif(array[int] of var int: successors, int: first, var bool: b);
predicate arcwise_subcircuit_reif(array[int] of var int: successors, int: first, var bool: b);
