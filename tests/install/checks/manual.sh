# shellcheck shell=bash source-path=SCRIPTDIR/..
# The examples in README.md and docs/.
source "$SOURCES/tests/install/common.sh"

LD_LIBRARY_PATH=$LIBRARIES${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} \
    python3 -B "$SOURCES/tests/manual/examples_test.py" "$BUILD"
