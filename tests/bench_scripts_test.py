"""The scripts in bench/, run as a user runs them. The argument is the kappatau command."""

import csv
import gzip
import os
import shutil
import subprocess
import sys
import unittest
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

BENCH = Path(__file__).resolve().parent.parent / "bench"
POLYGON = BENCH.parent / "examples" / "polygon.lp"
BAKERY = POLYGON.with_name("bakery.mps")
KINDS = ["flow", "dispatch", "stochastic", "regression", "control", "pagerank"]

# The shifted means are sqrt(1.01 * 4) - 1 = 1.01 and sqrt(4 * 4) - 1 = 3, and for memory 3 and 7.
COLUMNS = """\
model      kappatau     MB      hipo     MB  our wall
a|b.mps       0.00       1     3.00!      7      0.10
slow.mps      3.00       7     3.00       7      3.10
kappatau  solved 2/2, mean 1.000 s, whole process 1.100 s, 3 MB
"""
CSV = """\
solver,model,solved,seconds,peak_memory,later
hipo,'=lost.mps,True,0.5,2097152,
kappatau,'=lost.mps,True,2,1048576,
"""
# Format 1 of `kappatau bench`, from a version of the solver that is not this one.
RESULTS = """\
name,file_bytes,rows,columns,nonzeros,status,objective,expected_status,expected_objective,verdict,\
iterations,seconds,wall_seconds,peak_memory,primal_error,dual_error,gap_error,ray_error,backend,\
kkt,message,options,version,kappatau_bench
'=a.mps,9,4,3,11,optimal,7,optimal,7,correct,4,1,1.5,3000000,0,0,7.7e-11,,cpu,ldl,,,0.0.1,1
bad.mps,9,,,,error,,error,,correct,,,0.1,2000000,,,,,,,"no, not MPS",,0.0.1,1
hang.mps,9,4,3,11,killed,,,,failed,,,7,8000000,,,,,,,still solving,,0.0.1,1
"""
# Two routes, one of them reversible, lead from an uptake to growth.
NETWORK = """\
Maximize
 obj: growth
Subject To
 a: uptake - first - second = 0
 b: first + second - growth = 0
Bounds
 uptake <= 10
 -5 <= second <= 8
End
"""


def run(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)


def script(name: str, *words: object) -> subprocess.CompletedProcess[str]:
    return run(sys.executable, "-B", BENCH / name, *words)


needs_library = unittest.skipIf(
    "SANITIZED" in os.environ or not find_spec("scipy"),
    "the Python package needs SciPy, and a library that was built without ASan",
)
needs_matplotlib = unittest.skipUnless(find_spec("matplotlib"), "needs Matplotlib")
needs_highs = unittest.skipUnless(find_spec("highspy"), "needs highspy")


