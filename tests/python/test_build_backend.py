"""The build asks pip for the cuDSS that fits the nvcc which CMake will take."""

import importlib

import pytest
import tomllib


@pytest.fixture
def asked(checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    monkeypatch.syspath_prepend(checkout / "tools")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    for name in ("CUDAToolkit_ROOT", "CUDACXX", "CUDSS_ROOT", "CMAKE_ARGS"):
        monkeypatch.delenv(name, raising=False)
    requires = importlib.import_module("build_backend").get_requires_for_build_wheel
    return lambda settings=None: [name for name in requires(settings) if "cudss" in name]


@pytest.fixture
def toolkit(tmp_path):
    def make(release):
        nvcc = tmp_path / release / "bin" / "nvcc"
        nvcc.parent.mkdir(parents=True)
        nvcc.write_text(f"#!/bin/sh\necho 'Cuda compilation tools, release {release}'\n")
        nvcc.chmod(0o755)
        return tmp_path / release

    return make


@pytest.mark.parametrize("major", [12, 13])
def test_it_is_the_one_that_the_extra_installs(asked, toolkit, checkout, monkeypatch, major):
    monkeypatch.setenv("PATH", str(toolkit(f"{major}.6") / "bin"), prepend=":")
    project = tomllib.loads((checkout / "pyproject.toml").read_text())["project"]
    (cudss,) = asked()
    assert cudss in project["optional-dependencies"][f"cuda{major}"]


def test_a_named_toolkit_comes_before_the_path(asked, toolkit, monkeypatch):
    monkeypatch.setenv("PATH", str(toolkit("13.0") / "bin"), prepend=":")
    older = toolkit("12.9")
    assert "cu12" in asked({"cmake.define.CUDAToolkit_ROOT": str(older)})[0]
    monkeypatch.setenv("CUDACXX", str(older / "bin" / "nvcc"))
    assert "cu12" in asked()[0]


def test_none_is_fetched_in_vain(asked, toolkit, monkeypatch):
    monkeypatch.setenv("PATH", str(toolkit("13.0") / "bin"), prepend=":")
    assert asked({"cmake.define.CUDAToolkit_ROOT": str(toolkit("11.8"))}) == []
    assert asked({"cmake.define.CUDSS_ROOT": "/opt/cudss"}) == []
    assert asked({"cmake.define.KAPPATAU_CUDA": "OFF"}) == []
    monkeypatch.setenv("CMAKE_ARGS", "-DKAPPATAU_MUMPS=ON -DKAPPATAU_CUDA:BOOL=off")
    assert asked() == []
