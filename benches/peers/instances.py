"""The instances of the benchmarks, as files for lapcheck and as arrays for the peers."""

from __future__ import annotations

import os
import subprocess
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse


def is_float(arguments: str) -> bool:
    return arguments.startswith(("f64", "f32"))


def generate(folder: Path, arguments: str, seed: int = 1) -> Path:
    path = folder / f"{seed}.{'mtx' if '--graph' in arguments else 'npy'}"
    if is_float(arguments):
        command = [os.environ["STOPWATCH"], "write", f"{arguments} --seed {seed}", str(path)]
    else:
        command = [os.environ["LAPCHECK"], "generate", *arguments.split(), f"--seed={seed}", f"--out={path}"]
    subprocess.run(command, check=True)
    return path


@dataclass(frozen=True)
class Instance:
    """A NumPy matrix if every pair is an edge, and else a SciPy CSR array."""

    weights: Any

    @staticmethod
    def load(path: Path, dtype: str = "int64") -> Instance:
        if path.suffix == ".npy":
            return Instance(np.load(path).astype(dtype))
        return Instance(sparse.csr_array(io.mmread(path), dtype=np.int64))

    @property
    def complete(self) -> bool:
        return not sparse.issparse(self.weights)

    @property
    def square(self) -> bool:
        return bool(self.weights.shape[0] == self.weights.shape[1])

    @property
    def cells(self) -> int:
        return int(self.weights.shape[0]) * int(self.weights.shape[1])

    def matrix(self, dtype: str) -> Any:
        """With `inf` for a missing edge."""
        if self.complete:
            return np.ascontiguousarray(self.weights, dtype)
        edges, matrix = self.weights.tocoo(), np.full(self.weights.shape, np.inf, dtype)
        matrix[edges.row, edges.col] = edges.data
        return matrix

    def csr(self, dtype: str) -> Any:
        """With sorted rows, and a stored zero for an edge of weight 0."""
        if not self.complete:
            return self.weights.astype(dtype).sorted_indices()
        rows, cols = self.weights.shape
        columns, starts = np.tile(np.arange(cols, dtype=np.int32), rows), np.arange(rows + 1, dtype=np.int32) * cols
        return sparse.csr_array((self.weights.astype(dtype).ravel(), columns, starts), shape=(rows, cols))

    def cost(self, rows: Any, cols: Any) -> Fraction | None:
        """The exact total of some pairs, or None if they are no full matching."""
        rows, cols, size = np.asarray(rows), np.asarray(cols), min(self.weights.shape)
        if not len(rows) == len(set(rows.tolist())) == len(set(cols.tolist())) == size:
            return None
        weights = self.weights[rows, cols]
        # No sparse class has a weight of 0, so one found here is a missing edge.
        return sum(map(Fraction, weights.tolist()), Fraction()) if self.complete or weights.all() else None
