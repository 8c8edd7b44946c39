predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  cp_sat_inverse(cp_sat_places(f, invf), cp_sat_places(invf, f));
