include "fzn_diffn_nonstrict.mzn";

% Boxes in two dimensions are rectangles. Any others are kept apart pair by pair.
predicate fzn_diffn_nonstrict_k(array[int, int] of var int: box_posn,
    array[int, int] of var int: box_size) =
  let { set of int: Boxes = index_set_1of2(box_posn); set of int: Axes = index_set_2of2(box_posn) } in
  if card(Axes) = 2 then
    fzn_diffn_nonstrict([box_posn[b, min(Axes)] | b in Boxes], [box_posn[b, max(Axes)] | b in Boxes],
      [box_size[b, min(Axes)] | b in Boxes], [box_size[b, max(Axes)] | b in Boxes])
  else
    forall(a, b in Boxes where a < b)(exists(d in Axes)(
      box_size[a, d] = 0 \/ box_size[b, d] = 0 \/
      box_posn[a, d] + box_size[a, d] <= box_posn[b, d] \/
      box_posn[b, d] + box_size[b, d] <= box_posn[a, d]))
  endif;
