"""The commands sweep, validate and bench."""

import json

import pytest
from support import (
    CASES,
    SMALL,
    table,
    thermolb,
)


def test_sweep_goes_past_a_failed_point_and_resumes(tmp_path):
    words = ["sweep", *SMALL, "--vary", "domain.cells=[16,16],[20,16]", "--device", "cpu", "--output", tmp_path]
    thermolb(*words, "--vary", "flow.rayleigh=1e3,-1", status=1)
    first = table(tmp_path / "sweep.csv")
    assert [row["status"] for row in first] == ["steady", "refused"] * 2 and "at least 0" in first[1]["message"]
    assert "already holds" in thermolb(*words, status=2).stderr
    thermolb(*words, "--vary", "flow.rayleigh=1e3,1e4", "--resume")
    second = table(tmp_path / "sweep.csv")
    assert second[0].items() <= first[0].items()
    assert float(second[1]["nusselt.mean"]) == pytest.approx(2.218, rel=0.05)


def test_validate_fails_on_a_miss(tmp_path):
    text = f'[[benchmark]]\nname = "a"\ntier = "quick"\ncase = "{CASES}/conduction-source.toml"\n'
    text += 'checks = [{ label = "W/m", quantity = "heat_flow.left", reference = VALUE, tolerance = 1e-4 }]'
    for value, status in (("-0.625", 0), ("-0.63", 1)):  # half of the source leaves through each wall
        (tmp_path / "list.toml").write_text(text.replace("VALUE", value))
        result = thermolb("validate", "--list", tmp_path / "list.toml", "--device", "cpu", status=status)
        assert ("MISS" in result.stdout) == bool(status)


def test_bench_records_each_point(tmp_path):
    words = ["--cells", "32,48", "--scheme", "low-mach,paper", "--precision", "single", "--device", "cpu"]
    thermolb("bench", *words, "--seconds", 0.001, "--json", "b.json", "--csv", "b.csv", cwd=tmp_path)
    records = json.loads((tmp_path / "b.json").read_text())["records"]
    assert len(records) == len(table(tmp_path / "b.csv")) == 4
    for record in records:
        assert record["gb_per_s"] == pytest.approx(record["mlups"] * (0.144 if record["scheme"] == "paper" else 0.072))
        assert record["mlups_min"] <= record["mlups"] <= record["mlups_max"] and record["compiler"]
    thermolb("plot", "b.json", "b.csv", cwd=tmp_path)
    assert (tmp_path / "figures" / "bench.png").exists()
