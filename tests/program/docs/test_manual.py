"""The manual's commands run, and its pages hold together."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from support import CASES, DRIVEN_ROOM, PROGRAM, SOURCE, case, has, run, thermolb

DOCS = SOURCE / "docs"


def test_the_tutorials_commands_run(tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", (DOCS / "tutorial.md").read_text(), re.DOTALL))
    script = re.sub(r"(?m)(--wall-time .*)$", r"\1 || test $? = 4", script)
    (tmp_path / "build").mkdir()
    (tmp_path / "build" / "release").symlink_to(Path(PROGRAM).parent)
    done = subprocess.run(["bash", "-ex", "-c", script], cwd=tmp_path, capture_output=True, text=True, env=os.environ)
    assert done.returncode == 0, done.stderr[-2000:]
    for name in re.findall(r"`(results/[\w/.-]+)`", (DOCS / "tutorial.md").read_text()):
        assert (tmp_path / "results" / "tutorial" / name).exists(), name


def test_the_recipes_cases_are_accepted_and_drawn(tmp_path):
    """Each run takes one step."""
    script = "".join(re.findall(r"```sh\n(.*?)```", (DOCS / "recipes.md").read_text(), re.DOTALL))
    script = re.sub(r"--converge --tolerance \S+", "", re.sub(r"thermolb (run|sweep)", r"\g<0> --steps 1", script))
    (tmp_path / "cases").symlink_to(CASES)
    path = {"PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}
    if not has("rays"):
        script = re.sub(r".*double-glazing.*", "", script)
    done = subprocess.run(
        ["bash", "-e", "-c", script], cwd=tmp_path, capture_output=True, text=True, env=os.environ | path
    )
    assert done.returncode == 0, done.stderr[-2000:]
    assert len(list(tmp_path.glob("results/*/figures"))) == 4


def test_the_gallery_has_every_case():
    named = set(re.findall(r"thermolb run cases/(\S+)", (DOCS / "gallery.md").read_text()))
    assert named == {str(path.relative_to(CASES)) for path in CASES.rglob("*.toml")} - {"validation.toml"}


@pytest.mark.parametrize(
    "page", [SOURCE / "README.md", SOURCE / "CHANGELOG.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]*)#?([^)"]*)', page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            assert anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_column_of_every_table_is_explained(tmp_path):
    means = ("output.mean_fields=true", "run.average_from=0", "output.probes=[[0.2,0.3]]")
    run(tmp_path / "room", *DRIVEN_ROOM, "--steps", 1)
    run(tmp_path / "layer", *case("layer", "domain.cells=[8,8,8]", "flow.rayleigh=1e3", *means), "--steps", 1)
    run(tmp_path / "couette", *case("paper/couette"), "--steps", 1)
    thermolb("bench", "--cells", 16, "--seconds", 0.001, "--device", "cpu", "--csv", tmp_path / "bench.csv")
    manual = set(re.findall(r"`([\w.-]+)`", (DOCS / "tables.md").read_text()))
    for path in tmp_path.rglob("*.csv"):
        assert path.name in manual or path.name == "bench.csv"
        for name in path.read_text().splitlines()[0].split(","):
            general = re.sub(r"^(probe_)\d+\..*", r"\1N.QUANTITY", name)
            general = re.sub(
                r"^(?!probe_)(\w+)\..*?(\.[xyz])?$", lambda m: m[1] + ".NAME" + ".AXIS" * bool(m[2]), general
            )
            assert {general, re.sub(r"_[xyz]$", "_AXIS", general)} & manual, f"{path.name}: {name}"
