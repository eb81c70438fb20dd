"""Runs the tests on each mutant that cargo-mutants lists, from one build.

In a copy of the crate, each function gets one more body for each of its mutants, and an environment variable chooses
among them. A first run of each test, with no mutant, shows how long it takes and which of the functions it reaches.
A mutant then gets the tests that reach it, the most promising first, until one fails. docs/development.md has more.
"""

from __future__ import annotations

import argparse
import contextlib
import hashlib
import json
import math
import os
import re
import signal
import subprocess
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WORK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "mutants"
COPY = WORK / "crate"
EXPLAINED = ROOT / ".cargo/mutants-explained.txt"
MEMORY_KIB = 6 << 20

# A crate apart, so that the test of lapcheck's imports sees nothing new.
SWITCH = """
use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static MUTANT: LazyLock<usize> = LazyLock::new(|| std::env::var("MUTANT").map_or(0, |text| text.parse().unwrap()));
static REACHED: [AtomicBool; 1 << 16] = [const { AtomicBool::new(false) }; 1 << 16];

/// The number of the mutant to run, or 0. With 0, it notes that the function was reached.
pub fn chosen(function: usize) -> usize {
    if *MUTANT == 0 && !REACHED[function].load(Relaxed) {
        REACHED[function].store(true, Relaxed);
        if let Some(path) = std::env::var_os("REACHED") {
            let mut file = std::fs::File::options().append(true).open(path).unwrap();
            file.write_all(format!("{function}\\n").as_bytes()).unwrap();
        }
    }
    *MUTANT
}
"""

