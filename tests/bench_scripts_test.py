"""The scripts in bench/, run as a user runs them. The argument is the kappatau command."""

import gzip
import os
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
KINDS = ["flow", "dispatch", "stochastic", "regression", "control"]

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


def run(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)


def script(name: str, *words: object) -> subprocess.CompletedProcess[str]:
    return run(sys.executable, "-B", BENCH / name, *words)


needs_library = unittest.skipIf(
    "SANITIZED" in os.environ or not find_spec("scipy"),
    "the Python package needs SciPy, and a library that was built without ASan",
)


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
        plot = self.folder / "profile.svg"
        text = self.report(COLUMNS, "--plot", plot).stdout
        self.assertIn("| kappatau | 2 of 2 | 1.010 | 1.00 | 3 |", text)
        self.assertIn("| hipo | 1 of 2 | 3.000 | 2.97 | 7 |", text)
        self.assertIn(r"| a\|b.mps | **0.00** | 3.00 miss |  | 1 | 7 |", text)
        self.assertIn("loses on 0 of 2", text)
        curves = [part.get("d") for part in ElementTree.parse(plot).iter()]
        self.assertIn("M70 20.0H695", curves)  # all the models, from a factor of 1 on
        self.assertIn("M70 190.0H695", curves)  # half of them, and never more

    def test_the_report_reads_csv_by_column_name_and_marks_losses(self) -> None:
        self.assertIn("| =lost.mps | 2.00 | **0.50** | hipo | 1 | 2 |", self.report(CSV).stdout)

    def test_the_report_refuses_bad_results(self) -> None:
        for results, cause in (
            ("", "no results"),
            (CSV.replace("0.5", "soon"), "results:2: "),
            (CSV + "hipo,alone.mps,True,1,1,\n", "alone.mps has no run by kappatau"),
        ):
            outcome = self.report(results)
            self.assertEqual(outcome.returncode, 2)
            self.assertIn(cause, outcome.stderr)

    def test_our_quick_miss_counts_as_the_slowest_time(self) -> None:
        text = self.report("model kappatau MB hipo MB clp MB\na 0.10! 1 2.00 1 8.00 1\n").stdout
        self.assertIn("| kappatau | 0 of 1 | 8.000 | 1.00 |", text)
        self.assertIn("| hipo | 1 of 1 | 2.000 | 0.25 |", text)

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

    def test_traces_are_drawn_with_their_names_as_text(self) -> None:
        traces = {"hsd": self.folder / "<a&b>.csv", "short-step": self.folder / "short.csv"}
        for method, trace in traces.items():
            run(KAPPATAU, "solve", POLYGON, "--method", method, "--trace", trace)
        self.assertEqual(self.draw(traces["hsd"]).returncode, 0)
        self.assertIn("dual_residual", self.drawn_words())
        self.assertEqual(self.draw(*traces.values()).returncode, 0)
        self.assertLessEqual({"<a&b>", "short", "100"}, set(self.drawn_words()))

    def test_a_trace_shares_standard_output_with_its_other_writers(self) -> None:
        words = [KAPPATAU, "solve", str(POLYGON), "--trace", "-"]
        with (self.folder / "both").open("w") as both:
            subprocess.run(words, stdout=both, stderr=both, check=True)
        self.assertRegex((self.folder / "both").read_text(), "(?s)^iteration,.*\\n0,hsd,.*Optimal")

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
    def test_the_polygon_has_the_models_corners_and_its_central_path(self) -> None:
        self.assertEqual(self.draw("--polygon", POLYGON).returncode, 0)
        self.assertLessEqual({"central path", "long-step", "x", "y"}, set(self.drawn_words()))
        paths = [part.get("d", "") for part in ElementTree.parse(self.folder / "out.svg").iter()]
        self.assertEqual([path.count("L") + 1 for path in paths if path.endswith("Z")], [8])
        far = self.folder / "far.lp"
        far.write_text("min\n x + y\nst\n 1e6 <= x <= 1000002\n 1e6 <= y <= 1000002\nend\n")
        self.assertEqual(self.draw("--polygon", far).returncode, 0)
        self.assertLessEqual({"1000000", "1000001", "central path"}, set(self.drawn_words()))
        self.assertIn("2 columns, not 3", self.draw("--polygon", BAKERY).stderr)

    @needs_library
    def test_warm_solves_are_counted_beside_cold_ones(self) -> None:
        self.generate("dispatch", "dispatch.mps", seed=1)
        outcome = script("warm.py", self.folder, "--kappatau", KAPPATAU)
        self.assertEqual(outcome.returncode, 0, outcome.stderr)
        self.assertRegex(outcome.stdout, r"\| both \| 2 \| 0 \| [0-9.]+ \| \d\d?% \| \d\d?% \|")

    def test_scaling_measures_two_sizes(self) -> None:
        outcome = script("scaling.py", "--kinds=flow", "--shrink=2000", "--kappatau", KAPPATAU)
        self.assertEqual(outcome.stdout.count("| optimal |"), 2, outcome.stderr)
        self.assertIn("| growth of |", outcome.stdout)


if __name__ == "__main__":
    KAPPATAU = sys.argv.pop(1)
    unittest.main()
