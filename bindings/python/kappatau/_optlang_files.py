"""A model to and from the text of an LP file."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ._model import Model
from ._tools import integers_refused


def lp_text(model: Model) -> str:
    with TemporaryDirectory() as folder:
        model.write(path := Path(folder, "model.lp"))
        return path.read_text(encoding="utf-8")


def model_of_lp_text(text: str) -> Model:
    """Reading would relax integer columns, and the model would then pass for a linear one."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "model.lp")).write_text(text, encoding="utf-8")
        model = Model.read(path)
    if any("integer columns" in line for line in model._handle.warnings()):
        raise ValueError(integers_refused("pass problem=kappatau.Model.read(path) to Model"))
    return model
