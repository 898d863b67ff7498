#!/usr/bin/env bash
# check_plugin.sh MAJOR COMMAND: the plug-in that this kappatau command finds is for that CUDA, has
# cuDSS with its threading layer, and where there is no driver says so. Prints the files it loads.
set -euo pipefail
major=$1 kappatau=$2
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "check_plugin.sh: line $LINENO failed" >&2; tail -n 40 "$work"/*.txt >&2' ERR

LD_DEBUG=libs LD_DEBUG_OUTPUT=$work/linker "$kappatau" doctor >"$work/doctor.txt"
grep -q "^Runtime  *CUDA ${major}[.]" "$work/doctor.txt"
grep -q '^cuDSS  *[0-9]' "$work/doctor.txt"
sed -n 's/.*calling init: \(.*lib\(cu\|nv\)[^/]*\)$/\1/p' "$work"/linker.* | sort -u >"$work/files.txt"
cudss=$(grep '/libcudss[.]so' "$work/files.txt")
test -f "${cudss/%libcudss.so.?/}libcudss_mtlayer_gomp.so.${cudss##*.}"

if ! grep -q '^Driver' "$work/doctor.txt"; then
    status=0
    "$kappatau" solve "$root/examples/bakery.mps" --backend cuda --quiet 2>"$work/refusal.txt" || status=$?
    grep -q "no NVIDIA driver .* CUDA $major" "$work/refusal.txt"
    ((status == 3))
fi
cat "$work/files.txt"
