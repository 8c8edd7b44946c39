predicate fzn_subcircuit(array [int] of var int: xs) = cp_sat_tour(cp_sat_places(xs, xs), true);
