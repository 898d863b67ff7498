#!/bin/sh
# device_formulas.sh ROOT: nvcc compiles every element formula into a kernel. Skips without nvcc.
set -eu
command -v nvcc >/dev/null || exit 77
nvcc -Werror all-warnings -I "$1/include" -I "$1/kernels" -cubin -o device_formulas.cubin \
    "$1/tests/device_formulas.cu"
