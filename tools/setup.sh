#!/usr/bin/env bash
# On Debian or Ubuntu: installs what is missing, builds thermolb and runs a first cavity.
# CUDA is built in if its toolkit is there already.
#
#   tools/setup.sh                           all of that
#   tools/setup.sh --packages [PACKAGE]...   only install, with any further packages
set -euo pipefail
cd "$(dirname "$0")/.."

packages=(g++ cmake ninja-build pkg-config libcli11-dev libeigen3-dev libembree-dev libfmt-dev libgmock-dev
  libgtest-dev libhdf5-dev libmuparser-dev libopenmpi-dev libpng-dev libtomlplusplus-dev nlohmann-json3-dev
  openmpi-bin zlib1g-dev python3-dev python3-h5py python3-matplotlib python3-pytest "${@:2}")

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
if ((${#missing[@]} > 0)); then
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi
[[ ${1-} == --packages ]] && exit

cmake --preset release
cmake --build --preset release --target thermolb_installable --parallel "$(nproc)"
build/release/thermolb run cases/cavity.toml --set domain.cells=auto --output results/first-run --resume
echo "The picture is results/first-run/quick-look.png"
cat build/release/cuda-verdict.txt
