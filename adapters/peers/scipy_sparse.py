# mypy: disable-error-code="import-not-found, import-untyped, no-untyped-call"
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import min_weight_full_bipartite_matching


def solve(costs: Any) -> Any:
    return min_weight_full_bipartite_matching(csr_matrix(np.where(np.isfinite(costs), costs, 0)))
