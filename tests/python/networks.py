"""The metabolic networks that come in COBRApy's package."""

from functools import cache
from pathlib import Path

import cobra


@cache
def bundled(name):
    """It is on GLPK, and shared: change only a copy. The path keeps COBRApy off the network."""
    model = cobra.io.read_sbml_model(Path(cobra.__file__).parent / "data" / f"{name}.xml.gz")
    model.solver = "glpk"
    return model
