"""Simulation, elasticities, incentives and the best tax. Each runs one command, and gives data frames.

The options are the command's flags, with underscores. `what` names a frame, or "details" for the command's whole JSON;
a list of names gives a dict. Estimates have the columns estimate, std_error, low and high (the 95% interval), and
monte_carlo_error.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from . import _frames
from ._arguments import Document, FilePath, document_argument, flag_arguments, reform_arguments
from ._command import Argument, InputError, call_command, temporary_folder
from ._fit import Fit, fit_argument
from ._survey import Data, FrameCopy, Survey, data_arguments, read_households, survey_of

Result = pd.DataFrame | dict[str, Any]
Frames = Mapping[str, Callable[[dict[str, Any]], Result]]


def _survey_for(fit: Fit | FilePath, data: Data | None) -> Survey | None:
    return fit._survey if data is None and isinstance(fit, Fit) else survey_of(data)


def _analyze(
    arguments: Sequence[Argument],
    survey: Survey | None,
    options: Mapping[str, object],
    frames: Frames,
    what: str | list[str],
    id_column: str | None = None,
) -> Result:
    frames = {**frames, "details": lambda result: result}
    names = [what] if isinstance(what, str) else what
    if not set(names) <= frames.keys():
        raise InputError(f"Choose `what` from: {', '.join(frames)}.")
    endings = [".docx", ".xlsx", *([".yaml"] if arguments[0] == "optimize" else [])]
    if options.get("out") is not None and Path(str(options["out"])).suffix.lower() not in endings:
        raise InputError(f"End the name in `out` in one of: {', '.join(endings)}.")
    if "households" in names and options.get("per_household") is not None:
        raise InputError("Ask for households or for `per_household`, not both.")
    with temporary_folder() as folder:
        households = folder / "households.arrow"
        flags = flag_arguments({**options, "per_household": households} if "households" in names else options)
        output = call_command([*arguments, *data_arguments(survey, folder), *flags, "--json"]).checked_output()
        result = json.loads(output)
        if "households" in names:
            has_integer_ids = isinstance(survey, FrameCopy) and id_column in survey.integer_columns
            result["households"] = read_households(households, has_integer_ids)
    return frames[what](result) if isinstance(what, str) else {name: frames[name](result) for name in names}


@overload
def simulate(
    fit: Fit | FilePath,
    reform: Document | Sequence[Document] | None = None,
    data: Data | None = None,
    *,
    what: Literal["headline", "groups", "households"] = ...,
    **options: object,
) -> pd.DataFrame: ...
@overload
def simulate(
    fit: Fit | FilePath,
    reform: Document | Sequence[Document] | None = None,
    data: Data | None = None,
    *,
    what: Literal["details"] | list[str],
    **options: object,
) -> dict[str, Any]: ...
def simulate(
    fit: Fit | FilePath,
    reform: Document | Sequence[Document] | None = None,
    data: Data | None = None,
    *,
    what: str | list[str] = "headline",
    **options: object,
) -> Result:
    """What one or more reforms do, each given as a path or a dict.

    "headline" has a row for each reform and figure, such as change.hours.wife; with `sweep`, for each value and figure.
    "groups" has those of each group, and "households" a row for each household, with its id or row.
    """
    frames: Frames = {
        "headline": _frames.headline_frame,
        "groups": _frames.groups_frame,
        "households": lambda result: result["households"],
    }
    if options.get("sweep") is not None:
        frames = {"headline": _frames.sweep_frame}
    id_column = fit.details["spec"].get("data", {}).get("id") if isinstance(fit, Fit) else None
    arguments = ["simulate", fit_argument(fit), *reform_arguments(reform)]
    return _analyze(arguments, _survey_for(fit, data), options, frames, what, id_column)


@overload
def elasticities(
    fit: Fit | FilePath, data: Data | None = None, *, what: Literal["elasticities"] = ..., **options: object
) -> pd.DataFrame: ...
@overload
def elasticities(
    fit: Fit | FilePath, data: Data | None = None, *, what: Literal["details"] | list[str], **options: object
) -> dict[str, Any]: ...
def elasticities(
    fit: Fit | FilePath, data: Data | None = None, *, what: str | list[str] = "elasticities", **options: object
) -> Result:
    """How hours and participation respond to wages and income: a row for each group, worker, cause and margin."""
    frames = {"elasticities": _frames.elasticities_frame}
    return _analyze(["elasticities", fit_argument(fit)], _survey_for(fit, data), options, frames, what)


@overload
def incentives(
    spec: Document,
    data: Data | None = None,
    reform: Document | None = None,
    *,
    what: Literal["rates"] = ...,
    **options: object,
) -> pd.DataFrame: ...
@overload
def incentives(
    spec: Document,
    data: Data | None = None,
    reform: Document | None = None,
    *,
    what: Literal["details"] | list[str],
    **options: object,
) -> dict[str, Any]: ...
def incentives(
    spec: Document,
    data: Data | None = None,
    reform: Document | None = None,
    *,
    what: str | list[str] = "rates",
    **options: object,
) -> Result:
    """Means and percentiles of marginal and participation tax rates, by system and group. It needs no estimate."""
    arguments = ["incentives", document_argument(spec, "spec"), *reform_arguments(reform)]
    return _analyze(arguments, survey_of(data), options, {"rates": _frames.rates_frame}, what)


@overload
def optimize(
    fit: Fit | FilePath,
    reform: Document | None,
    vary: Mapping[str, Sequence[float]],
    data: Data | None = None,
    *,
    what: Literal["best", "headline", "groups"] = ...,
    **options: object,
) -> pd.DataFrame: ...
@overload
def optimize(
    fit: Fit | FilePath,
    reform: Document | None,
    vary: Mapping[str, Sequence[float]],
    data: Data | None = None,
    *,
    what: Literal["details"] | list[str],
    **options: object,
) -> dict[str, Any]: ...
def optimize(
    fit: Fit | FilePath,
    reform: Document | None,
    vary: Mapping[str, Sequence[float]],
    data: Data | None = None,
    *,
    what: str | list[str] = "best",
    **options: object,
) -> Result:
    """The best values of a tax's parameters, within bounds such as `{"top_rate": (0, 0.9)}`.

    "best" has a row for each criterion and figure, such as best.top_rate. The others are those of its simulation.
    """
    frames: Frames = {
        "best": _frames.best_tax_frame,
        "headline": lambda result: _frames.headline_frame(result["simulation"]),
        "groups": lambda result: _frames.groups_frame(result["simulation"]),
    }
    ranges = [f"{name}={':'.join(map(str, bounds))}" for name, bounds in vary.items()]
    arguments = ["optimize", fit_argument(fit), *reform_arguments(reform)]
    return _analyze(arguments, _survey_for(fit, data), {**options, "vary": ranges}, frames, what)
