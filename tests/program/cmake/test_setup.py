"""How the build finds nvcc, with scripts that stand in for the toolkits."""

import os
import subprocess

import pytest
from support import SOURCE


def toolkit(folder, version, host=""):
    folder.mkdir()
    (folder / "nvcc").write_text(
        f'#!/bin/sh\ncase "$*" in --version) echo "release {version}, V";; *{host}*) ;;\n'
        '*) echo "error: unsupported GNU version!" >&2; exit 1;; esac\n'
    )
    (folder / "nvcc").chmod(0o755)
    return folder


@pytest.fixture
def find(tmp_path):
    def found(*folders, flags=(), **variables):
        script = tmp_path / "find.cmake"
        script.write_text(
            f'cmake_policy(VERSION 3.22)\ninclude("{SOURCE}/cmake/FindNvcc.cmake")\n'
            f"find_nvcc({' '.join(map(str, folders))})\n"
            'message("${nvcc}|${nvcc_host}|${nvcc_faults}")\n'
        )
        environment = {"PATH": os.environ["PATH"], **variables}
        words = ["cmake", *flags, "-P", script]
        return subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True).stderr.split("|")

    return found


def test_old_nvcc_is_named_and_passed_over(tmp_path, find):
    old, new = toolkit(tmp_path / "old", "11.8"), toolkit(tmp_path / "new", "12.4")
    nvcc, _, faults = find(old)
    assert not nvcc and "is version 11.8" in faults
    assert find(old, new)[0] == f"{new}/nvcc"
    assert "No nvcc was found" in find(tmp_path)[2]


def test_named_compiler_wins(tmp_path, find):
    first, named = toolkit(tmp_path / "first", "13.0"), toolkit(tmp_path / "named", "12.4")
    assert find(first, CUDACXX=f"{named}/nvcc")[0] == f"{named}/nvcc"
    assert find(first, flags=[f"-DCMAKE_CUDA_COMPILER={named}/nvcc"])[0] == f"{named}/nvcc"


def test_rejected_host_compiler_is_replaced_or_explained(tmp_path, find):
    assert find(toolkit(tmp_path / "picky", "12.0", "g++-12"))[1] == "g++-12"
    nvcc, _, faults = find(toolkit(tmp_path / "hopeless", "12.0", "g++-9"))
    assert not nvcc and "unsupported GNU version" in faults and "CMAKE_CUDA_HOST_COMPILER" in faults
