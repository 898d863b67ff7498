#!/usr/bin/env bash
# check_extra.sh MAJOR FOLDER: installs the package with that CUDA's extra in a virtual environment
# there, and checks that each of NVIDIA's libraries is loaded from it. nvcc must be of that CUDA.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
major=$1 venv=$(realpath -m "$2")
unset CUDSS_ROOT KAPPATAU_CUDA_PLUGIN KAPPATAU_LIBRARY LD_LIBRARY_PATH PYTHONPATH

python3 -m venv "$venv"
"$venv/bin/pip" install --quiet "$here/../..[cuda$major]" -Ccmake.define.KAPPATAU_MUMPS=OFF
files=$("$here/check_plugin.sh" "$major" "$venv/bin/kappatau")
echo "$files"
if grep -v -e "^$venv/" -e /libcuda[.] -e /libnvidia- <<<"$files"; then
    echo "check_extra.sh: those were not loaded from $venv" >&2
    exit 1
fi
