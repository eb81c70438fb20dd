"""NumPy, SciPy and pandas write seeded matrices and answers in each of their forms, and lapcheck reads them.

A file is right, stopped (exit 2) or misread. A misread file must be, byte for byte, what some form gives for
the instance or the verdict that lapcheck took from it. Where a stop offers flags, one of them must be right.

Usage: round_trip.py LAPCHECK FOLDER [SEEDS]
"""

import collections
import io
import itertools
import json
import pathlib
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from scipy.optimize import linear_sum_assignment

SHAPES = [(2, 2), (3, 3), (2, 3), (3, 2), (4, 3), (1, 3), (3, 1), (4, 4), (2, 5), (6, 3), (7, 7), (3, 30)]
STYLES = {
    "0 to 2": lambda rng, shape: rng.integers(0, 3, shape),
    "0 to 9": lambda rng, shape: rng.integers(0, 10, shape),
    "signed": lambda rng, shape: rng.integers(-999, 1000, shape),
    "cents": lambda rng, shape: rng.integers(0, 99999, shape) / 100,
    "floats": lambda rng, shape: rng.random(shape),
    "gaps": lambda rng, shape: with_gaps(rng, rng.integers(1, 100, shape).astype(float)),
}


def with_gaps(rng, matrix):
    """The first row and column stay whole, so that a list of edges keeps its order."""
    matrix[1:, 1:][rng.random(matrix[1:, 1:].shape) < 0.3] = np.inf
    return matrix


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def named(m):
    people = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus"][: len(m)]
    return pd.DataFrame(m, index=people, columns=[f"job{col:02}" for col in range(m.shape[1])])


def long(frame, names):
    edges = frame.stack().reset_index().set_axis(names, axis=1)
    return edges[edges[names[2]] != np.inf]


def pivot(m, **values):
    return long(named(m), ["nurse", "shift", "penalty"]).pivot(index="nurse", columns="shift", **values)


def sparse(m):
    rows, cols = np.nonzero(m != np.inf)
    return scipy.sparse.coo_array((m[rows, cols], (rows, cols)), shape=m.shape)


def triples(m):
    return long(pd.DataFrame(m), ["a", "b", "c"]).to_numpy()


KNOWN, OTHER = ["worker", "task", "cost"], ["nurse", "shift", "penalty"]
MATRICES = {
    "str": str,
    "repr": repr,
    "repr float32": lambda m: repr(m.astype("f4")),
    "repr batch": lambda m: repr(m[None]),
    "list": lambda m: str(m.tolist()),
    "tuples": lambda m: str(tuple(map(tuple, m.tolist()))),
    "list of scalars": lambda m: str([list(row) for row in m]),
    "list of arrays": lambda m: str(list(m)),
    "array2string": lambda m: "w = np.array(" + np.array2string(m, separator=", ") + ")",
    "savetxt": lambda m: saved(lambda f: np.savetxt(f, m)),
    "savetxt %g": lambda m: saved(lambda f: np.savetxt(f, m, fmt="%g")),
    "savetxt commas": lambda m: saved(lambda f: np.savetxt(f, m, fmt="%g", delimiter=",")),
    "savetxt shape": lambda m: saved(lambda f: np.savetxt(f, m, "%g", header="{} {}".format(*m.shape), comments="")),
    "savetxt triples": lambda m: saved(lambda f: np.savetxt(f, triples(m), fmt="%g")),
    "save": lambda m: saved(lambda f: np.save(f, m)),
    "save batch": lambda m: saved(lambda f: np.save(f, np.asfortranarray(m[None]))),
    "savez": lambda m: saved(lambda f: np.savez(f, costs=m, total=3, rows=np.arange(2))),
    "savez two": lambda m: saved(lambda f: np.savez_compressed(f, a=m + 1, b=m)),
    "csr": lambda m: saved(lambda f: scipy.sparse.save_npz(f, sparse(m).tocsr())),
    "csc": lambda m: saved(lambda f: scipy.sparse.save_npz(f, sparse(m).tocsc())),
    "coo": lambda m: saved(lambda f: scipy.sparse.save_npz(f, sparse(m), compressed=False)),
    "mmwrite": lambda m: saved(lambda f: scipy.io.mmwrite(f, sparse(m))),
    "pivot csv": lambda m: pivot(m).to_csv(),
    "pivot printed": lambda m: pivot(m).to_string(),
    "pivot values csv": lambda m: pivot(m, values="penalty").to_csv(),
    "pivot values printed": lambda m: pivot(m, values="penalty").to_string(),
    "pivot xlsx": lambda m: saved(pivot(m).to_excel),
    "margins": lambda m: long(named(m), KNOWN).pivot_table("cost", "worker", "task", margins=True).to_csv(),
    "named index": lambda m: pd.DataFrame(m).rename_axis("nurse").to_csv(),
}
for kind, frame in [("plain", pd.DataFrame), ("named", named)]:
    for name, write in {
        "csv": lambda d: d.to_csv(),
        "no index": lambda d: d.to_csv(index=False),
        "no header": lambda d: d.to_csv(header=False),
        "tabs": lambda d: d.to_csv(sep="\t"),
        "decimal commas": lambda d: d.to_csv(sep=";", decimal=","),
        "printed": str,
        "to_string": lambda d: d.to_string(),
        "to_string no index": lambda d: d.to_string(index=False),
        "markdown": lambda d: d.to_markdown(),
        "json": lambda d: d.to_json(orient="values"),
        "xlsx": lambda d: saved(d.to_excel),
        "stack": lambda d: d.stack().to_csv(),
        "stack reset": lambda d: d.stack().reset_index().to_csv(index=False),
        "edges": lambda d: long(d, KNOWN).to_csv(),
        "edges other words": lambda d: long(d, OTHER).to_csv(index=False),
        "edges decimal commas": lambda d: long(d, KNOWN).to_csv(sep=";", decimal=",", index=False),
        "edges printed": lambda d: long(d, KNOWN).to_string(),
        "edges markdown": lambda d: long(d, KNOWN).to_markdown(index=False),
        "edges xlsx": lambda d: saved(long(d, KNOWN).set_index(KNOWN[:2]).to_excel),
    }.items():
        MATRICES[f"{kind} {name}"] = lambda m, frame=frame, write=write: write(frame(m))


