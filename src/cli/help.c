/* kappatau --help */
#include "cli/cli.h"

#include <string.h>

enum { FLAG_WIDTH = 26 };

static void print_option(FILE *stream, const kt_option_info *option)
{
    char flag[128];
    (void)snprintf(flag, sizeof flag, "--%s %s", option->name, option->values);
    for (char *c = strchr(flag, '_'); c; c = strchr(c, '_')) *c = '-';
    if (strlen(flag) >= FLAG_WIDTH) {
        (void)fprintf(stream, "  %s\n", flag);
        flag[0] = '\0';
    }
    (void)fprintf(stream, "  %-*s%s [%s]\n", FLAG_WIDTH, flag, option->help,
                  *option->default_value ? option->default_value : "none");
}

bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static const char COMMANDS[] =
    "Usage: kappatau solve MODEL [options]\n"
    "       kappatau convert IN OUT [--format mps|lp]\n"
    "       kappatau verify MODEL SOLUTION [--tolerance T] [--quiet]\n"
    "       kappatau iis MODEL OUT [--format mps|lp] [--total-time] [--quiet] [options]\n"
    "       kappatau bench FOLDER [options]\n"
    "       kappatau doctor [options]\n"
    "       kappatau STUB -AMPL [OPTION=VALUE...]\n"
    "       kappatau --help | --version\n"
    "\n"
    "solve solves the linear program in MODEL, and checks a certificate of its status.\n"
    "convert writes the model IN as OUT, whose suffixes choose format and compression.\n"
    "verify checks a solution, ours or a .sol file of HiGHS, Gurobi or AMPL, within T [1e-6].\n"
    "iis writes as OUT an irreducible infeasible subsystem of MODEL: bounds that conflict,\n"
    "but not without any one of them. Stopped early, it writes what is left so far.\n"
    "bench solves each model in FOLDER in a process of its own, checks the expected\n"
    "results, and writes a CSV file. Run again, it resumes.\n"
    "doctor lists the GPUs and their libraries, and checks each against the CPU.\n"
    "\n"
    "-AMPL solves STUB.nl and writes STUB.sol, for AMPL, JuMP and Pyomo. It takes the\n"
    "options of solve, as in time_limit=60, also from the variable kappatau_options.\n"
    "\n"
    "A model is MPS (fixed or free), CPLEX LP or linear .nl. A solve relaxes integer\n"
    "columns, and says so. Files may be compressed: .gz, .bz2, .xz or .zst. For MODEL, IN\n"
    "or SOLUTION, - is standard input; for OUT, --solution, --trace or --report, it is\n"
    "standard output.\n"
    "\n"
    "Options of solve:\n"
    "  --json FILE               write the solution: status, values, duals or rays\n"
    "  --solution FILE           write it as .json, .csv or .sol (HiGHS's), by the suffix\n"
    "  --solution-format json|csv|highs|gurobi\n"
    "                            whatever the suffix\n"
    "  --start SOLUTION          warm start from a solution, or part of one, matched by name\n"
    "  --basis FILE              write an optimal basis as .bas (MPS) or .basis (HiGHS's)\n"
    "  --start-basis FILE        start the simplex from a basis in either format\n"
    "  --trace FILE              write mu, sigma, step and more for each iteration, as CSV\n"
    "  --report FILE             write one HTML page: verdict, matrix, ranges, convergence\n"
    "  --total-time              make --time-limit count reading and writing too\n"
    "  --quiet                   print only warnings and errors\n"
    "\n"
    "Options of bench:\n"
    "  --csv FILE                the results [FOLDER's name + .bench.csv]\n"
    "  --expected FILE           the expected results [FOLDER/expected.tsv]\n"
    "  --fresh                   discard the earlier results, and start again\n"
    "  --grace SECONDS           kill a model this long after its time limit [10]\n"
    "  --peer COMMAND            run this shell command in place of kappatau, on the model $1\n"
    "\n"
    "Options of all that solve, with their defaults:\n";

void print_help(FILE *stream)
{
    (void)fputs(COMMANDS, stream);
    for (int k = 0; kt_option_at(k); k++) print_option(stream, kt_option_at(k));
    (void)fputs(
        "\n"
        "Options of doctor:\n"
        "  --benchmark               time each engine and KKT solver on large models, for some\n"
        "                            minutes, and write a report; the other options need this one\n"
        "  --report FILE             the report, in Markdown [kappatau-benchmark.md]\n"
        "  --scale S                 multiply the models' rows and columns by S, up to 100 [1]\n"
        "  --time-limit SECONDS      for each run [20]\n"
        "  --threads N               as for solve [0]\n"
        "  --device N                the GPU to measure [0]\n"
        "\n"
        "Ctrl-C stops the solve and keeps the best point so far. Again, 2 s later, it quits.\n"
        "SIGTERM, SIGHUP, SIGUSR1 and SIGXCPU stop it too, and never cut the writing short.\n"
        "\n"
        "Exit status:\n"
        "  0  a certified status: optimal, infeasible or unbounded; with --mu, also central,\n"
        "     no_interior or no_dual_interior\n"
        "  1  stopped early: at a limit, a stall or a signal; for bench, any model\n"
        "     that is wrong, unsolved or missing; for verify, an uncertified solution;\n"
        "     for iis, a subsystem that is not proved irreducible\n"
        "  2  bad input or usage\n"
        "  3  out of memory or threads, or a GPU, MPI or plug-in that is missing or has failed;\n"
        "     for solve, also a model that needs more than --memory-limit\n"
        "\n"
        "Example: kappatau solve model.mps.gz --time-limit 60 --json solution.json\n"
        "         mpirun -n 4 kappatau solve model.mps.gz --backend petsc --checkpoint state\n",
        stream);
}

exit_status show_help(void)
{
    print_help(stdout);
    return EXIT_DONE;
}
