#!/usr/bin/env python3
"""Runs OR-Tools CP-SAT on FlatZinc in JSON, since its Python package has no program for that.

It knows the constraints that MiniZinc writes with the library beside it. The time limit and the
statistic `solveTime` cover solving alone.
"""

import argparse
import json
import operator
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import Constraint, Domain, LinearExpr

sys.dont_write_bytecode = True
from portfolio import use_portfolio

WIDEST = [[-(2**31), 2**31]]
# Each comparison, and its negation.
COMPARISONS = {
    "eq": (operator.eq, operator.ne),
    "ne": (operator.ne, operator.eq),
    "le": (operator.le, operator.gt),
    "lt": (operator.lt, operator.ge),
}
STRATEGIES = {
    "first_fail": cp_model.CHOOSE_MIN_DOMAIN_SIZE,
    "anti_first_fail": cp_model.CHOOSE_MAX_DOMAIN_SIZE,
    "smallest": cp_model.CHOOSE_LOWEST_MIN,
    "largest": cp_model.CHOOSE_HIGHEST_MAX,
    "indomain_max": cp_model.SELECT_MAX_VALUE,
    "indomain_median": cp_model.SELECT_MEDIAN_VALUE,
    "indomain_split": cp_model.SELECT_LOWER_HALF,
    "indomain_reverse_split": cp_model.SELECT_UPPER_HALF,
}
model = cp_model.CpModel()
declared: dict[str, Any] = {}


def read(item: Any) -> Any:
    if isinstance(item, list):
        return [read(part) for part in item]
    if isinstance(item, dict):
        return Domain.from_intervals(item["set"])
    return declared[item] if isinstance(item, str) else int(item)


def as_variable(term: Any) -> Any:
    return model.new_constant(term) if isinstance(term, int) else term


def opposite(literal: Any) -> Any:
    return ~as_variable(literal)


def state(name: str, args: list[Any], truth: bool) -> Constraint:
    """Adds a constraint that can be reified, or with `truth` false its negation."""
    kind = name.split("_")[-1]
    if kind in ("clause", "or", "and"):
        flags = args[0] if isinstance(args[0], list) else args
        literals = [*map(as_variable, flags), *map(opposite, args[1] if kind == "clause" else [])]
        add = model.add_bool_and if (kind == "and") == truth else model.add_bool_or
        return add(literals if truth else [~it for it in literals])
    if kind == "in":
        values = args[1] if truth else args[1].complement()
        return model.add_linear_expression_in_domain(as_variable(args[0]), values)
    compare = COMPARISONS[{"not": "ne", "xor": "ne", "bool2int": "eq"}.get(kind, kind)][not truth]
    left = LinearExpr.weighted_sum(args[1], args[0]) if "_lin_" in name else args[0]
    return model.add(compare(LinearExpr.sum([left]), args[-1]))


def reify(name: str, args: list[Any], flag: Any, *, is_full: bool = True) -> None:
    state(name, args, True).only_enforce_if(as_variable(flag))
    if is_full:
        state(name, args, False).only_enforce_if(opposite(flag))


def holds(name: str, *args: Any) -> Any:
    flag = model.new_bool_var("")
    reify(name, list(args), flag)
    return flag


def spans(starts: list[Any], sizes: list[Any], *, skips_empty: bool = False) -> list[Any]:
    def span(start: Any, size: Any) -> Any:
        if isinstance(size, int):
            is_there = size > 0 or not skips_empty
            return model.new_optional_fixed_size_interval_var(start, size, is_there, "")
        end = model.new_int_var(WIDEST[0][0], WIDEST[0][1], "")
        model.add(start + size == end)
        presence = holds("int_le", 1, size) if skips_empty else True
        return model.new_optional_interval_var(start, size, end, presence, "")

    return list(map(span, starts, sizes))


def tour(nexts: list[Any], may_skip: int) -> None:
    steps = [(a, b) for a in range(len(nexts)) for b in range(len(nexts)) if may_skip or a != b]
    model.add_circuit([(a, b, holds("int_eq", nexts[a], b)) for a, b in steps])


