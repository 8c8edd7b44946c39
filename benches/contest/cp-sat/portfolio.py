"""The parameters that CP-SAT has as a solver for MiniZinc, in free search."""

from ortools.sat.python.cp_model import CpSolver


def use_portfolio(solver: CpSolver, threads: int, *, is_advised: bool) -> None:
    """With its default parameters, one worker has neither local search nor neighborhoods."""
    parameters = solver.parameters
    parameters.num_workers = 1 if threads == 1 else max(8, threads)
    if threads == 1:
        parameters.interleave_search = True
        parameters.num_violation_ls = 1
        parameters.use_rins_lns = False
        names = "default_lp max_lp quick_restart core_or_no_lp" + " fixed" * is_advised
        parameters.subsolvers.extend(names.split())
