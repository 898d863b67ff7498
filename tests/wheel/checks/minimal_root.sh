# shellcheck shell=bash source-path=SCRIPTDIR/..
# Python and the command, in a Debian that has only its essential packages and python3.
source "$SOURCES/tests/wheel/common.sh"

chroot / true || skip "this user has no right to chroot; try it as root"
command -v debootstrap apt-get || skip "it needs debootstrap and apt"
suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# shellcheck disable=SC2016 # apt expands this field.
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Created-By: Packages' "Release: $suite" \
    'Component: main' 'Origin: '"$(sed -n 's/^NAME="\([A-Za-z]*\).*/\1/p' /etc/os-release)" | sed -n 1p)
[[ $mirror ]] || skip "apt knows no mirror of $suite; run apt-get update"
debootstrap --variant=minbase --include=python3 "$suite" root "$mirror"

inside() { env -i PATH=/usr/local/bin:/usr/bin:/bin "$(command -v chroot)" root "$@"; }

never_prints . find root/usr/bin -regex '.*/\(cc\|gcc.*\|clang.*\|as\|ld\|cmake\)'
never_prints . find root -regex '.*/lib\(amd\|suitesparseconfig\|metis\|gomp\|omp\)[.]so.*'

# pip runs from its own wheel, so the root needs no further package and no network.
version=$(inside python3 -c 'import sysconfig; print(sysconfig.get_python_version())')
pip download --quiet --only-binary :all: --python-version "$version" --dest root/wheels pip "$WHEEL"
inside python3 "/wheels/$(basename root/wheels/pip-*.whl)/pip" install --quiet --no-compile \
    --break-system-packages --no-index --find-links /wheels kappatau

cp "$SOURCES/examples/bakery.mps" root
for compressor in gzip bzip2 xz zstd; do
    $compressor --keep root/bakery.mps
done
for suffix in '' .gz .bz2 .xz .zst; do
    prints 'Optimal: objective 1010' inside kappatau solve "bakery.mps$suffix"
done
write_dense_model
cp dense.lp root
solves_dense inside kappatau
prints 'All [0-9]+ checks passed' inside kappatau doctor

prints '^optimal 1010.0 -18.0$' inside python3 -c '
import kappatau
solution = kappatau.Model.read("bakery.mps.zst").solve()
result = kappatau.linprog([-3, -2], A_ub=[[1, 1], [2, 1]], b_ub=[8, 10])
print(solution.status, round(solution.objective, 4), round(result.fun, 4))'

# dpkg needs the compression libraries, so the root has them. Only glibc may come from there.
package=$(inside python3 -c 'import kappatau; print(*kappatau.__path__)')
for file in bin/kappatau lib/libkappatau.so; do
    inside env LD_ORIGIN_PATH="$package/bin" ldd "$package/$file" >loaded.txt
    prints 'kappatau[.]libs/libmetis' cat loaded.txt
    never_prints . sed -E '/kappatau[.]libs|linux-vdso|ld-linux|lib(c|m|dl|pthread|rt)[.]so/d' loaded.txt
done
