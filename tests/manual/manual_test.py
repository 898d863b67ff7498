"""manual_test.py COMMAND: the pages and the Fortran module agree with the product."""

import re
import subprocess
import sys
import unittest
from pathlib import Path

import c_header
import pages
from c_header import ROOT
from help_text import SHARED, Flag, Help

COMMAND = Path(sys.argv.pop(1))


def what_it_takes(flag: Flag) -> str:
    """The choices, or else the range in the command's own complaint."""
    if flag.choices:
        return ", ".join(f"`{choice}`" for choice in flag.choices)
    complaint = subprocess.run([COMMAND, "solve", flag.name, "?"], capture_output=True, text=True)
    return complaint.stderr.partition(" takes ")[2].partition(", not ")[0]


class Manual(unittest.TestCase):
    maxDiff = None

    def test_every_link_leads_somewhere(self) -> None:
        links = [(page, link) for page in pages.all_pages() for link in pages.links(page)]
        self.assertGreater(len(links), 100)
        broken = []
        for page, link in links:
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in pages.anchors(target)):
                broken.append(f"{page.name}: {link}")
        self.assertEqual(broken, [])

    def test_the_table_of_options_is_the_librarys(self) -> None:
        page = (ROOT / "docs" / "options.md").read_text()
        listed = re.findall(r"^\| `(\w+)` \| `(.*?)` \| (.*?) \|", page, re.MULTILINE)
        real = [
            (f.name[2:].replace("-", "_"), f.meaning.rpartition("[")[2][:-1], what_it_takes(f))
            for f in Help(COMMAND).flags_under(SHARED)
        ]
        self.assertTrue(real)
        self.assertEqual(sorted(listed), sorted(real))


class FortranModule(unittest.TestCase):
    """Its constants, structs and interfaces are generated. These cover what is written by hand."""

    source = (ROOT / "bindings" / "fortran" / "kappatau.f90").read_text()

    def test_every_function_is_wrapped_public_and_tested(self) -> None:
        names = {function.name for function in c_header.functions()}
        self.assertEqual(len(names), c_header.code().count("\nKT_API "))
        public = " ".join(re.findall(r"^ *public :: (.*)", self.source, re.MULTILINE))
        test = (ROOT / "tests" / "install" / "fortran" / "module_test.f90").read_text()
        self.assertEqual(names - set(re.findall(r"\bc_(kt_\w+)", self.source)), set())
        self.assertEqual(names - set(re.findall(r"\w+", public)), set())
        self.assertEqual(names - set(re.findall(r"(kt_\w+)\(", test)), set())

    def test_its_own_types_have_the_fields_of_the_structs(self) -> None:
        for name in ("kt_lp", "kt_option_info"):
            body = self.source.partition(f"type, public :: {name}\n")[2].partition("end type")[0]
            declared = ",".join(re.findall(r":: ([^!\n]*)", body))
            fields = [re.findall(r"\w+", part)[0] for part in declared.split(",")]
            self.assertEqual(fields, [field.name for field in c_header.structs()[name]])


if __name__ == "__main__":
    unittest.main()
