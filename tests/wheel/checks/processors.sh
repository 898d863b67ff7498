# shellcheck shell=bash source-path=SCRIPTDIR/..
# The command runs on older processors, and takes the widest instructions that each has. QEMU
# refuses an instruction that its processor lacks, and logs the name of each function that runs.
source "$SOURCES/tests/wheel/common.sh"

command -v qemu-x86_64 || skip "it needs qemu-user"
export GOMP_SPINCOUNT=3000 # Without this the command starts itself again, outside QEMU.
write_dense_model
cp "$SOURCES/examples/bakery.mps" .
for compressor in gzip bzip2 xz zstd; do
    $compressor --keep bakery.mps
done

# check_on PROCESSOR MICROKERNEL CLONE: the last is the variant of the KT_HOT functions.
check_on() {
    local file
    solves_dense qemu-x86_64 -cpu "$1" -d in_asm -D trace.txt "$PACKAGE/bin/kappatau"
    sed -n 's/^IN: //p' trace.txt | sort -u >functions.txt
    [[ $(grep -o '^multiply_by_[a-z]*s' functions.txt | sort -u) == "$2" ]]
    [[ $(grep -oE '[.](default|fma)\b' functions.txt | sort -u) == ".$3" ]]
    for file in bakery.mps.*; do
        prints 'Optimal: objective 1010' qemu-x86_64 -cpu "$1" "$PACKAGE/bin/kappatau" solve "$file"
    done
}
check_on Opteron_G1 multiply_by_twos default # It has only SSE2.
check_on SandyBridge multiply_by_twos default # It has AVX, but no FMA.
check_on Haswell multiply_by_fours fma

# QEMU has no AVX-512, so this shows only that the code is there.
objdump --disassemble=multiply_by_eights "$PACKAGE/lib/libkappatau.so" >eights.txt
grep -q 'vfmadd.*zmm' eights.txt
