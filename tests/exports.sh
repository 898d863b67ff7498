#!/bin/sh
# exports.sh LIBRARY HEADER: the shared library exports the header's functions and nothing else.
set -eu
exported=$(nm -D --defined-only "$1" | awk '{ print $3 }' | sort)
declared=$(sed -n 's/^KT_API .*[ *]\(kt_[a-z_]*\)(.*/\1/p' "$2" | sort)
[ -n "$declared" ] && [ "$exported" = "$declared" ] && exit 0
echo "in only one of the two:"
printf '%s\n%s\n' "$exported" "$declared" | sort | uniq -u
exit 1
