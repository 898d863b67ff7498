#!/bin/sh
# build/kappatau on two ranks of this machine, for a tool that takes one program.
here=$(dirname "$0")
exec "$here/mpirun.sh" -n 2 "$here/../../build/kappatau" "$@"
