#!/usr/bin/env bash
# Packs a build, unpacks the archive elsewhere, and uses it there as a newcomer would. With --fetch, it also builds the
# example through FetchContent from this repository's main branch, which compiles the library once more.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cpack --config "$source/build/release/CPackConfig.cmake" -G TGZ -B packed
mkdir installed
tar -xzf packed/thermolb-*.tar.gz -C installed --strip-components 1
PATH=$scratch/installed/bin:$PATH

thermolb --version
thermolb init mine | grep "$scratch/installed"
thermolb run mine.toml --set domain.cells=32
thermolb plot results/mine
thermolb validate --only Sound

try_example() {
  cmake -S "$source/examples/cavity" -B "$1" -G Ninja "${@:2}"
  cmake --build "$1" --target cavity --parallel "$(nproc)"
  "$1/cavity"
}
try_example found -DCMAKE_PREFIX_PATH="$scratch/installed"
if [[ ${1-} == --fetch ]]; then
  try_example fetched -DTHERMOLB_GIT_URL="file://$source" -DCMAKE_CUDA_ARCHITECTURES=89
fi
