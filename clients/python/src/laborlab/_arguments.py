"""From Python's values to the command's arguments."""

import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._command import Argument, InputError

FilePath = str | os.PathLike[str]
# A spec or tax system: a file's path, or a dict with the same keys.
Document = FilePath | Mapping[str, Any]

_PATH_OPTIONS = {"out", "charts", "checkpoint", "per_household"}


def path_text(path: FilePath) -> str:
    return str(Path(path).expanduser())


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _as_json(value: Any) -> str:
    """Like json.dumps, but for NumPy's values, paths and infinity too."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, os.PathLike):
        value = path_text(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_as_json(str(key))}: {_as_json(own)}" for key, own in value.items()) + "}"
    if _is_list(value) and getattr(value, "ndim", 1) == 1:
        return "[" + ", ".join(_as_json(item) for item in value) + "]"
    if isinstance(value, float) and math.isnan(value):
        raise InputError("A spec or tax system holds NaN. Give a value, or leave it out.")
    if isinstance(value, float) and math.isinf(value):
        return "1e999" if value > 0 else "-1e999"
    if value is None or isinstance(value, str | int | float):
        return json.dumps(value, ensure_ascii=False)
    kind = type(value).__name__
    raise InputError(f"A spec or tax system cannot hold a {kind}. Write formulas as text, and give a survey as `data`.")


def document_argument(document: Document, name: str) -> Argument:
    """Messages call a dict by `name`."""
    if isinstance(document, Mapping):
        return {"name": name, "text": _as_json(document)}
    if isinstance(document, str | os.PathLike):
        return path_text(document)
    raise InputError(f"Give the {name} as a file's path or as a dict.")


def reform_arguments(reform: Document | Sequence[Document] | None) -> list[Argument]:
    if reform is None:
        return []
    if isinstance(reform, str) or not isinstance(reform, Sequence):
        return ["--reform", document_argument(reform, "reform")]
    return ["--reform", *(document_argument(own, f"reform {n}") for n, own in enumerate(reform, 1))]


def _flag_arguments(key: str, value: Any) -> list[Argument]:
    flag = "--" + key.replace("_", "-")
    if isinstance(value, bool | np.bool_):
        if key == "intervals":
            return [] if value else ["--no-intervals"]
        return [flag] if value else []
    if value is None:
        return []
    if key == "baseline":
        return [flag, document_argument(value, "baseline")]
    words = [path_text(own) if key in _PATH_OPTIONS else str(own) for own in (value if _is_list(value) else [value])]
    if key == "bands":
        words = [",".join(words)]
    return [f"{flag}={word}" for word in words] if len(words) < 2 or key == "wald" else [flag, *words]


def flag_arguments(options: Mapping[str, object]) -> list[Argument]:
    """`poverty_line=9000` becomes --poverty-line=9000, and `calibrate=True` becomes --calibrate."""
    return [argument for key, value in options.items() for argument in _flag_arguments(key, value)]
