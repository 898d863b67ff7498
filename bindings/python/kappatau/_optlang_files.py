"""A model to and from the text of an LP file."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ._model import Model


def lp_text(model: Model) -> str:
    with TemporaryDirectory() as folder:
        model.write(path := Path(folder, "model.lp"))
        return path.read_text(encoding="utf-8")


def model_of_lp_text(text: str) -> Model:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "model.lp")).write_text(text, encoding="utf-8")
        return Model.read(path)
