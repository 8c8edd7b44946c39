predicate fzn_circuit(array [int] of var int: xs) = cp_sat_tour(cp_sat_places(xs, xs), false);