def numbers(m, whole):
    """A frame in which the first columns, where they are whole numbers, have that type."""
    return pd.DataFrame(m).apply(lambda c: c.astype(int) if c.name < whole and all(map(float.is_integer, c)) else c)


# What gives a matrix with nothing around it but, at most, three headings.
PLAIN = [
    *(lambda m, wide=wide: numbers(m, 99).to_string(index=False, header=False, col_space=wide) for wide in (2, 3, 4)),
    *(
        lambda m, fmt=fmt, between=between: saved(lambda f: np.savetxt(f, m, fmt, between))
        for fmt, between in [("%g", ","), ("%g", " "), ("%2g", " "), ("%3g", " "), ("%4g", " ")]
    ),
    *(lambda m, whole=whole: numbers(m, whole).to_csv(index=False, header=False) for whole in (1, 2)),
    *(
        lambda m, whole=whole: numbers(m[:, :3], whole).to_csv(index=False, header=OTHER[: m.shape[1]])
        for whole in (2, 3)
    ),
]


class Matching:
    def __init__(self, m, rows, cols):
        self.rows, self.cols = np.array(rows), np.array(cols)
        self.weights = m[self.rows, self.cols]
        self.cost = self.weights.sum()
        self.x, self.y = (np.full(size, -1, dtype="i4") for size in m.shape)
        self.x[self.rows], self.y[self.cols] = self.cols, self.rows
        self.mask = np.zeros(m.shape, dtype=bool)
        self.mask[self.rows, self.cols] = True
        self.pairs = np.column_stack([self.rows, self.cols])


