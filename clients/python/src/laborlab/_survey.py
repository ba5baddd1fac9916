"""Hands a data frame to the command as an Arrow file, which keeps every digit, missing value and category."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ._arguments import FilePath, path_text
from ._command import Argument, InputError

Data = pd.DataFrame | FilePath


@dataclass(frozen=True)
class FrameCopy:
    """A data frame as it was when it was given. Later changes to the frame do not reach it."""

    arrow: bytes = field(repr=False)
    integer_columns: frozenset[str]


Survey = FrameCopy | Path


def _arrow_array(column: "pd.Series[Any]") -> Any:
    """What has no plain Arrow type, such as intervals or a mix of numbers and words, goes as text."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(column.to_numpy())
    try:
        array = pa.array(column, from_pandas=True)
        held = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
        if not pa.types.is_nested(held) and not isinstance(held, pa.BaseExtensionType):
            return array
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    return pa.array([None if lacks else str(cell) for cell, lacks in zip(column, column.isna(), strict=True)], "string")


def _copy_of(frame: pd.DataFrame) -> FrameCopy:
    # An id is often the index.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    names = [str(name) for name in frame.columns]
    table = pa.Table.from_arrays([_arrow_array(column) for _, column in frame.items()], names)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table.unify_dictionaries())
    integers = frozenset(own.name for own in table.schema if pa.types.is_integer(own.type))
    return FrameCopy(sink.getvalue().to_pybytes(), integers)


def survey_of(data: Data | None) -> Survey | None:
    if data is None:
        return None
    if isinstance(data, pd.DataFrame):
        return _copy_of(data)
    if isinstance(data, str | os.PathLike):
        return Path(path_text(data)).absolute()
    raise InputError("Give `data` as a pandas DataFrame or a file's path.")


def data_arguments(survey: Survey | None, folder: Path) -> list[Argument]:
    if not isinstance(survey, FrameCopy):
        return [] if survey is None else ["--data", str(survey)]
    file = folder / "data.arrow"
    file.write_bytes(survey.arrow)
    return ["--data", {"name": "the data frame", "file": str(file)}]


def read_households(file: Path, has_integer_ids: bool) -> pd.DataFrame:
    # A mapped file could not be removed on Windows.
    frame: pd.DataFrame = pa.ipc.open_file(file.read_bytes()).read_pandas()
    if has_integer_ids and frame["id"].notna().all():
        # Ids that are too long for a double come back as text.
        frame["id"] = [int(own) for own in frame["id"]]
    return frame.astype({name: "int64" for name in ("row", "decile") if name in frame})