# Comments, strings and characters, in which a bracket means nothing, and brackets.
TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|r(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|[][(){]""", re.DOTALL)


@dataclass(frozen=True)
class Function:
    number: int
    # The offsets of its braces in the file.
    opening: int
    closing: int
    # Each copy of the body has an iterator of another type, so all are boxed.
    returns_iterator: bool


@dataclass
class Mutant:
    number: int
    file: str
    line: int
    start: int
    end: int
    replacement: str
    # The file, the change and the line's text, which stay the same when the line moves.
    name: str
    # Its name, its function's text and its place in that.
    key: str
    # None if it cannot stand behind the switch, as in a constant, and needs a build of its own.
    function: Function | None


@dataclass
class Test:
    target: str
    name: str
    seconds: float
    reaches: list[int]


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def output(*command: str, cwd: Path = ROOT) -> str:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def write(path: Path, content: bytes) -> None:
    """Leaves an equal file alone, so that Cargo does not build it again."""
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def offsets(text: str, span: dict[str, Any]) -> tuple[int, int]:
    lines = text.split("\n")
    start, end = (
        sum(len(line) + 1 for line in lines[: at["line"] - 1]) + at["column"] - 1 for at in (span["start"], span["end"])
    )
    return start, end


def opening_brace(text: str, start: int) -> int:
    depth = 0
    for token in TOKEN.finditer(text, start):
        if token[0] == "{" and depth == 0:
            return token.start()
        depth += (token[0] in ("(", "[")) - (token[0] in (")", "]"))
    raise ValueError("a function has no body")


def list_mutants(selection: list[str], tree: dict[str, bytes]) -> list[Mutant]:
    mutants: list[Mutant] = []
    functions: dict[tuple[str, int], Function] = {}
    for found in json.loads(output("cargo", "mutants", "--list", "--json", *selection) or "[]"):
        file, line = found["file"], found["span"]["start"]["line"]
        text = tree[file].decode()
        start, end = offsets(text, found["span"])
        first, last = offsets(text, found["function"]["span"]) if found["function"] else (0, len(text))
        function = None
        if found["function"]:
            opening, returns = opening_brace(text, first), found["function"]["return_type"]
            is_iterator = returns.startswith("-> impl Iterator")
            if start > opening and "const fn" not in text[first:opening] and (is_iterator or "impl " not in returns):
                function = functions.setdefault((file, first), Function(len(functions), opening, last - 1, is_iterator))
        source = text.split("\n")[line - 1].strip()
        name = f"{file}: {found['name'].split(': ', 1)[1]}" + ("" if found["genre"] == "FnValue" else f": {source}")
        if found["genre"] == "StructField" and text[end] == ",":
            end += 1
        key = digest(name, text[first:last], start - first)
        mutants.append(Mutant(len(mutants) + 1, file, line, start, end, found["replacement"], name, key, function))
    return mutants


def switched(text: str, mutants: list[Mutant]) -> tuple[str, list[Mutant | None]]:
    """A file with its mutants built in, and for each of its lines the mutant whose body it belongs to."""
    bodies: dict[Function, list[Mutant]] = defaultdict(list)
    for mutant in mutants:
        if mutant.function:
            bodies[mutant.function].append(mutant)
    insertions: list[tuple[int, str, Mutant | None]] = []
    for function, own in bodies.items():
        box, unbox = ("Box::new({", "}) as Box<dyn Iterator<Item = _>>") if function.returns_iterator else ("{", "}")
        inside = function.opening + 1
        insertions.append((inside, f"let chosen_mutant = ::mutant_switch::chosen({function.number});\n", None))
        for mutant in own:
            body = text[inside : mutant.start] + mutant.replacement + text[mutant.end : function.closing]
            insertions.append(
                (inside, f"if chosen_mutant == {mutant.number} {{ return {box}{body}{unbox}; }}\n", mutant)
            )
        insertions += [(inside, box, None), (function.closing, unbox, None)]
    result, done = "", 0
    owners: list[Mutant | None] = []
    for at, piece, owner in sorted(insertions, key=lambda insertion: insertion[0]):
        owners += [None] * text.count("\n", done, at) + [owner] * piece.count("\n")
        result, done = result + text[done:at] + piece, at
    return result + text[done:], owners


class Runner:
    def __init__(self, tree: dict[str, bytes], targets: list[str]) -> None:
        self.tree = tree
        self.targets = [f"--test={name}" if name != "lib" else "--lib" for name in targets] or ["--tests"]
        self.binaries: dict[str, str] = {}
        self.environment = os.environ | {
            "CARGO_TARGET_DIR": str(WORK / "target"),
            "RUSTFLAGS": "--cap-lints=allow",
            "INSTA_UPDATE": "no",
            "INSTA_WORKSPACE_ROOT": str(COPY),
            "RUST_BACKTRACE": "0",
            "RUST_MIN_STACK": str(8 << 20),
        }

    def copy(self) -> None:
        manifest = self.tree["Cargo.toml"].replace(
            b"[dependencies]\n", b'[dependencies]\nmutant_switch.path = "../switch"\n'
        )
        manifest += b"\n[profile.dev.package.mutant_switch]\nopt-level = 3\n"
        for path in COPY.rglob("*"):
            if path.is_file() and str(path.relative_to(COPY)) not in self.tree:
                path.unlink()
        for file, content in (self.tree | {"Cargo.toml": manifest}).items():
            write(COPY / file, content)
            (COPY / file).chmod((ROOT / file).stat().st_mode)
        write(WORK / "switch/Cargo.toml", b'[package]\nname = "mutant_switch"\nedition = "2024"\n[workspace]\n')
        write(WORK / "switch/src/lib.rs", SWITCH.encode())

    def cargo(self, *arguments: str) -> list[dict[str, Any]]:
        """The compiler's errors."""
        command = ["cargo", *arguments, "--message-format=json"]
        ran = subprocess.run(command, cwd=COPY, env=self.environment, capture_output=True, text=True, check=False)
        errors = []
        for message in map(json.loads, ran.stdout.splitlines()):
            if message["reason"] == "compiler-message" and message["message"]["level"] == "error":
                errors.append(message["message"])
            elif (
                message.get("executable")
                and message["profile"]["test"]
                and message["target"]["kind"][0] in ("lib", "test")
            ):
                self.binaries[message["target"]["name"]] = message["executable"]
        if ran.returncode and not errors:
            sys.exit(ran.stderr)
        return errors

    def build_all(self, mutants: list[Mutant]) -> list[Mutant]:
        """Builds the tests with the mutants behind the switch, and returns those that the compiler refuses."""
        refused: dict[int, Mutant] = {}
        for command in (["check", "--lib"], ["test", "--no-run", *self.targets]):
            while True:
                owners = {}
                for file in {mutant.file for mutant in mutants}:
                    own = [mutant for mutant in mutants if mutant.file == file and mutant.number not in refused]
                    text, owners[file] = switched(self.tree[file].decode(), own)
                    write(COPY / file, text.encode())
                errors = self.cargo(*command)
                if not errors:
                    break
                culprits = [mutant for error in errors if (mutant := culprit(error, owners))]
                print(f"the compiler refuses {len({one.number for one in culprits})} more", file=sys.stderr)
                refused |= {mutant.number: mutant for mutant in culprits}
                if culprits:
                    continue
                # No mutant is at fault, so a box is. Such a function's mutants get a build each.
                files = {span["file_name"] for error in errors for span in error["spans"]}
                boxed = [one for one in mutants if one.file in files and one.function and one.function.returns_iterator]
                if not boxed:
                    sys.exit("".join(error["rendered"] for error in errors))
                for mutant in boxed:
                    mutant.function = None
                    refused.pop(mutant.number, None)
        return list(refused.values())

    def build_alone(self, mutant: Mutant) -> bool:
        text = self.tree[mutant.file].decode()
        write(COPY / mutant.file, (text[: mutant.start] + mutant.replacement + text[mutant.end :]).encode())
        errors = self.cargo("test", "--no-run", *self.targets)
        write(COPY / mutant.file, self.tree[mutant.file])
        return not errors

    def run(self, target: str, name: str, seconds: float, **variables: str) -> str:
        """Runs one test, and says `passed`, `caught` or `timeout`."""
        limits = f'ulimit -v {MEMORY_KIB} -t {2 * int(seconds) + 2} -c 0; exec "$@"'
        with subprocess.Popen(
            ["bash", "-c", limits, "test", self.binaries[target], "--exact", name],
            cwd=COPY,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as process:
            try:
                return "caught" if process.wait(seconds) else "passed"
            except subprocess.TimeoutExpired:
                return "timeout"
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    def measure(self, target: str, name: str) -> Test:
        reached, start = WORK / f"reached-{digest(target, name)}", time.monotonic()
        reached.write_text("")
        if self.run(target, name, 600, REACHED=str(reached)) != "passed":
            # As one with a tight cap on memory may, in a binary of this size. It would seem to catch every mutant.
            print(f"with no mutant, {name} of the target {target} fails, so it is left out", file=sys.stderr)
            reached.write_text("")
            start = -math.inf
        test = Test(target, name, time.monotonic() - start, sorted(set(map(int, reached.read_text().split()))))
        reached.unlink()
        return test

    def test_names(self) -> list[tuple[str, str]]:
        listed = {target: output(binary, "--list", "--format=terse") for target, binary in self.binaries.items()}
        return [(target, line.removesuffix(": test")) for target, text in listed.items() for line in text.splitlines()]


def culprit(error: dict[str, Any], owners: dict[str, list[Mutant | None]]) -> Mutant | None:
    """The mutant in whose body an error lies, perhaps by way of a macro."""
    for span in sorted(error["spans"], key=lambda span: not span["is_primary"]):
        while span:
            lines: list[Mutant | None] = owners.get(span["file_name"], [])
            line: int = span["line_start"]
            if line <= len(lines) and (mutant := lines[line - 1]):
                return mutant
            span = span["expansion"] and span["expansion"]["span"]
    return None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", help="files or globs to mutate, in place of those of the configuration")
    parser.add_argument("--config", default=".cargo/mutants.toml", help="a configuration of cargo-mutants")
    parser.add_argument("--test", action="append", default=[], help="a test target, or lib; by default all")
    parser.add_argument("--slowest", type=float, default=2, help="leave out tests that take more seconds than this")
    parser.add_argument("--budget", type=float, default=60, help="start no more tests on a mutant after these seconds")
    parser.add_argument("--jobs", type=int, default=2, help="how many tests run at a time")
    parser.add_argument(
        "--keep-caught", action="store_true", help="keep earlier catches in functions that are unchanged"
    )
    return parser.parse_args()


def report(mutants: list[Mutant], outcomes: dict[str, str]) -> int:
    explained = EXPLAINED.read_text().splitlines()
    counts: Counter[str] = Counter()
    for mutant in mutants:
        outcome = outcomes[mutant.key]
        if outcome in ("survived", "unreached"):
            outcome = "explained" if mutant.name in explained else outcome
            print(f"{outcome}, line {mutant.line}:\n{mutant.name}")
        counts[outcome] += 1
    print(
        f"{len(mutants)} mutants: {counts['caught'] + counts['timeout']} caught ({counts['timeout']} by the time limit),",
        f"{counts['survived'] + counts['unreached']} survived ({counts['unreached']} that no test reaches),",
        f"{counts['explained']} survived and are explained, {counts['unviable']} unviable",
    )
    return 1 if counts["survived"] or counts["unreached"] else 0


def main() -> int:
    arguments = parse_arguments()
    files = output("git", "ls-files", "--cached", "--others", "--exclude-standard").splitlines()
    tree = {file: (ROOT / file).read_bytes() for file in files if (ROOT / file).is_file()}
    named = [f"--file={file}" for file in arguments.files]
    selection = ["--no-config", *named] if named else ["--config", arguments.config]
    mutants = list_mutants(selection, tree)
    if not mutants:
        sys.exit("there is no mutant to run")

    # A result holds for the code, the tests and the settings that it came from.
    inputs = {file: content for file, content in tree.items() if not file.startswith((".c", "docs/"))}
    state = digest(inputs, [mutant.key for mutant in mutants], arguments.test, arguments.keep_caught, arguments.budget)
    WORK.mkdir(parents=True, exist_ok=True)
    journal, outcomes = WORK / "outcomes.jsonl", {}
    journal.touch()
    for entry in map(json.loads, journal.read_text().splitlines()):
        is_settled = entry["outcome"] in ("caught", "timeout", "unviable")
        is_current = entry["state"] == state and (is_settled or entry["slowest"] >= arguments.slowest)
        if is_current or (is_settled and arguments.keep_caught):
            outcomes[entry["key"]] = entry["outcome"]

    def record(mutant: Mutant, outcome: str, test: str = "") -> None:
        outcomes[mutant.key] = outcome
        entry = {"key": mutant.key, "name": mutant.name, "outcome": outcome, "test": test}
        with journal.open("a") as file:
            file.write(json.dumps(entry | {"state": state, "slowest": arguments.slowest}) + "\n")
        print(f"{time.monotonic() - start:5.0f} s  {outcome:9} {mutant.file}:{mutant.line} {test}", file=sys.stderr)

    pending, start = [mutant for mutant in mutants if mutant.key not in outcomes], time.monotonic()
    if not pending:
        return report(mutants, outcomes)
    runner = Runner(tree, arguments.test)
    runner.copy()
    for mutant in runner.build_all(pending):
        record(mutant, "unviable")
    pending = [mutant for mutant in pending if mutant.key not in outcomes]

    # The tests that have caught a mutant in each function and in each file, which are likely to catch the next.
    catches: Counter[tuple[Function | str | None, str]] = Counter()

    def judge(mutant: Mutant) -> None:
        reaching = [test for test in tests if not mutant.function or mutant.function.number in test.reaches]
        nearby = {other.function.number for other in pending if other.function and other.file == mutant.file}

        def promise(test: Test) -> tuple[int, int, int, float]:
            earlier = catches[mutant.function, test.name], catches[mutant.file, test.name]
            return *earlier, len(nearby.intersection(test.reaches)), -test.seconds

        deadline = time.monotonic() + arguments.budget
        for test in sorted((test for test in reaching if test.seconds <= arguments.slowest), key=promise, reverse=True):
            if time.monotonic() > deadline:
                break
            outcome = runner.run(test.target, test.name, 5 + 5 * test.seconds, MUTANT=str(mutant.number))
            if outcome != "passed":
                catches.update([(mutant.function, test.name), (mutant.file, test.name)])
                return record(mutant, outcome, test.name)
        return record(mutant, "survived" if reaching else "unreached")

    with ThreadPoolExecutor(arguments.jobs) as pool:
        measured = WORK / f"tests-{state}.json"
        if not measured.exists():
            print(f"{time.monotonic() - start:5.0f} s  running the tests with no mutant", file=sys.stderr)
            found = pool.map(lambda test: asdict(runner.measure(*test)), runner.test_names())
            measured.write_text(json.dumps(list(found)))
        tests = [Test(**test) for test in json.loads(measured.read_text())]
        slow = sum(test.seconds > arguments.slowest for test in tests)
        print(
            f"{time.monotonic() - start:5.0f} s  {len(tests)} tests, of which {slow} are too slow or fail",
            file=sys.stderr,
        )
        list(pool.map(judge, [mutant for mutant in pending if mutant.function]))
    for mutant in pending:
        if not mutant.function:
            if runner.build_alone(mutant):
                judge(mutant)
            else:
                record(mutant, "unviable")
    return report(mutants, outcomes)


if __name__ == "__main__":
    sys.exit(main())
