# shellcheck shell=bash source-path=SCRIPTDIR/..
# kappatau inside another project, unoptimised and without plug-ins to save time.
source "$SOURCES/tests/install/common.sh"

ln -s "$SOURCES" kappatau
build_project parent -DKAPPATAU_CUDA=OFF -DKAPPATAU_MUMPS=OFF -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
bakes build/bakery
bakes build/bakery_fortran

# The parent's own file is compiled with the header's folder, and no other flag of ours.
prints '^ *"command": "[^ ]+ +-I[^ ]*/kappatau/include +-o ' \
    grep '"command".*/bakery[.]c",' build/compile_commands.json

cmake --install build --prefix "$PWD/installed"
prints '^installed/bin/bakery$' find installed ! -type d
[[ ! -e build/CPackConfig.cmake ]]
