# shellcheck shell=bash source-path=SCRIPTDIR/..
# Each bundled library has its licence, and the build refuses one that has none.
source "$SOURCES/tests/wheel/common.sh"

python3 -m zipfile --extract "$WHEEL" wheel
texts=$(echo wheel/*.dist-info/licenses/bundled)
for library in wheel/kappatau.libs/*; do
    name=${library##*/lib}
    prints . find "$texts/${name%%-*}" -type f -size +500c
done
grep -q 'GCC RUNTIME LIBRARY EXCEPTION' "$texts"/gomp/*
grep -q '^License-File: bundled/gomp/GPL-3.0.txt' wheel/*.dist-info/METADATA
never_prints . find wheel -iregex '.*/[^/]*\(mpi\|mumps\|petsc\|fortran\|quadmath\|libcu\)[^/]*[.]so.*'

# refuses PATTERN: no prefix is given, so no package has a text.
refuses() {
    if python3 "$SOURCES/packaging/wheel/add_licences.py" wheel 2>refusal.txt; then return 1; fi
    prints "$1" cat refusal.txt
}
refuses 'no licence text for libamd'
touch wheel/kappatau.libs/libabc-0123abcd.so.1
refuses 'holds libabc, whose licence is not in'
