"""The applications as models for OR-Tools CP-SAT: cp_sat.py KIND SECONDS THREADS < INSTANCE.

These models are written for CP-SAT, with Booleans where it prefers them. The script prints the
seconds and the cost of each better solution. Building the model is not timed.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import dropwhile, pairwise, product, takewhile
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[1] / "contest/cp-sat"))
from portfolio import use_portfolio

Rows = list[list[str]]
model = cp_model.CpModel()
costs: list[LinearExprT] = []


def flag() -> IntVar:
    return model.new_bool_var("")


def total(terms: Iterable[Any]) -> LinearExpr:
    return LinearExpr.sum(list(terms))


def any_of(flags: Sequence[IntVar]) -> IntVar:
    result = flag()
    model.add_max_equality(result, flags)
    return result


def one_of(flags: Iterable[IntVar]) -> IntVar:
    """Allows at most one of the flags, and tells whether there is one."""
    result = flag()
    model.add_exactly_one([*flags, ~result])
    return result


def charge_excess(amount: LinearExprT, most: int, price: int = 1) -> None:
    excess = model.new_int_var(0, most, "")
    model.add(excess >= amount)
    costs.append(price * excess)


def after(rows: Rows, heading: str) -> Rows:
    return list(dropwhile(lambda row: not row or not row[0].startswith(heading), rows))[1:]


def numbers(rows: Iterable[list[str]]) -> list[list[int]]:
    return [[int(word) for word in row] for row in rows if row and all(map(str.isdigit, row))]


def nurse(lines: list[str]) -> list[IntVar]:
    rows = [line.strip().split(",") for line in lines if line.strip() and line[0] != "#"]

    def section(name: str) -> Rows:
        rest = after(rows, f"SECTION_{name}")
        return list(takewhile(lambda row: not row[0].startswith("SECTION"), rest))

    days, shifts, staff = range(int(section("HORIZON")[0][0])), section("SHIFTS"), section("STAFF")
    duty = {(who[0], day, shift[0]): flag() for who, day, shift in product(staff, days, shifts)}
    banned_after = defaultdict(list)
    for name, _, banned in shifts:
        banned_after[banned].append(name)
    banned_after.pop("", None)
    for who, limits, *contract in staff:
        most, least, longest, shortest, rest, weekends = map(int, contract)
        works = [one_of(duty[who, day, shift[0]] for shift in shifts) for day in days]
        for day, (banned, names) in product(days[1:], banned_after.items()):
            today = [duty[who, day, name] for name in banned.split("|")]
            model.add_at_most_one(today + [duty[who, day - 1, name] for name in names])
        for name, _, times in (limit.partition("=") for limit in limits.split("|") if limit):
            model.add(total(duty[who, day, name] for day in days) <= int(times))
        minutes = total(int(it[1]) * duty[who, day, it[0]] for day, it in product(days, shifts))
        model.add_linear_constraint(minutes, least, most)
        for day in days[longest:]:
            model.add_bool_or([~it for it in works[day - longest : day + 1]])
        # A run that begins after the first day goes on until it is long enough.
        for run, length in ((works, shortest), ([~it for it in works], rest)):
            for day, step in product(days[1:], range(1, length)):
                if day + step < len(days):
                    model.add_bool_or([run[day - 1], ~run[day], run[day + step]])
        model.add(total(any_of(works[day : day + 2]) for day in days[5::7]) <= weekends)
    for who, *dates in section("DAYS_OFF"):
        model.add_bool_and([~duty[who, int(day), it[0]] for day, it in product(dates, shifts)])
    costs.extend(int(w) * (1 - duty[n, int(d), s]) for n, d, s, w in section("SHIFT_ON"))
    costs.extend(int(w) * duty[n, int(d), s] for n, d, s, w in section("SHIFT_OFF"))
    for date, name, need, under, over in section("COVER"):
        short, spare = (model.new_int_var(0, limit, "") for limit in (int(need), len(staff)))
        model.add(total(duty[it[0], int(date), name] for it in staff) + short - spare == int(need))
        costs.append(int(under) * short + int(over) * spare)
    return list(duty.values())


def timetable(lines: list[str]) -> list[IntVar]:
    rows = [line.split() for line in lines]
    courses, rooms, curricula, absences = (
        list(takewhile(lambda row: len(row) > 1, after(rows, heading)))
        for heading in ("COURSES:", "ROOMS:", "CURRICULA:", "UNAVAILABILITY")
    )
    days, hours = range(int(rows[3][1])), range(int(rows[4][1]))
    periods = list(product(days, hours))
    held = {
        (it[0], period, room[0]): flag() for it, period, room in product(courses, periods, rooms)
    }
    meets = {
        (it[0], period): one_of(held[it[0], period, room[0]] for room in rooms)
        for it, period in product(courses, periods)
    }
    taught = defaultdict(list)
    for name, teacher, lectures, least_days, students in courses:
        taught[teacher].append(name)
        model.add(total(meets[name, period] for period in periods) == int(lectures))
        spread = total(any_of([meets[name, (day, hour)] for hour in hours]) for day in days)
        charge_excess(int(least_days) - spread, int(least_days), 5)
        used = [flag() for _ in rooms]
        for ((room, seats), is_used), period in product(zip(rooms, used, strict=True), periods):
            model.add_implication(held[name, period, room], is_used)
            costs.append(max(0, int(students) - int(seats)) * held[name, period, room])
        charge_excess(total(used) - 1, len(rooms))
    model.add_bool_and([~meets[name, (int(day), int(hour))] for name, day, hour in absences])
    for period in periods:
        for place in rooms:
            model.add_at_most_one(held[it[0], period, place[0]] for it in courses)
        for names in taught.values():
            model.add_at_most_one(meets[name, period] for name in names)
    for (_, _, *names), day in product(curricula, days):
        busy = {hour: one_of(meets[name, (day, hour)] for name in names) for hour in hours}
        for hour in hours:
            charge_excess(busy[hour] - busy.get(hour - 1, 0) - busy.get(hour + 1, 0), 1, 2)
    return list(held.values())


def fleet(lines: list[str]) -> list[IntVar]:
    rows = [line.replace(":", " ").split() for line in lines]
    fields = {row[0]: int(row[1]) for row in rows if len(row) == 2 and row[1].isdigit()}
    places, capacity = range(fields["DIMENSION"]), fields["CAPACITY"]
    points, demands, windows = (
        [row[1:] for row in numbers(after(rows, heading)[: len(places)])]
        for heading in ("NODE_COORD", "DEMAND", "TIME_WINDOW")
    )
    loads = [model.new_int_var(demand, capacity, "") for (demand,) in demands]
    times = [model.new_int_var(10 * opens, 10 * closes, "") for opens, closes in windows]
    arcs = []
    for a, b in product(places, places):
        distance = math.dist(points[a], points[b])
        length = int(10 * distance) if windows else round(distance)
        delay = length + 10 * fields.get("SERVICE_TIME", 0) * (a > 0)
        if a == b or windows and 10 * windows[a][0] + delay > 10 * windows[b][1]:
            continue
        arcs.append((a, b, is_taken := flag()))
        costs.append(length * is_taken)
        if a > 0 and b > 0:
            model.add(loads[a] + demands[b][0] <= loads[b]).only_enforce_if(is_taken)
        if windows:
            leaves, latest = times[a] if a else 0, times[b] if b else 10 * windows[0][1]
            model.add(leaves + delay <= latest).only_enforce_if(is_taken)
    model.add_multiple_circuit(arcs)
    vehicles = fields.get("VEHICLES", sum(it[0] for it in demands) * 5 // 4 // capacity + 2)
    model.add(total(arc[2] for arc in arcs if arc[0] == 0) <= vehicles)
    return [arc[2] for arc in arcs]


def task(duration: int, horizon: int) -> Any:
    """It is an `IntervalVar`, whose start and end the package declares as mere objects."""
    return model.new_fixed_size_interval_var(model.new_int_var(0, horizon, ""), duration, "")


def project(lines: list[str]) -> list[IntVar]:
    rows = [line.split() for line in lines]
    links, requests, (capacities,) = (
        numbers(takewhile(lambda row: not row[0].startswith("*"), after(rows, heading)))
        for heading in ("PRECEDENCE", "REQUESTS", "RESOURCEAVAIL")
    )
    tasks = [task(row[2], sum(row[2] for row in requests)) for row in requests]
    for earlier, _, _, *later in links:
        for number in later:
            model.add(tasks[earlier - 1].end_expr() <= tasks[number - 1].start_expr())
    for column, capacity in enumerate(capacities, 3):
        model.add_cumulative(tasks, [row[column] for row in requests], capacity)
    costs.append(tasks[-1].start_expr())
    return []


def job_shop(lines: list[str]) -> list[IntVar]:
    jobs = numbers(line.split() for line in lines)[1:]
    horizon = sum(sum(job[1::2]) for job in jobs)
    machines, makespan = defaultdict(list), model.new_int_var(0, horizon, "")
    for job in jobs:
        steps = [task(duration, horizon) for duration in job[1::2]]
        for machine, step in zip(job[::2], steps, strict=True):
            machines[machine].append(step)
        for earlier, later in pairwise(steps):
            model.add(earlier.end_expr() <= later.start_expr())
        model.add(steps[-1].end_expr() <= makespan)
    for steps in machines.values():
        model.add_no_overlap(steps)
    costs.append(makespan)
    return []


def cars(lines: list[str]) -> list[IntVar]:
    (length, *_), *classes = numbers(line.split() for line in lines)
    line = [[flag() for _ in classes] for _ in range(length)]
    for place in line:
        model.add_exactly_one(place)
    for number, row in enumerate(classes):
        model.add(total(place[number] for place in line) == row[1])
    for column, (most, width) in enumerate([(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)], 2):
        fitted = [
            one_of(it for it, row in zip(place, classes, strict=True) if row[column])
            for place in line
        ]
        for end in range(width, length + 1):
            costs.append(is_overloaded := flag())
            model.add(total(fitted[end - width : end]) <= most).only_enforce_if(~is_overloaded)
    return [it for place in line for it in place]


KINDS: dict[str, Callable[[list[str]], list[IntVar]]] = {
    build.__name__: build for build in (nurse, timetable, fleet, project, job_shop, cars)
}


class Progress(cp_model.CpSolverSolutionCallback):
    seconds = 0.0

    def on_solution_callback(self) -> None:
        self.seconds = self.wall_time
        print(self.seconds, round(self.objective_value))


def main() -> None:
    kind, seconds, threads = sys.argv[1:]
    decisions = KINDS[kind](sys.stdin.read().splitlines())
    model.minimize(total(costs))
    solver, progress = cp_model.CpSolver(), Progress()
    solver.parameters.max_time_in_seconds = float(seconds)
    use_portfolio(solver, int(threads), is_advised=False)
    status = solver.solve(model, progress)
    if status == cp_model.MODEL_INVALID:
        sys.exit(model.validate())
    # An unfinished search may charge a plan more than it costs, so the last one is priced again.
    if status == cp_model.FEASIBLE and decisions:
        model.add_bool_and([it if solver.boolean_value(it) else ~it for it in decisions])
        print(progress.seconds, round(price(model)))


def price(fixed: cp_model.CpModel) -> float:
    solver = cp_model.CpSolver()
    solver.solve(fixed)
    return solver.objective_value


if __name__ == "__main__":
    main()
