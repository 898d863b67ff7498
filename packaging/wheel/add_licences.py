"""add_licences.py WHEEL_FOLDER PREFIX...: adds its libraries' licences to an unpacked wheel.

The texts come from the conda packages in the prefixes. A library that is not listed here, or whose
text is missing, is an error: someone must read its terms before it is shipped.
"""

import json
import re
import shutil
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path


@dataclass(frozen=True)
class Library:
    package: str
    licence: str  # an SPDX expression
    remark: str = ""


FROM_TOOLKIT = "Only the text is that package's: the code, in the CUDA plug-in, is the toolkit's."
LIBRARIES = {
    "amd": Library("libamd", "BSD-3-Clause"),
    "bz2": Library("bzip2", "bzip2-1.0.6"),
    "cub": Library("cccl", "BSD-3-Clause", FROM_TOOLKIT),
    "cudart": Library("cuda-cudart", "LicenseRef-NVIDIA-End-User-License-Agreement", FROM_TOOLKIT),
    "gomp": Library(
        "libgomp",
        "GPL-3.0-or-later WITH GCC-exception-3.1",
        "The exception leaves the programs that use it under their own terms.",
    ),
    "lzma": Library("liblzma", "0BSD"),
    "metis": Library(
        "metis",
        "Apache-2.0 AND LGPL-2.1-or-later",
        "The LGPL covers the getopt and quicksort that its GKlib took from glibc.",
    ),
    "suitesparseconfig": Library(
        "libsuitesparseconfig",
        "BSD-3-Clause",
        "The text lists all of SuiteSparse, of which only this part and AMD are here.",
    ),
    "z": Library("zlib", "Zlib", "It is linked statically."),
    "zstd": Library("zstd", "BSD-3-Clause"),
}
OPENING = """\
This wheel holds the libraries below. Each entry names a package of conda-forge, whose recipe
gives the source. A folder beside this file has each one's licence. Those in kappatau.libs are
shared libraries, and you may replace them.
"""


class LicenceError(Exception):
    pass


@dataclass(frozen=True)
class Package:
    build: str
    texts: list[Path]


def installed_packages(prefixes: list[Path]) -> dict[str, Package]:
    packages = {}
    for file in (file for prefix in prefixes for file in prefix.glob("conda-meta/*.json")):
        record = json.loads(file.read_text())
        folder = Path(record["extracted_package_dir"])
        found = [*folder.glob("info/licenses/**/*"), *folder.glob("**/share/licenses/**/*")]
        packages[record["name"]] = Package(file.stem, sorted(filter(Path.is_file, found)))
    return packages


def bundled_libraries(wheel: Path) -> list[str]:
    """auditwheel names its copies as in libamd-0123abcd.so.3."""
    copies = wheel.glob("kappatau.libs/*")
    names = [re.sub(r"^lib|(-[0-9a-f]{8})?\.so.*", "", copy.name) for copy in copies]
    has_cuda = (wheel / "kappatau" / "lib" / "libkappatau_cuda.so").exists()
    return sorted({*names, "z", *(["cub", "cudart"] if has_cuda else [])})


def cited_texts(name: str, packages: dict[str, Package]) -> dict[str, Path]:
    """The standard licences that a package only cites, from other packages that have them whole."""

    def text_of(package: str, file: str) -> Path:
        return {text.name: text for text in packages[package].texts}[file]

    if name == "gomp":
        return {"GPL-3.0.txt": text_of("ld_impl_linux-64", "COPYING3")}
    if name == "metis":
        (apache,) = (f for f in metadata.files("packaging") or [] if f.name == "LICENSE.APACHE")
        lgpl = text_of("sysroot_linux-64", "COPYING.LIB")
        return {"Apache-2.0.txt": Path(apache.locate()), "LGPL-2.1.txt": lgpl}
    return {}


def copy_texts(name: str, packages: dict[str, Package], folder: Path) -> str:
    """Returns the library's entry in the index."""
    if name not in LIBRARIES:
        raise LicenceError(f"the wheel holds lib{name}, whose licence is not in {__file__}")
    library = LIBRARIES[name]
    package = packages.get(library.package)
    if not package or not package.texts:
        raise LicenceError(f"the package {library.package} has no licence text for lib{name}")
    (folder / name).mkdir(parents=True)
    texts = {text.name: text for text in package.texts} | cited_texts(name, packages)
    for file, text in texts.items():
        shutil.copyfile(text, folder / name / file)
    lines = filter(None, [f"{name}: {library.licence}", package.build, library.remark])
    return "\n    ".join(lines) + "\n"


def declare(info: Path, names: list[str]) -> None:
    """The metadata's licence is that of the whole wheel, and it lists each text."""
    folder, file = info / "licenses", info / "METADATA"
    terms = {term for name in names for term in LIBRARIES[name].licence.split(" AND ")}
    texts = sorted(filter(Path.is_file, folder.glob("bundled/**/*")))
    added = "".join(f" AND {term}" for term in sorted(terms))
    added += "".join(f"\nLicense-File: {text.relative_to(folder)}" for text in texts)
    head, field, tail = file.read_text(encoding="utf-8").partition("License-Expression: MIT")
    if not field:
        raise LicenceError(f"{file} does not state kappatau's own licence")
    file.write_text(head + field + added + tail, encoding="utf-8")


def add_licences(wheel: Path, prefixes: list[Path]) -> None:
    (info,) = wheel.glob("*.dist-info")
    folder = info / "licenses" / "bundled"
    packages, names = installed_packages(prefixes), bundled_libraries(wheel)
    entries = [copy_texts(name, packages, folder) for name in names]
    (folder / "README.txt").write_text("\n".join([OPENING, *entries]))
    declare(info, names)


if __name__ == "__main__":
    try:
        add_licences(Path(sys.argv[1]), [Path(word) for word in sys.argv[2:]])
    except LicenceError as error:
        sys.exit(f"add_licences.py: {error}")