ANSWERS = {
    "scipy": lambda a: str((a.rows, a.cols)),
    "scipy printed": lambda a: f"{a.rows} {a.cols}",
    "scipy array": lambda a: str(a.pairs.T),
    "scipy savetxt": lambda a: saved(lambda f: np.savetxt(f, a.pairs.T, fmt="%d")),
    "x": lambda a: str(a.x),
    "x repr": lambda a: repr(a.x),
    "x list": lambda a: str(a.x.tolist()),
    "x savetxt": lambda a: saved(lambda f: np.savetxt(f, a.x)),
    "x, y": lambda a: str((a.x, a.y)),
    "cost, x, y": lambda a: str((a.cost, a.x, a.y)),
    "cost x y printed": lambda a: f"{a.cost} {a.x} {a.y}",
    "x, cost": lambda a: str((a.x.tolist(), a.cost.item())),
    "cost above x": lambda a: f"{a.cost}\n{' '.join(map(str, a.x))}\n",
    "cost": lambda a: f"cost {a.cost}",
    "zip": lambda a: str(list(zip(a.rows, a.cols, strict=True))),
    "dict": lambda a: str(dict(a.pairs.tolist())),
    "pairs": lambda a: str(a.pairs),
    "pairs list": lambda a: str(a.pairs.tolist()),
    "pairs savetxt": lambda a: saved(lambda f: np.savetxt(f, a.pairs, fmt="%d")),
    "mask": lambda a: str(a.mask),
    "mask repr": lambda a: repr(a.mask * 1.0),
    "mask list": lambda a: str((a.mask * 1).tolist()),
    "mask savetxt": lambda a: saved(lambda f: np.savetxt(f, a.mask, fmt="%d")),
}
for kind, frame in {
    "plain": lambda a: pd.DataFrame(a.pairs),
    "row, col": lambda a: pd.DataFrame({"row": a.rows, "col": a.cols}),
    "col, row": lambda a: pd.DataFrame({"col": a.cols, "row": a.rows, "cost": a.weights}),
    "other words": lambda a: pd.DataFrame({"nurse": a.rows, "shift": a.cols}),
    "series": lambda a: pd.Series(a.x),
    "indexed": lambda a: pd.DataFrame({"task": a.cols, "cost": a.weights}, index=a.rows),
    "mask": lambda a: pd.DataFrame(a.mask * 1),
}.items():
    for name, write in {
        "csv": lambda d: d.to_csv(),
        "no index": lambda d: d.to_csv(index=False),
        "no header": lambda d: d.to_csv(header=False),
        "printed": str,
        "markdown": lambda d: d.to_markdown(),
    }.items():
        if (kind, name) not in [("indexed", "no index"), ("col, row", "no header")]:  # These lose what is which.
            ANSWERS[f"{kind} {name}"] = lambda a, frame=frame, write=write: write(frame(a))


def as_bytes(text):
    return text if isinstance(text, bytes) else text.encode()


def run(binary, arguments, file):
    done = subprocess.run([binary, *arguments], input=file, capture_output=True, timeout=60, check=False)
    assert done.returncode in (0, 1, 2), (arguments, file, done)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def understood(binary, file, flags):
    """The matrix as lapcheck shows it, or None, and standard error."""
    code, out, err = run(binary, ["solve", "-", "--json", "--show-matrix", *flags], file)
    if code == 2:
        return None, err
    report = json.loads(out)
    read = report.get("results", [report])[-1]["read"]  # Of a batch, the last matrix.
    lines = err.splitlines()[-read["rows"] :]
    return np.array([[np.inf if c == "-" else float(c) for c in line.split()[-read["cols"] :]] for line in lines]), err


def offered(message):
    return [shlex.split(flags) for flags in re.findall(r"^  with (--.*?)(?::|, it stops)", message, re.MULTILINE)]


def judge_matrix(binary, m, file, flags=()):
    found, err = understood(binary, file, flags)
    if found is None:
        ways = offered(err)
        helps = (
            not ways
            or len(flags) < 8
            and any(judge_matrix(binary, m, file, [*flags, *way]) in ("right", "stopped") for way in ways)
        )
        return "stopped" if helps else "no flag helps"
    slack = 1e-4 if "probably rounded" in err else 1e-5
    if found.shape == m.shape and np.allclose(found, m, rtol=slack, atol=slack):
        return "right"
    twins = (as_bytes(form(found)) for form in PLAIN)
    return "misread" if file in twins else "unlike any file"


def judge_answer(binary, path, m, right, file, flags=()):
    code, _, err = run(binary, ["check", str(path), "-", *flags], file)
    if code == 2:
        ways = offered(err)
        helps = (
            not ways or not flags and any(judge_answer(binary, path, m, right, file, way) == "right" for way in ways)
        )
        return "stopped" if helps else "no flag helps"
    if (code == 0) == right:
        return "right"
    twins = (a for a in matchings(m) if is_best(m, a) != right) if m.size <= 20 and not flags else ()
    return (
        "misread" if any(file == as_bytes(form(a)) for a in twins for form in ANSWERS.values()) else "unlike any file"
    )


def matchings(m):
    for chosen in itertools.permutations(range(max(m.shape)), min(m.shape)):
        pairs = sorted((a, b) if len(m) <= m.shape[1] else (b, a) for a, b in enumerate(chosen))
        yield Matching(m, *zip(*pairs, strict=True))


def is_best(m, matching):
    return bool(np.isclose(matching.cost, m[linear_sum_assignment(m)].sum(), rtol=1e-12))


