# shellcheck shell=bash source-path=SCRIPTDIR/..
# The man page, and completion in bash, zsh and fish.
source "$SOURCES/tests/install/common.sh"

page=$PREFIX/share/man/man1/kappatau.1
groff -man -ww -z "$page" 2>warnings.txt
diff /dev/null warnings.txt
groff -man -Tascii -P-cbou "$page" >page.txt
for flag in $(kappatau --help | grep -o -- '--[a-z-]*' | sort -u); do
    grep -qw -- "$flag" page.txt
done

# What each shell offers for the last of the words after `kappatau`.
bash_offers() (
    # shellcheck source=/dev/null
    source "$PREFIX/share/bash-completion/completions/kappatau"
    COMP_WORDS=(kappatau "$@")
    COMP_CWORD=$#
    _kappatau kappatau "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
)
fish_offers() {
    HOME=$PWD fish --no-config -c "source $PREFIX/share/fish/vendor_completions.d/kappatau.fish
        complete --do-complete 'kappatau $*'" | cut -f 1
}
zsh_offers() {
    timeout 60 zsh -f "$SOURCES/tests/install/complete.zsh" "$PREFIX/share/zsh/site-functions" "kappatau $*"
}

for shell in bash fish zsh; do
    prints '^verify$' "${shell}_offers" ver
    prints '^--time-limit$' "${shell}_offers" solve --time
    prints '^--grace$' "${shell}_offers" bench --gr
    prints '^long-step$' "${shell}_offers" solve a.mps --method lon
    prints '^mps$' "${shell}_offers" convert a b --format m
    never_prints grace "${shell}_offers" solve --gr
done
prints '^long-step$' bash_offers solve --method = lon
