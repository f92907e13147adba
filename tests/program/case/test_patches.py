"""`stretches` is the older name of `patches`."""

import shutil

import pytest
from support import CASES, SOURCE, assert_fields_as_stored, assert_same_fields, run, table, thermolb

NAMES = ("patches", "stretches")


def tilted_box(folder, name):
    path = folder / f"{name}.toml"
    path.write_text((CASES / "tilted-box.toml").read_text().replace("bottom.stretches", f"bottom.{name}"))
    return [path, "--set", "domain.cells=[32,16]", "--set", "output.history_steps=10"]


def patch_columns(folder):
    return [name for name in table(folder / "history.csv")[0] if name.startswith("heat_flow.bottom.")]


@pytest.mark.parametrize("in_override", NAMES)
def test_both_names_give_the_same_fields_under_their_own_labels(tmp_path, in_override):
    for name in NAMES:
        flux = ("--set", f"walls.bottom.{in_override}.1.heat_flux=60")
        result = run(tmp_path / name, *tilted_box(tmp_path, name), *flux, "--steps", 50)
        assert result["heat_flow"]["bottom"] == pytest.approx(60 * 0.0125)
        assert patch_columns(tmp_path / name) == [f"heat_flow.bottom.{name}.{number}" for number in (1, 2)]
    assert_same_fields(tmp_path / "patches", tmp_path / "stretches")


@pytest.mark.parametrize(("first", "second"), [NAMES, NAMES[::-1]])
def test_checkpoint_resumes_under_the_other_name(tmp_path, first, second):
    run(tmp_path / "straight", *tilted_box(tmp_path, second), "--steps", 50)
    run(tmp_path / "split", *tilted_box(tmp_path, first), "--steps", 20)
    words = [
        "run",
        *tilted_box(tmp_path, second),
        "--steps",
        50,
        "--resume",
        "--device",
        "cpu",
        "--output",
        tmp_path / "split",
    ]
    assert (
        ".1.heat_flux is 60, but it was 40"
        in thermolb(*words, "--set", f"walls.bottom.{second}.1.heat_flux=60", status=2).stderr
    )
    assert "from step 20" in thermolb(*words).stderr
    assert_same_fields(tmp_path / "straight", tmp_path / "split")
    assert table(tmp_path / "split" / "history.csv") == table(tmp_path / "straight" / "history.csv")


def test_checkpoint_of_a_release_resumes_under_the_new_name(tmp_path):
    stored = SOURCE / "tests" / "data" / "format-1-walls"
    folder = shutil.copytree(stored, tmp_path / "old")
    (tmp_path / "new.toml").write_text((stored / "resolved-case.toml").read_text().replace("stretches", "patches"))
    words = ["run", tmp_path / "new.toml", "--steps", 100, "--resume", "--device", "cpu", "--output", folder]
    assert "from step 100" in thermolb(*words).stderr
    assert_fields_as_stored(folder, stored, 1e-10)