class Scripts(unittest.TestCase):
    def setUp(self) -> None:
        scratch = TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def generate(self, kind: str, name: str, seed: int) -> bytes:
        path = self.folder / name
        outcome = script("generate.py", kind, "--size", "3e3", "--seed", seed, "-o", path)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertAlmostEqual(int(outcome.stdout.split()[-2]), 3000, delta=600)
        return path.read_bytes()

    def report(self, results: str, *words: object) -> subprocess.CompletedProcess[str]:
        (self.folder / "results").write_text(results)
        return script("report.py", self.folder / "results", *words)

    def test_each_kind_repeats_by_its_seed_and_has_an_optimum(self) -> None:
        for kind in KINDS:
            with self.subTest(kind):
                packed = self.generate(kind, f"{kind}.mps.gz", seed=1)
                self.assertEqual(packed, self.generate(kind, "again.gz", seed=1))
                self.assertNotEqual(gzip.decompress(packed), self.generate(kind, f"{kind}.mps", 2))
        outcome = run(KAPPATAU, "bench", self.folder, "--csv", self.folder / "out.csv")
        self.assertEqual(outcome.stdout.count(" optimal "), 2 * len(KINDS), outcome.stdout)

    def test_the_report_marks_misses_and_gives_shifted_means(self) -> None:
        text = self.report(COLUMNS).stdout
        self.assertIn("| kappatau | 2 of 2 | 1.010 | 1.00 | 3 |", text)
        self.assertIn("| HiPO | 1 of 2 | 3.000 | 2.97 | 7 |", text)
        self.assertIn(r"| a\|b | **0.00** | 3.00 miss |  | 1 | 7 |", text)
        self.assertIn("loses on 0 of 2", text)

    def test_the_reports_headers_are_those_of_the_benchmarks_page(self) -> None:
        text = self.report("model kappatau MB hipo MB ipx MB\na 1 1 2 1 3 1\n").stdout
        headers = [line for line in text.splitlines() if line.startswith(("| solver", "| model"))]
        page = (BENCH.parent / "docs" / "benchmarks.md").read_text().splitlines()
        self.assertEqual([header in page for header in headers], [True, True], headers)

    def test_the_report_drops_a_models_suffixes_unless_they_tell_two_apart(self) -> None:
        files = ["ex9.mps.gz", "v1.2.LP.Zstd", "a.mps.txt", "twin.lp", "twin.mps.xz"]
        text = self.report("model kappatau MB\n" + "".join(f"{f} 1 1\n" for f in files)).stdout
        names = [line.split()[1] for line in text.splitlines() if "**1.00**" in line]
        self.assertEqual(names, ["ex9", "v1.2", "a.mps.txt", "twin.lp", "twin.mps.xz"])

    @needs_matplotlib
    def test_the_profile_shows_each_solvers_share_and_repeats_its_bytes(self) -> None:
        plot = self.folder / "out.svg"
        self.report(COLUMNS, "--plot", plot)
        self.assertIn("HiPO", self.drawn_words())
        self.report(COLUMNS.replace("hipo", "_$a$"), "--plot", plot)
        self.assertIn("_$a$", self.drawn_words())
        first = plot.read_bytes()
        self.report(COLUMNS.replace("hipo", "_$a$"), "--plot", plot)
        self.assertEqual(plot.read_bytes(), first)
        # The grid has a line for each 20%. We solve all the models at once, and the peer half.
        grid = [heights[0] for heights in self.heights("#dddddd") if len(set(heights)) == 1]
        self.assertEqual(set(self.heights("#0072b2")[0]), {grid[-1]})
        for height in self.heights("#d55e00")[0]:
            self.assertAlmostEqual(height, (grid[0] + grid[-1]) / 2, delta=0.11)

    def test_without_matplotlib_only_the_plot_is_refused(self) -> None:
        (self.folder / "results").write_text(COLUMNS)
        words = [sys.executable, "-B", "-S", "-E", BENCH / "report.py", self.folder / "results"]
        self.assertEqual(run(*words).returncode, 0)
        outcome = run(*words, "--plot", self.folder / "out.svg")
        self.assertEqual(outcome.returncode, 2)
        self.assertIn("needs Matplotlib", outcome.stderr)

    def test_the_report_reads_csv_by_column_name_and_marks_losses(self) -> None:
        self.assertIn("| =lost | 2.00 | **0.50** | HiPO | 1 | 2 |", self.report(CSV).stdout)

    def test_the_report_reads_the_results_files_of_any_version(self) -> None:
        text = self.report(RESULTS).stdout
        self.assertIn("| kappatau | 1 of 2 | 3.000 | 1.00 | 5 |", text)
        self.assertIn("| =a | **1.00** |  | 3 |", text)
        self.assertIn("| hang | 7.00 miss |  | 8 |", text)
        (self.folder / "old.csv").write_text(RESULTS.replace(",4,1,1.5,", ",4,7,7.5,"))
        text = self.report(RESULTS, f"old={self.folder / 'old.csv'}").stdout
        self.assertIn("| old | 1 of 2 | 7.000 | 2.33 | 5 |", text)

    def test_the_report_gives_notice_of_a_file_that_mixes_versions(self) -> None:
        single, mixed = self.report(RESULTS), self.report(RESULTS.replace("0.0.1", "0.0.2", 1))
        self.assertEqual(single.stderr, "")
        self.assertIn("results: the results mix versions '0.0.1', '0.0.2'", mixed.stderr)
        self.assertEqual(mixed.stdout, single.stdout)

    def suite(self, expected: str) -> Path:
        """The optimum of both models is -1, and the second has more nonzeros."""
        folder = self.folder / "suite"
        (folder / "folder.mps").mkdir(parents=True, exist_ok=True)
        for name, more in (("=one $x.mps", ""), ("two.mps", " y c 1 r 1\n")):
            rows, rhs = "NAME a FREE\nROWS\n N c\n L r\n", "RHS\n b r 1\nENDATA\n"
            (folder / name).write_text(f"{rows}COLUMNS\n x c -1 r 1\n{more}{rhs}")
        (folder / "bad.lp").write_text("nonsense")
        (folder / "expected.tsv").write_text(f"file\tstatus\tobjective\nbad.lp\terror\n{expected}")
        return folder

    def check_comparison(self, peer: str) -> None:
        suite, out = self.suite("two.mps\toptimal\t-1.00001\n"), self.folder / "race.csv"
        words = [suite, "--csv", out, "--peers", peer, "--kappatau", KAPPATAU]
        self.assertIn("miss: optimal at -", script("compare.py", *words).stdout)
        rows = [row[:3] for row in csv.reader(out.read_text().splitlines())]
        models = (("'=one $x.mps", "True"), ("two.mps", "False"))
        runs = [[name, solver, solved] for name, solved in models for solver in ("kappatau", peer)]
        self.assertEqual(rows[1:], runs)
        self.assertIn(f"| {peer.upper()} | 1 of 2 |", script("report.py", out).stdout)
        self.assertIn("race.csv exists", script("compare.py", *words).stderr)

    @needs_highs
    def test_highs_is_checked_as_we_are(self) -> None:
        self.check_comparison("ipx")

    @unittest.skipUnless(shutil.which("clp"), "needs the clp command")
    def test_clp_is_checked_as_we_are(self) -> None:
        self.check_comparison("clp")

    def prepare(self, *words: object) -> subprocess.CompletedProcess[str]:
        return script("prepare.py", *words, "-o", self.folder / "new", "--kappatau", KAPPATAU)

    def prepared_rows(self) -> list[str]:
        return (self.folder / "new" / "expected.tsv").read_text().splitlines()[1:]

    def test_a_suite_of_the_small_models_keeps_their_expected_results(self) -> None:
        suite = self.suite("=one $x.mps\toptimal|unbounded\t-1\ntwo.mps\toptimal\t-1\n")
        self.assertIn("no model is left", self.prepare(suite, "--max-nonzeros=0").stderr)
        self.prepare(suite, POLYGON.parent, "--max-nonzeros=1")
        self.assertEqual(self.prepared_rows(), ["suite-=one $x.mps\toptimal|unbounded\t-1"])
        outcome = run(KAPPATAU, "bench", self.folder / "new", "--csv", self.folder / "out.csv")
        self.assertIn("1 solved (0 with no expected result), 0 wrong, 0 failed", outcome.stdout)
        self.assertIn("new exists", self.prepare(suite).stderr)

    @needs_highs
    def test_highs_finds_the_results_that_are_not_given(self) -> None:
        self.prepare(self.suite("two.mps\tinfeasible\n"), "--highs")
        rows = ["=one $x.mps\toptimal\t-1", "two.mps\tinfeasible\t"]
        self.assertEqual(self.prepared_rows(), rows)

    def test_a_bad_suite_is_refused_by_the_rules_of_the_command(self) -> None:
        for expected, cause in (
            ("bad.lp\terror\n", "expected.tsv:3: 'bad.lp' is listed twice"),
            ("two.mps\toptimal\tnan\n", "expected.tsv:3: objective is 'nan'"),
            ("gone.mps\toptimal\n", "gone.mps: there is no such file"),
        ):
            outcome = self.prepare(self.suite(expected))
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def test_the_report_refuses_bad_results(self) -> None:
        for results, cause in (
            ("", "no results"),
            (RESULTS.replace("0.0.1,1", "9.0.0,2"), "results:2: not a row of results: its format"),
            (CSV.replace("0.5", "soon"), "results:2: "),
            (CSV + "hipo,alone.mps,True,1,1,\n", "alone.mps has no run by kappatau"),
        ):
            outcome = self.report(results)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def test_our_quick_miss_counts_as_the_slowest_time(self) -> None:
        text = self.report("model kappatau MB hipo MB clp MB\na 0.10! 1 2.00 1 8.00 1\n").stdout
        self.assertIn("| kappatau | 0 of 1 | 8.000 | 1.00 |", text)
        self.assertIn("| HiPO | 1 of 1 | 2.000 | 0.25 |", text)

    def test_a_plain_table_takes_any_number_and_its_megabytes_are_converted(self) -> None:
        text = self.report("model kappatau MB hipo MB\na 2 100.5 1e1! 1e3\n").stdout
        self.assertIn("| a | **2.00** | 10.00 miss |  | 105 | 1049 |", text)

    def test_bad_arguments_are_refused(self) -> None:
        command = f"--kappatau={KAPPATAU}"
        for outcome, cause in (
            (script("scaling.py", "--shrink=1e6", command), "makes flow too small"),
            (
                script("generate.py", "flow", "--size=100", "--seed=-1", "-o", self.folder / "a"),
                "--seed must not be negative",
            ),
        ):
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def draw(self, *words: object) -> subprocess.CompletedProcess[str]:
        library = Path(KAPPATAU).with_name("libkappatau.so")
        return script("paths.py", *words, "--library", library, "-o", self.folder / "out.svg")

    def drawn_words(self) -> list[str | None]:
        return [part.text for part in ElementTree.parse(self.folder / "out.svg").iter()]

    def heights(self, colour: str) -> list[list[float]]:
        """Lists the y of each point, for each drawn path of that colour."""
        parts = ElementTree.parse(self.folder / "out.svg").iter()
        paths = [part.get("d", "") for part in parts if colour in part.get("style", "")]
        return [[float(y) for y in path.split()[2::3]] for path in paths]

    @needs_matplotlib
    def test_traces_are_drawn_with_their_names_as_text(self) -> None:
        traces = {"hsd": self.folder / "_<a&b>$x$.csv", "short-step": self.folder / "short.csv"}
        for method, trace in traces.items():
            run(KAPPATAU, "solve", POLYGON, "--method", method, "--trace", trace)
        self.assertEqual(self.draw(traces["hsd"]).returncode, 0)
        self.assertIn("dual_residual", self.drawn_words())
        self.assertEqual(self.draw(*traces.values()).returncode, 0)
        self.assertLessEqual({"_<a&b>$x$", "short", "100"}, set(self.drawn_words()))

    def test_a_trace_shares_standard_output_with_its_other_writers(self) -> None:
        words = [KAPPATAU, "solve", str(POLYGON), "--trace", "-"]
        with (self.folder / "both").open("w") as both:
            subprocess.run(words, stdout=both, stderr=both, check=True)
        self.assertRegex((self.folder / "both").read_text(), "(?s)^iteration,.*\\n0,hsd,.*Optimal")

    @needs_matplotlib
    def test_a_bad_trace_is_refused_by_its_line(self) -> None:
        trace = self.folder / "trace.csv"
        header = "iteration,mu,primal_residual,dual_residual\n"
        for text, cause in [
            (header + "0,1,1,1\n1,x,1,1\n", "trace.csv:3: not a record"),
            (header + "0,1\n", "trace.csv:2: not a record"),
            ("iteration\n0\n", "needs the column 'mu'"),
            (header, "holds no iteration"),
        ]:
            trace.write_text(text)
            self.assertIn(cause, self.draw(trace).stderr)
        self.assertFalse((self.folder / "out.svg").exists())

    @needs_library
    @needs_matplotlib
    def test_the_polygon_has_the_models_corners_and_its_central_path(self) -> None:
        self.assertEqual(self.draw("--polygon", POLYGON).returncode, 0)
        self.assertLessEqual({"central path", "long-step", "x", "y"}, set(self.drawn_words()))
        self.assertEqual([len(corners) for corners in self.heights("#f1f1f1")], [8])
        far = self.folder / "far.lp"
        far.write_text("min\n x + y\nst\n 1e6 <= x <= 1000002\n 1e6 <= y <= 1000002\nend\n")
        self.assertEqual(self.draw("--polygon", far).returncode, 0)
        self.assertLessEqual({"+1e6", "1.0", "central path"}, set(self.drawn_words()))
        self.assertIn("2 columns, not 3", self.draw("--polygon", BAKERY).stderr)

    @needs_library
    def test_warm_solves_are_counted_beside_cold_ones(self) -> None:
        self.generate("dispatch", "dispatch.mps", seed=1)
        outcome = script("warm.py", self.folder, "--kappatau", KAPPATAU)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertRegex(outcome.stdout, r"\| both \| 2 \| 0 \| [0-9.]+ \| \d\d?% \| \d\d?% \|")

    @needs_highs
    def test_highs_checks_each_iis_and_notices_a_needless_member(self) -> None:
        model = self.folder / "twice.lp"
        model.write_text("min\nst\n a: x >= 2\n b: x >= 3\nbounds\n -inf <= x <= 1\nend\n")
        done = script("iis.py", self.folder, BAKERY, "--kappatau", KAPPATAU)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"irreducible \| 1 \| 2 \|.* infeasible \| 2 \| 0 \| 0 \|")
        self.assertIn("| bakery.mps | feasible |", done.stdout)
        copier = self.folder / "copier"
        copier.write_text(
            f'#!/bin/sh\n"{KAPPATAU}" convert "$2" "$5"\necho "Work 1 solve in 0 seconds"\n'
        )
        copier.chmod(0o755)
        done = script("iis.py", model, "--kappatau", copier)
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn("| infeasible | 1 | 2 | 0 |", done.stdout)

    @needs_library
    @needs_highs
    def test_loops_of_re_solves_agree_with_highs(self) -> None:
        network = self.folder / "network.lp"
        network.write_text(NETWORK)
        library = Path(KAPPATAU).with_name("libkappatau.so")
        words = network, "--orders=8", "--plants=5", "--library", library
        done = script("resolve.py", *words)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(
            done.stdout, r"\| network.lp \| 9 \| 9 \|( \d+ \|){2} 0 \| 0 \| 9 \| 0 \| 0 \|"
        )
        for loop in "cutting stock", "Benders":
            self.assertRegex(done.stdout, rf"\| {loop} \|( \d+ \|){{4}} 0 \| 0 \| 1 \| 0 \| 0 \|")
        self.assertEqual(script("resolve.py", *words, "--at-most=0").returncode, 1)

    @needs_library
    @needs_highs
    def test_highs_accepts_our_bases_and_ranges(self) -> None:
        self.generate("dispatch", "dispatch.mps", 1)
        shutil.copy(BAKERY, self.folder)
        done = script("bases.py", self.folder, "--at-least=2", "--kappatau", KAPPATAU)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, r"\| all 2 \| 0 \| \d{3,} \| 0 \| \d{3,} \| 0 \|")
        done = script("bases.py", self.folder, "--at-least=3", "--kappatau", KAPPATAU)
        self.assertEqual(done.returncode, 1)

    @needs_library
    def test_tiny_solves_are_timed_under_the_header_of_the_benchmarks_page(self) -> None:
        library = Path(KAPPATAU).with_name("libkappatau.so")
        done = script("tiny_solves.py", "--turns=1", "--library", library)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, r"\| `kappatau.linprog` \| \d+\.\d+ \|")
        page = (BENCH.parent / "docs" / "benchmarks.md").read_text().splitlines()
        self.assertIn(done.stdout.splitlines()[0], page)

    def test_bandwidth_is_measured_beside_the_triad(self) -> None:
        model = self.folder / "pagerank.mps"
        script("generate.py", "pagerank", "--size", "1e4", "-o", model)
        done = script("bandwidth.py", model, "--rounds", "1", "--kappatau", KAPPATAU)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, r"(?s)triad runs at \d+ GB/s.*\| pagerank.mps \|.*% \|")

    def test_host_stages_are_timed_for_two_builds(self) -> None:
        if not Path(KAPPATAU).with_name("libkappatau_cuda_emulated.so").exists():
            self.skipTest("needs the emulated plug-in")
        model = self.folder / "flow.mps"
        script("generate.py", "flow", "--size", "1e4", "-o", model)
        done = script("host_stages.py", model, "--kappatau", KAPPATAU, "--beside", KAPPATAU)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, r"\| flow.mps \|( \d+\.\d\d \|){10}\n\| all \|")
        missing = script("host_stages.py", self.folder / "none.mps", "--kappatau", KAPPATAU)
        self.assertEqual(missing.returncode, 1)
        self.assertIn("none.mps", missing.stderr)

    def test_scaling_measures_two_sizes(self) -> None:
        outcome = script("scaling.py", "--kinds=flow", "--shrink=2000", "--kappatau", KAPPATAU)
        self.assertEqual(outcome.stdout.count("| optimal |"), 2, outcome.stderr)
        self.assertIn("| growth of |", outcome.stdout)


if __name__ == "__main__":
    KAPPATAU = sys.argv.pop(1)
    unittest.main()
