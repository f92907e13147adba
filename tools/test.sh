#!/usr/bin/env bash
# Builds and runs the tests of a CMake preset: release by default, or clang, asan or tsan.
# Tests that need a GPU, MPI or VTK skip without one.
set -euo pipefail
cd "$(dirname "$0")/.."
preset=${1:-release}

[[ -f build/$preset/build.ninja ]] || cmake --preset "$preset"
cmake --build --preset "$preset" --parallel "$(nproc)"
ctest --preset "$preset"