def instances(seeds):
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        style = list(STYLES)[(seed + seed // len(SHAPES)) % len(STYLES)]
        yield rng, style, STYLES[style](rng, SHAPES[seed % len(SHAPES)])


def answers(rng, m):
    """The optimum, and a matching at random."""
    for weights in (m, rng.random(m.shape)):
        matching = Matching(m, *linear_sum_assignment(weights))
        yield matching, is_best(m, matching)


BATCHES = {
    "stack": lambda ms: saved(lambda f: np.save(f, ms)),
    "stack by column": lambda ms: saved(lambda f: np.save(f, np.asfortranarray(ms).astype(">f4", order="K"))),
    "savez": lambda ms: saved(lambda f: np.savez(f, *ms)),
    "savez stack": lambda ms: saved(lambda f: np.savez_compressed(f, costs=ms, seed=1)),
}
BATCH_ANSWERS = {
    "x": lambda many: saved(lambda f: np.save(f, [a.x for a in many])),
    "x by column": lambda many: saved(lambda f: np.save(f, np.asfortranarray([a.x for a in many]))),
    "pairs": lambda many: saved(lambda f: np.save(f, [a.pairs for a in many])),
    "scipy": lambda many: saved(lambda f: np.save(f, [(a.rows, a.cols) for a in many])),
    "masks": lambda many: saved(lambda f: np.save(f, [a.mask for a in many])),
    "costs": lambda many: saved(lambda f: np.save(f, [a.cost for a in many])),
    "savez": lambda many: saved(lambda f: np.savez(f, *(a.x for a in many))),
    "printed": lambda many: str(np.array([a.x for a in many])),
    "list": lambda many: str([(a.rows, a.cols) for a in many]),
    "savetxt": lambda many: saved(lambda f: np.savetxt(f, [a.x for a in many], fmt="%d")),
    "json": lambda many: json.dumps([a.x.tolist() for a in many]),
}


def batches(binary, folder):
    """Each matrix of a batch must get SciPy's verdict on its answer, or a stop of its own."""
    counts, path = collections.Counter(), pathlib.Path(folder) / "batch"
    for seed, (shape, write) in enumerate(itertools.product([(4, 4), (3, 5), (5, 3)], BATCHES.values())):
        rng = np.random.default_rng(seed)
        ms = rng.integers(0, 1000, (6, *shape))
        path.write_bytes(write(ms))
        many, rights = zip(*(list(answers(rng, m))[index % 2] for index, m in enumerate(ms)), strict=True)
        for form in BATCH_ANSWERS.values():
            out = run(binary, ["check", str(path), "-", "--json"], as_bytes(form(many)))[1]
            for result, right in zip(json.loads(out)["results"], rights, strict=True):
                found = {"error": "stopped", "holds" if right else "fails": "right"}
                counts[found.get(result["verdict"], "misread")] += 1
    return counts


def main(binary, folder, seeds="24"):
    jobs = []
    with ThreadPoolExecutor(2) as pool:
        for number, (rng, style, m) in enumerate(instances(int(seeds))):
            for form, write in MATRICES.items():
                file = as_bytes(write(m))
                jobs.append(("matrices", form, m, file, pool.submit(judge_matrix, binary, m, file)))
            if style != "gaps":
                path = pathlib.Path(folder) / f"{number}.npy"
                np.save(path, m)
                for (matching, right), (form, write) in itertools.product(answers(rng, m), ANSWERS.items()):
                    file = as_bytes(write(matching))
                    jobs.append(("answers", form, m, file, pool.submit(judge_answer, binary, path, m, right, file)))
    counts, failed = collections.defaultdict(collections.Counter), False
    for kind, form, m, file, job in jobs:
        counts[kind][job.result()] += 1
        counts[f"  {kind}, {form}"][job.result()] += 1
        if job.result() not in ("right", "stopped", "misread"):
            failed = True
            print(f"{job.result()}: {form} of {m.tolist()!s:.100}: {file[:200]}")
    counts["batches"] = batches(binary, folder)
    failed |= counts["batches"]["misread"] > 0
    for name, count in sorted(counts.items()):
        if set(count) != {"right"} or not name.startswith(" "):
            print(f"{name}: " + ", ".join(f"{number} {result}" for result, number in sorted(count.items())))
    # To stop at everything is no way to pass.
    kinds = ("matrices", "answers", "batches")
    return failed or any(counts[kind]["right"] < 0.85 * counts[kind].total() for kind in kinds)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
