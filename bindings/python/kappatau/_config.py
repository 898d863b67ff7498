"""The kappatau-config command: tells a C, C++ or Fortran build where the package's files are."""

from argparse import ArgumentParser
from pathlib import Path

FOLDERS = {
    "--include-dir": ("include", "kappatau.h and the source of the Fortran module"),
    "--lib-dir": ("lib", "the shared library"),
    "--cmake-dir": ("lib/cmake/kappatau", "the CMake package, for kappatau_DIR"),
    "--pkgconfig-dir": ("lib/pkgconfig", "kappatau.pc, for PKG_CONFIG_PATH"),
}


def main() -> None:
    parser = ArgumentParser(description="Prints a folder of the installed kappatau package.")
    flags = parser.add_mutually_exclusive_group(required=True)
    for flag, (folder, contents) in FOLDERS.items():
        flags.add_argument(flag, dest="folder", action="store_const", const=folder, help=contents)
    print(Path(__file__).absolute().parent / parser.parse_args().folder)