def automaton(word: list[Any], symbols: int, steps: list[int], start: int, ends: Domain) -> None:
    moves = [(1 + at // symbols, 1 + at % symbols, to) for at, to in enumerate(steps) if to > 0]
    states = range(1, 1 + len(steps) // symbols)
    model.add_automaton(word, start, [it for it in states if ends.contains(it)], moves)


GLOBALS: dict[str, Callable[..., Any]] = {
    "int_plus": lambda a, b, c: model.add(a + b == c),
    "int_times": lambda a, b, c: model.add_multiplication_equality(c, [a, b]),
    "int_pow": lambda a, power, c: model.add_multiplication_equality(c, power * [a]),
    "int_div": lambda a, b, c: model.add_division_equality(c, a, b),
    "int_mod": lambda a, b, c: model.add_modulo_equality(c, a, b),
    "int_abs": lambda a, b: model.add_abs_equality(b, a),
    "int_max": lambda a, b, c: model.add_max_equality(c, [a, b]),
    "int_min": lambda a, b, c: model.add_min_equality(c, [a, b]),
    "array_int_maximum": model.add_max_equality,
    "array_int_minimum": model.add_min_equality,
    "array_bool_xor": model.add_bool_xor,
    "fzn_all_different_int": model.add_all_different,
    "fzn_cumulative": lambda s, d, needs, most: model.add_cumulative(spans(s, d), needs, most),
    "fzn_diffn": lambda x, y, w, h: model.add_no_overlap_2d(spans(x, w), spans(y, h)),
    "fzn_disjunctive": lambda s, d: model.add_no_overlap(spans(s, d, skips_empty=True)),
    "fzn_disjunctive_strict": lambda s, d: model.add_no_overlap(spans(s, d)),
    "cp_sat_automaton": automaton,
    "cp_sat_inverse": lambda *sides: model.add_inverse(*([*map(as_variable, it)] for it in sides)),
    "cp_sat_table": lambda row, cells: model.add_allowed_assignments(
        row, [cells[at : at + len(row)] for at in range(0, len(cells), len(row))]
    ),
    "cp_sat_tour": tour,
}


def post(name: str, args: list[Any]) -> None:
    stem, _, suffix = name.removesuffix("_fixed").rpartition("_")
    if function := GLOBALS.get(name.removesuffix("_fixed")):
        function(*args)
    elif suffix == "element":
        model.add_element(as_variable(args[0]) - 1, args[1], args[2])
    elif suffix in ("reif", "imp"):
        reify(stem, args[:-1], args[-1], is_full=suffix == "reif")
    elif suffix in ("and", "or", "xor") and len(args) == (2 if stem == "array_bool" else 3):
        reify(name, args[:-1], args[-1])
    else:
        state(name, args, True)


def advise(annotations: list[Any]) -> None:
    for note in annotations:
        name, args = (note["id"], note["args"]) if isinstance(note, dict) else (note, [])
        if name == "seq_search":
            advise(args[0])
        elif name in ("int_search", "bool_search"):
            variables = [it for it in read(args[0]) if not isinstance(it, int)]
            choice: Any = STRATEGIES.get(str(args[1]), cp_model.CHOOSE_FIRST)
            branch: Any = STRATEGIES.get(str(args[2]), cp_model.SELECT_MIN_VALUE)
            model.add_decision_strategy(variables, choice, branch)


def build(flat: dict[str, Any]) -> None:
    for name, variable in flat["variables"].items():
        ranges = [[0, 1]] if variable["type"] == "bool" else variable.get("domain", WIDEST)
        declared[name] = model.new_int_var_from_domain(Domain.from_intervals(ranges), "")
    for name, variable in flat["variables"].items():
        if "rhs" in variable:
            model.add(declared[name] == read(variable["rhs"]))
    declared.update({name: read(array["a"]) for name, array in flat["arrays"].items()})
    for constraint in flat["constraints"]:
        post(constraint["id"], read(constraint["args"]))
    advise(flat["solve"].get("ann", []))
    if "objective" in flat["solve"]:
        getattr(model, flat["solve"]["method"])(read(flat["solve"]["objective"]))


def show(flat: dict[str, Any], solver: cp_model.CpSolver) -> None:
    def text(item: Any) -> str:
        is_flag = isinstance(item, str) and flat["variables"][item]["type"] == "bool"
        value = solver.value(read(item))
        return json.dumps(bool(value) if is_flag or isinstance(item, bool) else value)

    for name in flat["output"]:
        items = flat["arrays"].get(name, {}).get("a")
        print(
            f"{name} = {text(name) if items is None else '[' + ', '.join(map(text, items)) + ']'};"
        )
    print("-" * 10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("-f", action="store_true", help="free search, which it always uses")
    parser.add_argument("-p", type=int, default=1, help="the number of threads")
    parser.add_argument("--seconds", type=float, default=float("inf"))
    parser.add_argument("--defaults", action="store_true", help="keeps CP-SAT's own parameters")
    options = parser.parse_args()
    flat, solver = json.loads(options.file.read_text()), cp_model.CpSolver()
    build(flat)
    solver.parameters.max_time_in_seconds = options.seconds
    solver.parameters.num_workers = options.p
    if not options.defaults:
        solver.parameters.max_domain_size_when_encoding_eq_neq_constraints = 32
        use_portfolio(solver, options.p, is_advised=len(model.proto.search_strategy) > 0)
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        sys.exit(model.validate())
    if status in (cp_model.FEASIBLE, cp_model.OPTIMAL):
        show(flat, solver)
    if status == cp_model.OPTIMAL and model.has_objective():
        print("=" * 10)
    if status == cp_model.INFEASIBLE:
        print("=====UNSATISFIABLE=====")
    print(f"%%%mzn-stat: solveTime={solver.wall_time}\n%%%mzn-stat-end")


if __name__ == "__main__":
    main()
