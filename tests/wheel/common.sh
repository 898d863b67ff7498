# shellcheck shell=bash source-path=SCRIPTDIR
# What the wheel's checks share, beside the helpers of the install checks.
# shellcheck source=../install/common.sh
source "$SOURCES/tests/install/common.sh"

skip() {
    echo "cannot run: $*"
    exit 77
}

# Writes dense.lp, whose factor has supernodes wide enough for the microkernel. A is symmetric and
# b = c = A 1, so x = y = 1 is optimal, and the optimum is the sum of A's entries.
write_dense_model() {
    python3 - <<'PYTHON'
n = range(80)
rows = [[1 + (i * j + i + j) % 7 + 500 * (i == j) for j in n] for i in n]
terms = lambda values: " + ".join(f"{value} x{j}" for j, value in enumerate(values))
with open("dense.lp", "w") as file:
    print("Minimize", terms(map(sum, rows)), "Subject To", sep="\n", file=file)
    print(*(f"{terms(row)} >= {sum(row)}" for row in rows), "End", sep="\n", file=file)
with open("optimum.txt", "w") as file:
    print(sum(map(sum, rows)), file=file)
PYTHON
}

# solves_dense COMMAND...: crossover makes the printed objective exact.
solves_dense() {
    prints "Optimal: objective $(<optimum.txt), at a vertex" "$@" solve dense.lp --method hsd --crossover on \
        --presolve off --ordering metis --threads 2
}
