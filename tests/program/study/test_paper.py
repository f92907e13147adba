"""The command that reproduces Huang, Wu and Adams."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import CASES, PROGRAM, table, thermolb


@pytest.fixture
def small_program(tmp_path):
    """A copy whose list has the same flows on coarser grids, and fewer of the slow ones."""
    folder = tmp_path / "installed"
    shutil.copytree(CASES, folder / "cases")
    (folder / "thermolb-plot").symlink_to(Path(PROGRAM).with_name("thermolb-plot"))
    path = folder / "cases" / "paper" / "reproduction.list"
    text = path.read_text().replace("[4,64]", "[4,12]").replace("0.01,0.02,0.04,0.08,", "").replace("1e-5", "1e-3")
    path.write_text(text.replace("rayleigh = 1e3\n", 'rayleigh = 1e3\nset = ["domain.cells=40"]\n'))
    return shutil.copy(PROGRAM, folder)


def test_one_command_gives_the_table_and_the_figures_and_resumes(tmp_path, small_program):
    def paper(*words):
        words = [small_program, "paper", "--up-to", "1e3", "--device", "cpu", *words]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)

    assert paper("--wall-time", "3").returncode in (1, 4)  # 1 if it had no time for a step
    done = paper("--resume")
    assert done.returncode == 0, done.stdout + done.stderr[-2000:]
    folder = tmp_path / "results" / "paper"
    ours, theirs, benchmark = table(folder / "paper-table.csv")
    assert (theirs["source"], theirs["nusselt_hot"], benchmark["nusselt_hot"]) == (
        "Huang, Wu and Adams",
        "1.1063",
        "1.1077",
    )
    assert float(ours["nusselt_hot"]) == pytest.approx(1.1077, rel=0.02)
    assert len(list((folder / "figures").glob("*.png"))) == 8

    thermolb("plot", folder, "--format", "svg")
    labels = {name: (folder / "figures" / f"{name}-profiles.svg").read_text() for name in ("poiseuille", "couette")}
    assert all(f"<!-- {label} -->" in labels["poiseuille"] for label in ("Ec = 0.1", "Ec = 100", "Pr = 0.1", "Pr = 4"))
    assert all(f"<!-- {label} -->" in labels["couette"] for label in ("Ma_e = 0.01", "Ma_e = 0.15", "Pr = 20"))

    assert "already holds" in paper().stderr
    (folder / "cavity-1e3" / "summary.json").unlink()
    forecast = paper("--resume", "--check").stdout
    assert forecast.count("done") == 8 and re.search(r"cavity-1e3 +about", forecast)

    paper("--overwrite", "--wall-time", "0.01")
    assert (
        not list(folder.glob("cavity-*/*.h5")) + list(folder.glob("couette-*/*/*.h5")) + list(folder.glob("figures/*"))
    )


def test_the_forecast_runs_nothing(tmp_path):
    forecast = thermolb("paper", "--up-to", "1e5", "--check", "--card", "4090", cwd=tmp_path).stdout
    assert "cavity-1e5" in forecast and "cavity-1e6" not in forecast and "by a model" in forecast
    assert "Add --check" in thermolb("paper", "--card", "4090", cwd=tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())
