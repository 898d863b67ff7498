"""Builds the Python package with scikit-build-core, and with cuDSS's header wherever there is nvcc.

pip installs an extra only after the build, which cannot even tell which extras were asked for. So
the build asks for the cuDSS of the extra that fits nvcc.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

from scikit_build_core import build
from scikit_build_core.build import *  # noqa: F403 (the hooks that are not replaced here)

Settings = dict[str, str | list[str]]


def _setting(name: str, settings: Settings) -> str:
    """A CMake variable from pip's arguments, or else from the environment."""
    among_arguments = re.findall(rf"-D{name}(?::\w+)?=(\S+)", os.environ.get("CMAKE_ARGS", ""))
    value = settings.get(f"cmake.define.{name}") or among_arguments or os.environ.get(name, "")
    return value if isinstance(value, str) else value[-1]


def _cuda_major(settings: Settings) -> str | None:
    """Looks for nvcc in the order that cmake/Cuda.cmake does."""
    root, cuda_path = _setting("CUDAToolkit_ROOT", settings), os.environ.get("CUDA_PATH")
    places = [
        root and f"{root}/bin/nvcc",
        _setting("CMAKE_CUDA_COMPILER", settings),
        os.environ.get("CUDACXX"),
        "nvcc",
        cuda_path and f"{cuda_path}/bin/nvcc",
        "/usr/local/cuda/bin/nvcc",
    ]
    nvcc = next(filter(None, map(shutil.which, filter(None, places))), None)
    if not nvcc:
        return None
    banner = subprocess.run([nvcc, "--version"], capture_output=True, text=True).stdout
    release = re.search(r"release (\d+)", banner)
    return release[1] if release else None


def _cudss_requirements(settings: Settings) -> list[str]:
    is_off = _setting("KAPPATAU_CUDA", settings).upper() in {"OFF", "0", "FALSE", "NO", "N"}
    if is_off or _setting("CUDSS_ROOT", settings):
        return []
    project = (Path(__file__).parents[1] / "pyproject.toml").read_text()
    return re.findall(rf'"(nvidia-cudss-cu{_cuda_major(settings)}\b[^"]*)"', project)


def get_requires_for_build_wheel(config_settings: Settings | None = None) -> list[str]:
    usual: list[str] = build.get_requires_for_build_wheel(config_settings)
    return usual + _cudss_requirements(config_settings or {})


def get_requires_for_build_editable(config_settings: Settings | None = None) -> list[str]:
    usual: list[str] = build.get_requires_for_build_editable(config_settings)
    return usual + _cudss_requirements(config_settings or {})
