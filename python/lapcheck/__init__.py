"""Says whether an assignment-problem solver is right.

linear_sum_assignment replaces SciPy's. solve gives an optimum with its proof, check judges one answer, and verify runs
the auction against Goldberg-Kennedy. assert_correct and survey test a function on seeded instances.

>>> import lapcheck
>>> lapcheck.solve([[3, 4], [1, 9]]).assignment
[1, 0]
>>> lapcheck.check([[3, 4], [1, 9]], [0, 1]).holds
False
"""

# Nothing here imports NumPy before it is needed, since the command starts from this package too.
from ._campaigns import assert_correct, survey
from ._native import Undecided, __version__, linear_sum_assignment
from ._recorder import Recorder
from ._results import Batch, Judgement, Report, Rung, Solution, SurveyReport, Verdict, Verification
from ._solving import check, solve, verify

__all__ = [
    "Batch",
    "Judgement",
    "Recorder",
    "Report",
    "Rung",
    "Solution",
    "SurveyReport",
    "Undecided",
    "Verdict",
    "Verification",
    "__version__",
    "assert_correct",
    "check",
    "linear_sum_assignment",
    "solve",
    "survey",
    "verify",
]
