//! Calls of the globals that the solver library overrides, and of those whose decompositions reach
//! one. The domains reach beyond the values that each global is about.

use crate::meanings::{
    accepts, are_disjoint, are_inverse, count, differ, do_not_overlap, fit, is_circuit,
    is_subcircuit, load,
};

pub(crate) struct Global {
    /// `#0` is the first variable.
    pub(crate) call: &'static str,
    pub(crate) domains: &'static [(i64, i64)],
    pub(crate) holds: fn(&[i64]) -> bool,
    pub(crate) is_reifiable: bool,
    pub(crate) needs_current: bool,
}

const fn global(
    call: &'static str,
    domains: &'static [(i64, i64)],
    holds: fn(&[i64]) -> bool,
) -> Global {
    Global { call, domains, holds, is_reifiable: true, needs_current: false }
}

/// It is tested only where it must hold.
const fn plain(
    call: &'static str,
    domains: &'static [(i64, i64)],
    holds: fn(&[i64]) -> bool,
) -> Global {
    Global { is_reifiable: false, ..global(call, domains, holds) }
}

/// MiniZinc 2.6 reports an error for it, whatever the solver.
const fn current(global: Global) -> Global {
    Global { needs_current: true, ..global }
}

const BIT: (i64, i64) = (0, 1);
const SMALL: (i64, i64) = (0, 2);
const SIGNED: (i64, i64) = (-1, 2);
const WIDE: (i64, i64) = (0, 3);

