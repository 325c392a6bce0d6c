"""The manual's examples, run page by page in a scratch folder.

A block marked file=NAME is written there; sh and python blocks are run. Console blocks hold long fits and
commands that need other things, so their `episweep` lines are only parsed and composed.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from episweep.runner import cli
from episweep.runner.config.compose import compose
from episweep.runner.config.overrides import expand, split_options

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def commands(block):
    return [line for line in block.replace("\\\n", " ").splitlines() if line.strip() and line[0] != "#"]


def run(line):
    words = shlex.split(line, comments=True)
    if words[0] == "episweep" and not {"|", ">", "&&", ";"} & set(words):
        assert cli.main(words[1:]) == 0, line
    else:
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        subprocess.run(line, shell=True, check=True, env=os.environ | {"PATH": path})


def compose_only(line):
    words = shlex.split(line, comments=True)
    if words[0] != "$" or "episweep" not in words[1:3]:
        return
    args = cli.parse(words[words.index("episweep") + 1 :])
    if args.command in ("run", "check", "simulate") and (args.file is None or Path(args.file).is_file()):
        for overrides, _ in expand(
            split_options(args.overrides)[1], getattr(args, "multirun", False), args.config_dirs
        ):
            assert compose(args.file, overrides, args.config_dirs).scenario


@pytest.mark.parametrize(
    "page", [x for x in PAGES if BLOCK.search(x.read_text("utf-8"))], ids=lambda x: x.name
)
def test_examples_work(page):
    names = {}
    for language, file, block in BLOCK.findall(page.read_text("utf-8")):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "sh":
            for line in commands(block):
                run(line)
        elif language == "console":
            for line in commands(block):
                if line.startswith("$"):
                    compose_only(line)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            linked = page.parent / target if target else page
            if not linked.exists() or (anchor and anchor not in anchors(linked)):
                broken.append(f"{page.name}: {target}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
