include "fzn_diffn_nonstrict.mzn";

% Boxes in two dimensions are rectangles. Any others are kept apart pair by pair.
predicate fzn_diffn_nonstrict_k(array[int, int] of var int: places, array[int, int] of var int: sizes) =
  let { set of int: Boxes = index_set_1of2(places); set of int: Axes = index_set_2of2(places) } in
  if card(Axes) = 2 then
    fzn_diffn_nonstrict([places[b, min(Axes)] | b in Boxes], [places[b, max(Axes)] | b in Boxes],
      [sizes[b, min(Axes)] | b in Boxes], [sizes[b, max(Axes)] | b in Boxes])
  else
    forall(a, b in Boxes where a < b)(exists(d in Axes)(
      sizes[a, d] = 0 \/ sizes[b, d] = 0 \/
      places[a, d] + sizes[a, d] <= places[b, d] \/ places[b, d] + sizes[b, d] <= places[a, d]))
  endif;
