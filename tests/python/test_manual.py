"""Follows a page as a reader would. A Python block that opens with a file's name is saved, and each command is run."""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def follow(page, folder):
    """Returns how many commands ran. In the output shown, `...` stands for any text."""
    path = f"{Path(os.environ['LAPCHECK']).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
    (folder / "fixtures").symlink_to(ROOT / "fixtures")
    commands = 0
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "python":
            (folder / re.match(r"# (\S+\.py)\n", block)[1]).write_text(block)
            continue
        for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, shown = entry.split("\n", 1)
            # .ci/run has made the release build, and has run the tests.
            if command == "cargo test":
                continue
            line = command.replace("cargo run --release --", "lapcheck")
            ran = subprocess.run(
                line, shell=True, cwd=folder, env=environment, capture_output=True, text=True, check=False
            )
            assert doctest.OutputChecker().check_output(shown, ran.stdout, doctest.ELLIPSIS), (
                f"$ {command}\n{ran.stdout}{ran.stderr}"
            )
            commands += 1
    return commands


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md", "docs/cost-limit.md"])
def test_a_page_shows_what_its_commands_print(tmp_path, name):
    assert follow((ROOT / name).read_text(), tmp_path) >= 4


def test_output_that_differs_is_seen(tmp_path):
    with pytest.raises(AssertionError, match="cost 3"):
        follow("```console\n$ lapcheck solve fixtures/rectangle.json\n# optimal, cost 4...\n```", tmp_path)
