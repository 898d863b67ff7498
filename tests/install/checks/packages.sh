# shellcheck shell=bash source-path=SCRIPTDIR/..
# CPack's tarball and Debian packages.
source "$SOURCES/tests/install/common.sh"

cpack --config "$BUILD/CPackConfig.cmake" -G 'TGZ;DEB' -B "$PWD"
version=$(pkg-config --modversion kappatau)

files_in() { (cd "$1" && find . ! -type d ! -name 'libcudss*' ! -path '*/vendor-completions/*' | sort); }

mkdir tarball
tar -xf kappatau-"$version"-*.tar.gz -C tarball
solves tarball/kappatau-"$version"-*/bin/kappatau
diff <(files_in "$PREFIX") <(files_in tarball/kappatau-"$version"-*)

core=(kappatau_"$version"_*.deb)
prints 'libc6.*libmetis' dpkg-deb --field "${core[0]}" Depends
never_prints "$OPTIONAL_LIBRARIES|-dev" dpkg-deb --field "${core[0]}" Depends Recommends
dpkg-deb --extract "${core[0]}" debian
solves debian/usr/bin/kappatau
never_prints "$OPTIONAL_LIBRARIES" ls debian/usr/bin debian/usr/lib

for plugin in cuda mumps petsc; do
    [[ -e $BUILD/libkappatau_$plugin.so ]] || continue
    prints "kappatau \(= $version\)" dpkg-deb --field kappatau-"$plugin"_*.deb Depends
    dpkg-deb --extract kappatau-"$plugin"_*.deb debian
done
diff <(files_in "$PREFIX") <(files_in debian/usr)
[[ -z $(find tarball debian -name 'libcudss*') ]]
