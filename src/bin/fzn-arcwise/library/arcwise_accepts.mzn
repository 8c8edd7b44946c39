% Whether an automaton accepts the word. The standard library of MiniZinc 2.10 would pass the word
% to our `fzn_regular`, which bars the symbols outside the alphabet even if `b` is false.
predicate arcwise_accepts(array[int] of var int: xs, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  let {
    array[int] of var int: word = array1d(xs);
    % It stands for every symbol outside the alphabet, and leads to state 0, which is never left.
    int: foreign = max(S) + 1;
    array[int] of int: moves = [
      [q, s, if q = 0 \/ s = foreign then 0 else d[q, s] endif][column]
      | q in 0..Q, s in S union {foreign}, column in 1..3];
    array[0..length(word)] of var 0..Q: state;
  } in
  state[0] = q0 /\
  forall(i in index_set(word))(arcwise_table(
    [state[i - 1], if word[i] in S then word[i] else foreign endif, state[i]], moves)) /\
  (b <-> state[length(word)] in F);
