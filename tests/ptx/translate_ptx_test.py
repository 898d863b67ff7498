"""The translator refuses what it does not know, and says on which line."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from ptx_parser import PtxError
from translate_ptx import translate


def module(statement: str, prelude: str = "") -> str:
    """A kernel with the statement on line 7."""
    return f""".version 9.0
.address_size 64
{prelude}
.entry _Z4copyPd(.param .u64 out)
{{
    .reg .b64 %rd<3>; // %rd0 to %rd2
    {statement}
    ret;
}}
"""


class TranslatorTest(unittest.TestCase):
    def test_a_kernel_is_paired_with_its_host_function(self) -> None:
        text = translate("copy.cu", module("{ .reg .b32 low; mov.b64 {low, _}, %rd2; }"))
        self.assertIn('#include "copy.cu"', text)
        self.assertIn("(::copy)", text)
        self.assertIn("unpack<u32>", text)

    def test_what_is_unknown_is_an_error(self) -> None:
        for statement, cause in [
            ("atom.global.add.u64 %rd1, [%rd2], 1;", "instruction atom.global.add.u64"),
            ("add.rz.f64 %rd1, %rd1, %rd2;", "instruction add.rz.f64"),
            ("add.sat.s32 %rd1, %rd1, %rd2;", "instruction add.sat.s32"),
            ("ld.local.f64 %rd1, [%rd2];", "instruction ld.local.f64"),
            ("bar.sync 0, 64;", "form of bar.sync"),
            ("bar.sync 1;", "form of bar.sync"),
            ("mov.u64 %rd3, 0;", "operand %rd3"),
            ("mov.u64 %rd1, %clock64;", "operand %clock64"),
            ("bra $nowhere;", r"label \$nowhere"),
            (".local .b8 depot[8];", "statement .local"),
            (".shared .f64 places[];", "declaration .shared"),
        ]:
            with self.subTest(statement), self.assertRaisesRegex(PtxError, f"^7: unknown {cause}"):
                translate("copy.cu", module(statement))

    def test_a_function_that_was_not_inlined_is_an_error(self) -> None:
        with self.assertRaisesRegex(PtxError, r"^3: unknown statement \.func helper"):
            translate("copy.cu", module("", prelude=".func helper() { ret; }"))

    def test_an_error_fails_the_build_and_leaves_no_output(self) -> None:
        script = Path(__file__).with_name("translate_ptx.py")
        with tempfile.TemporaryDirectory() as folder:
            ptx, output = Path(folder, "copy.ptx"), Path(folder, "copy.cpp")
            ptx.write_text(module("trap;"))
            command = [sys.executable, "-B", str(script), "copy.cu", str(ptx), str(output)]
            result = subprocess.run(command, capture_output=True, text=True, check=False)
            self.assertEqual(result.returncode, 1)
            self.assertIn(f"{ptx}:7: unknown instruction trap", result.stderr)
            self.assertFalse(output.exists())


if __name__ == "__main__":
    unittest.main()