#[rustfmt::skip]
pub(crate) const GLOBALS: &[Global] = &[
    global("all_different(array1d(-1..1, [#0, #1 + 1, #2]))", &[SMALL; 3], |x| differ(&[x[0], x[1] + 1, x[2]], &[])),
    global("all_different([#0 | i in 1..0])", &[BIT], |_| true),
    global("all_different([#0 | i in 1..1 where #1 = 1] ++ [#2, 0])", &[SIGNED, BIT, SIGNED], |x| x[2] != 0 && (x[1] == 0 || differ(&[x[0], x[2], 0], &[]))),
    global("alldifferent_except_0(array1d(4..6, [#0, #1, #2]))", &[(-1, 1); 3], |x| differ(x, &[0])),
    global("alldifferent_except([#0, #1, #2], {0, 2, 7})", &[WIDE, WIDE, SMALL], |x| differ(x, &[0, 2])),
    global("alldifferent_except([#0, #1], {})", &[SMALL; 2], |x| x[0] != x[1]),
    global("alldifferent_except([#0 | i in 1..0], {1, 2})", &[BIT], |_| true),

    global("table([#0, #1], [|0, 1|2, 7|-1, 2|])", &[SIGNED; 2], |x| x == [0, 1] || x == [-1, 2]),
    global("table([#0], [|0|9|])", &[SIGNED], |x| x == [0]),
    global("table([#0, #1, #0], [|0, 1, 0|1, 1, 2|])", &[SMALL; 2], |x| x == [0, 1]),
    global("table([#0, #1], array2d(1..0, 1..2, [0 | i in 1..0]))", &[BIT; 2], |_| false),
    global("table(array1d(0..1, [#0, #1]), array2d(3..4, 0..1, [0, 1, 2, 2]))", &[SIGNED; 2], |x| x == [0, 1] || x == [2, 2]),
    global("table(array1d(5..5, [#0]), array2d(0..1, 5..5, [0, 2]))", &[SIGNED], |x| x == [0] || x == [2]),
    global("table([3 * #0, #1, 1], [|3, 0, 1|4, 0, 1|-3, 1, 1|0, 1, 2|])", &[SIGNED, BIT], |x| x == [1, 0] || x == [-1, 1]),
    global("table([#0 = 1, #1 = 1], [|true, false|false, false|])", &[SMALL; 2], |x| x[1] != 1),
    global("table([#0, #1, #2, #0, #1, #2], [|0, 1, 0, 0, 1, 0|1, 1, 1, 1, 1, 0|])", &[BIT; 3], |x| x == [0, 1, 0]),

    global("regular([#0], 1, 2, [|1, 1|], 1, {1})", &[(0, 5)], |x| x == [1] || x == [2]),
    global("regular(array1d(-1..0, [#0, #1]), 2, 2, [|1, 2|0, 1|], 1, {1})", &[(-1, 4); 2], |x| accepts(x, &[[1, 1, 1], [1, 2, 2], [2, 2, 1]], 1)),
    global("regular([#0, #1], 2, 3..4, array2d(1..2, 3..4, [2, 1, 0, 2]), 1, {2})", &[(2, 7); 2], |x| accepts(x, &[[1, 3, 2], [1, 4, 1], [2, 4, 2]], 2)),
    global("regular([#0, #1], 2, -1..0, array2d(1..2, -1..0, [2, 1, 1, 0]), 1, {1})", &[(-2, 2); 2], |x| accepts(x, &[[1, -1, 2], [1, 0, 1], [2, -1, 1]], 1)),
    global("regular([#0, #1], 1, 1..2, [|1, 0|], 1, {1})", &[WIDE; 2], |x| x == [1, 1]),
    global("regular([#0 | i in 1..0], 2, 1, [|2|1|], 1, {1})", &[BIT], |_| true),
    global("regular([#0 | i in 1..0], 2, 1, [|2|1|], 1, {2}) \\/ #0 = 1", &[BIT], |x| x == [1]),
    global("#0 = 0 \\/ regular([#0, #1], 2, 2, [|1, 2|0, 1|], 1, {1})", &[SMALL; 2], |x| x[0] == 0 || x[0] == x[1]),
    global("regular([#0, #1], \"1 2* | 2 2\")", &[(1, 3); 2], |x| x == [1, 2] || x == [2, 2]),
    current(global("regular([#0, #1], array2d(1..2, 0..1, [2, <>, 2, 1]), 1, {1})", &[SIGNED; 2], |x| x == [0, 1])),
    global("regular_nfa(array1d(0..1, [#0, #1]), 2, 2, [|{1, 2}, {}|{2}, {1}|], 1, {2})", &[WIDE; 2], |x| accepts(x, &[[1, 1, 1], [1, 1, 2], [2, 1, 2], [2, 2, 1]], 2)),
    global("regular_nfa([#0, #1], 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {}, {}, {1}]), 1, {1})", &[SIGNED; 2], |x| accepts(x, &[[1, 0, 1], [1, 0, 2], [2, 1, 1]], 1)),
    global("regular_nfa([#0 | i in 1..0], 1, 1, [|{1}|], 1, {1})", &[BIT], |_| true),

    global("count(array1d(0..1, [#0, #1]), 1, #2)", &[SMALL, SMALL, (-1, 3)], |x| count(&x[..2], 1) == x[2]),
    global("count([#0, #1], #2, #3)", &[BIT, BIT, SMALL, WIDE], |x| count(&x[..2], x[2]) == x[3]),
    global("count([#0, #1], 9, #2)", &[BIT, BIT, SIGNED], |x| x[2] == 0),
    global("count([#0 | i in 1..0], 1, #0)", &[SIGNED], |x| x == [0]),
    global("count_geq([#0, #1], 1, #2)", &[BIT, SMALL, (-1, 3)], |x| x[2] >= count(&x[..2], 1)),
    global("count_lt([#0, #1], 1, #2)", &[BIT, SMALL, (-1, 3)], |x| x[2] < count(&x[..2], 1)),
    global("count_neq([#0, #1], 1, #2)", &[BIT, SMALL, (-1, 3)], |x| x[2] != count(&x[..2], 1)),
    global("at_least(2, [#0, #1, #2], 1)", &[SMALL; 3], |x| count(x, 1) >= 2),
    global("at_most(1, [#0, #1, #2], 1)", &[SMALL; 3], |x| count(x, 1) <= 1),
    global("exactly(1, [#0, #1, #2], 1)", &[SMALL; 3], |x| count(x, 1) == 1),
    global("sliding_sum(1, 2, 2, array1d(3..5, [#0, #1, #2]))", &[SIGNED; 3], |x| x.windows(2).all(|two| (1..=2).contains(&(two[0] + two[1])))),
    plain("sliding_sum(65, 66, 65, [#0] ++ [1 | i in 1..64] ++ [#1])", &[WIDE; 2], |x| x.iter().all(|end| (1..=2).contains(end))),
    global("distribute([#2], [1], [#0, #1])", &[SMALL, BIT, (-1, 3)], |x| x[2] == count(&x[..2], 1)),

    global("global_cardinality(array1d(3..5, [#0, #1, #2]), [0, 2, 8], [1, -1, 0], [5, 1, 0])", &[SMALL; 3], |x| count(x, 0) >= 1 && count(x, 2) <= 1),
    global("global_cardinality([#0, #1, #2], [1, 1], [1, 0], [3, 2])", &[SMALL; 3], |x| (1..=2).contains(&count(x, 1))),
    global("global_cardinality([#0, #1], [0 | i in 1..0], [0 | i in 1..0], [0 | i in 1..0])", &[BIT; 2], |_| true),
    global("global_cardinality([#0, #1], [1, 2], [#2, 1])", &[SMALL, SMALL, (-1, 3)], |x| count(&x[..2], 1) == x[2] && count(&x[..2], 2) == 1),
    global("global_cardinality([#0 | i in 1..1 where #1 = 1] ++ [#2], [0, 1], [1, 0], [1, 1])", &[SIGNED, BIT, SMALL], |x| { let taken = [if x[1] == 1 { x[0] } else { 9 }, x[2]]; count(&taken, 0) == 1 && count(&taken, 1) <= 1 }),
    global("global_cardinality_closed([#0, #1], [1, 2], [0, 1], [1, 2])", &[WIDE; 2], |x| matches!(x, [1, 2] | [2, 1] | [2, 2])),
    global("global_cardinality_closed([#0, #1], [1, 2], [#2, 1])", &[WIDE, WIDE, SMALL], |x| matches!(x, [1, 2, 1] | [2, 1, 1])),

    global("lex_less(array1d(0..1, [#0, #1]), array1d(5..6, [#2, 1]))", &[SMALL; 3], |x| x[..2] < [x[2], 1][..]),
    global("lex_less([#0], [#1, #2])", &[SMALL, SMALL, BIT], |x| x[..1] < x[1..]),
    global("lex_less([#0, #1], [#2])", &[SMALL, BIT, SMALL], |x| x[..2] < x[2..]),
    global("lex_less([#0 | i in 1..0], [#0])", &[BIT], |_| true),
    global("lex_lesseq(array1d(-2..-1, [#0, #1]), [#2, 1])", &[SMALL; 3], |x| x[..2] <= [x[2], 1][..]),
    global("lex_lesseq([#0, #1], [#2])", &[SMALL, BIT, SMALL], |x| x[..2] <= x[2..]),
    global("lex_lesseq([#0 | i in 1..0], [#0 | i in 1..0])", &[BIT], |_| true),
    global("lex_less([#0 = 1, #1 = 1], [#2 = 1, #3 = 1])", &[BIT; 4], |x| x[..2] < x[2..]),
    global("lex_lesseq([#0 = 1, #1 = 1], [#2 = 1, #3 = 1])", &[BIT; 4], |x| x[..2] <= x[2..]),
    global("lex_greater([#0, #1], [#2, 1])", &[SMALL; 3], |x| x[..2] > [x[2], 1][..]),
    global("lex_chain_less([|#0, #2|#1, #3|])", &[BIT; 4], |x| x[..2] < x[2..]),
    global("lex_chain_lesseq([|#0, #2|#1, #3|])", &[BIT; 4], |x| x[..2] <= x[2..]),
    global("lex2([|#0, #1|#2, #3|])", &[BIT; 4], |x| x[..2] <= x[2..] && [x[0], x[2]] <= [x[1], x[3]]),

    global("circuit(array1d(-1..2, [#0, #1, #2, #3]))", &[(-2, 3); 4], |x| is_circuit(x, -1)),
    global("circuit([#0 | i in 1..0])", &[BIT], |_| true),
    global("circuit([#0])", &[SMALL], |x| is_circuit(x, 1)),
    global("subcircuit(array1d(3..6, [#0, #1, #2, #3]))", &[(2, 7); 4], |x| is_subcircuit(x, 3)),
    global("subcircuit([#0 | i in 1..0])", &[BIT], |_| true),
    global("subcircuit([#0])", &[SMALL], |x| is_subcircuit(x, 1)),
    global("inverse(array1d(0..1, [#0, #1]), array1d(3..4, [#2, #3]))", &[(2, 4), (3, 5), (-1, 1), SMALL], |x| are_inverse(&x[..2], 0, &x[2..], 3)),
    global("inverse([#0 | i in 1..0], [#0 | i in 1..0])", &[BIT], |_| true),
    global("inverse([#0], [#1, 1])", &[SMALL; 2], |_| false),
    global("symmetric_all_different([#0, #1, #2])", &[WIDE, (1, 3), (1, 4)], |x| are_inverse(x, 1, x, 1)),
    global("inverse_in_range([#0, #1], [#2])", &[SMALL, SMALL, WIDE], |x| (x[0] == 1) == (x[2] == 1) && (x[1] == 1) == (x[2] == 2)),
    global("circuit([#0, #1] ++ [#2 | i in 1..1 where #3 = 1])", &[WIDE, WIDE, (1, 4), BIT], |x| is_circuit(&x[..if x[3] == 1 { 3 } else { 2 }], 1)),
    global("sort([#0, #1], [#2, #3])", &[BIT, SMALL, BIT, SMALL], |x| x[2..] == [x[0].min(x[1]), x[0].max(x[1])]),
    global("arg_sort([#0, #1], [#2, #3])", &[BIT, BIT, SMALL, (1, 3)], |x| x[2..] == if x[0] <= x[1] { [1, 2] } else { [2, 1] }),

    global("disjunctive(array1d(0..1, [#0, #1]), array1d(0..1, [#2, 2]))", &[SIGNED, BIT, SIGNED], |x| are_disjoint(&[(x[0], x[2]), (x[1], 2)], false)),
    global("disjunctive([#0, #1, 0], [1, 2, 1])", &[SIGNED; 2], |x| are_disjoint(&[(x[0], 1), (x[1], 2), (0, 1)], false)),
    global("disjunctive_strict(array1d(4..5, [#0, #1]), array1d(4..5, [2, #2]))", &[BIT, SIGNED, SIGNED], |x| are_disjoint(&[(x[0], 2), (x[1], x[2])], true)),
    global("disjunctive_strict([#0 | i in 1..0], [#0 | i in 1..0])", &[BIT], |_| true),
    global("disjunctive([#0 | i in 1..1 where #1 = 1] ++ [0], [#2, 2])", &[SIGNED, BIT, SIGNED], |x| x[2] >= 0 && (x[1] == 0 || are_disjoint(&[(x[0], x[2]), (0, 2)], false))),
    global("disjunctive_strict([#0 | i in 1..1 where #1 = 1] ++ [0], [#2, 2])", &[SIGNED, BIT, SIGNED], |x| x[2] >= 0 && (x[1] == 0 || are_disjoint(&[(x[0], x[2]), (0, 2)], true))),
    global("cumulative(array1d(0..2, [#0, 0, 1]), array1d(0..2, [#1, 2, 1]), array1d(0..2, [#2, 1, 1]), #3)", &[(-1, 1), SMALL, (0, 2), (1, 3)], |x| fit(&[((x[0], x[1]), x[2]), ((0, 2), 1), ((1, 1), 1)], x[3])),
    global("cumulative([#0, 0], [#1, 0], [#2, 5], #3)", &[BIT, BIT, BIT, (-1, 1)], |x| fit(&[((x[0], x[1]), x[2])], x[3])),
    global("cumulative([#0, #1], [2, 1], [2, 2], 3)", &[SIGNED; 2], |x| fit(&[((x[0], 2), 2), ((x[1], 1), 2)], 3)),
    global("cumulative([#0 | i in 1..0], [1 | i in 1..0], [1 | i in 1..0], #0)", &[BIT], |_| true),
    global("cumulative([#0 | i in 1..1 where #1 = 1] ++ [0], [2, 1], [2, 1], #2)", &[(-2, 1), BIT, (-1, 3)], |x| fit(&[((x[0], 2), 2 * x[1]), ((0, 1), 1)], x[2])),
    global("diffn(array1d(0..1, [#0, 0]), array1d(0..1, [#1, 0]), array1d(0..1, [#2, 2]), array1d(0..1, [1, 2]))", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 2), (0, 2))], true)),
    global("diffn([#0, 0], [#1, 0], [1, 2], [#2, 1])", &[SIGNED, SIGNED, (1, 2)], |x| do_not_overlap(&[((x[0], 1), (x[1], x[2])), ((0, 2), (0, 1))], true)),
    global("diffn([#0 | i in 1..0], [#0 | i in 1..0], [1 | i in 1..0], [1 | i in 1..0])", &[BIT], |_| true),
    global("diffn_nonstrict([#0, 0], [#1, 0], [#2, 3], [1, 2])", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 3), (0, 2))], false)),
    global("diffn_nonstrict([#0, 0], [#1, 0], [#2, 2], [1, 2])", &[SIGNED, SMALL, SMALL], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 2), (0, 2))], false)),
    global("diffn_k(array2d(0..1, 3..4, [#0, #1, 0, 0]), array2d(0..1, 3..4, [#2, 1, 3, 2]))", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 3), (0, 2))], true)),
    global("diffn_nonstrict_k([|#0, #1|0, 0|], [|#2, 1|3, 2|])", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 3), (0, 2))], false)),
    global("diffn_k([|#0, 0, #1|0, 0, 0|], [|#2, 1, 1|3, 1, 2|])", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 3), (0, 2))], true)),
    global("diffn_nonstrict_k([|#0, 0, #1|0, 0, 0|], [|#2, 1, 1|3, 1, 2|])", &[SIGNED, SMALL, SIGNED], |x| do_not_overlap(&[((x[0], x[2]), (x[1], 1)), ((0, 3), (0, 2))], false)),

    global("mdd([#0, #1], 4, [1, 2, 2, 2], 5, [1, 1, 2, 3, 4], [{-1, 1}, {2}, {0}, {1, 2}, {-1}], [2, 3, 0, 0, 0])", &[SIGNED; 2], |x| matches!(x, [-1 | 1, 0] | [2, 1 | 2])),
    global("mdd([#0, #1, #0], 4, [1, 2, 2, 3], 4, [1, 1, 2, 4], [{0, 1}, {2}, {0, 2}, {1, 2}], [2, 3, 4, 0])", &[SIGNED; 2], |x| matches!(x, [1, 0 | 2])),
    plain("mdd([#0, #1], 2, [1, 2], 1, [1], [{0}], [2])", &[BIT; 2], |_| false),

    global("bin_packing(3, array1d(0..2, [#0, #1, #2]), array1d(0..2, [2, 1, 2]))", &[(-1, 1); 3], |x| (-1..=1).all(|bin| load(x, &[2, 1, 2], bin) <= 3)),
    current(global("bin_packing(0, [#0 | i in 1..0], [1 | i in 1..0])", &[BIT], |_| true)),
    current(plain("bin_packing(2, [#0 | i in 1..1 where #1 = 1] ++ [#2], [2, 1])", &[SMALL, BIT, SMALL], |x| x[1] == 0 || x[0] != x[2])),
    global("bin_packing_capa(array1d(0..1, [2, 3]), [#0, #1, #2], [2, 0, 2])", &[SIGNED, SIGNED, BIT], |x| x.iter().all(|bin| (0..=1).contains(bin)) && x[0] != x[2]),
    current(global("bin_packing_capa([1], [#0 | i in 1..0], [1 | i in 1..0])", &[BIT], |_| true)),
    global("bin_packing_load(array1d(-1..0, [#2, #3]), [#0, #1], [2, 1])", &[(-2, 0), (-1, 1), SIGNED, (1, 3)], |x| x[2] + x[3] == 3 && x[2..] == [-1, 0].map(|bin| load(&x[..2], &[2, 1], bin))),
    current(global("bin_packing_load([#0, #1], [#0 | i in 1..0], [1 | i in 1..0])", &[(-1, 1); 2], |x| x == [0, 0])),
];
