"""From the command's JSON to data frames. What does not exist is NaN."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

Node = Mapping[str, Any]
Row = dict[str, object]

_ESTIMATE = ("estimate", "std_error", "low", "high", "monte_carlo_error")
_INFERENCE = ("estimate", "std_error", "t_value", "p_value", "low", "high")
_STATISTICS = ("mean", "p10", "p25", "median", "p75", "p90")


def _numbers(node: Node, keys: Sequence[str] = _ESTIMATE) -> Row:
    low, high = node.get("interval") or (None, None)
    known = {**node, "low": low, "high": high}
    return {key: math.nan if known.get(key) is None else float(known[key]) for key in keys}


def _figures(node: object, *path: str) -> Iterator[Row]:
    """The numbers and estimates below a node, named by their keys, as in change.hours.wife."""
    if node is None or (isinstance(node, int | float) and not isinstance(node, bool)):
        node = {"estimate": node, "std_error": None}
    if not isinstance(node, Mapping):
        return
    if {"estimate", "std_error"} <= node.keys():
        yield {"figure": ".".join(path), **_numbers(node)}
    else:
        for key, below in node.items():
            yield from _figures(below, *path, key)


def _groups(result: Node, with_whole: bool = False) -> Iterator[tuple[Row, Node]]:
    if with_whole:
        yield {"by": "all", "group": "all"}, result
    for grouping in result["groups"]:
        for group in grouping["groups"]:
            yield {"by": grouping["by"], "group": group["label"]}, group


def inference_frame(rows: Sequence[Node]) -> pd.DataFrame:
    values = [_numbers(row, _INFERENCE) for row in rows]
    return pd.DataFrame(values, index=[row["name"] for row in rows], columns=list(_INFERENCE), dtype=float)


def headline_frame(simulation: Node) -> pd.DataFrame:
    reforms = simulation["reforms"]
    return pd.DataFrame(
        {"reform": own["reform"]["title"], **row} for own in reforms for row in _figures(own["headline"])
    )


def groups_frame(simulation: Node) -> pd.DataFrame:
    return pd.DataFrame(
        {"reform": own["reform"]["title"], **keys, **row}
        for own in simulation["reforms"]
        for keys, group in _groups(own)
        for row in _figures(group)
    )


def sweep_frame(sweep: Node) -> pd.DataFrame:
    return pd.DataFrame(
        {"value": point["value"], **row}
        for point in sweep["points"]
        for row in _figures(point)
        if row["figure"] not in ("value", "fault")
    )


def _causes(worker: Node) -> Iterator[tuple[Row, Node]]:
    for whose, wage in worker["wage"].items():
        for kind, margins in wage.items():
            yield {"cause": "wage", "wage_of": whose, "compensated": kind == "compensated"}, margins
    for cause, margins in worker.items():
        if cause != "wage":
            yield {"cause": cause, "wage_of": None, "compensated": False}, margins


def elasticities_frame(result: Node) -> pd.DataFrame:
    return pd.DataFrame(
        {**keys, "worker": name, **cause, "margin": margin, **_numbers(estimate)}
        for keys, group in _groups(result, with_whole=True)
        for name, worker in group["elasticities"].items()
        for cause, margins in _causes(worker)
        for margin, estimate in margins.items()
    )


def rates_frame(result: Node) -> pd.DataFrame:
    return pd.DataFrame(
        {"system": name, **keys, "rate": rate, "workers": own["workers"], **_numbers(own[f"{rate}_rate"], _STATISTICS)}
        for name, system in (("baseline", result), ("reform", result.get("reform")))
        if system is not None
        for keys, own in _groups(system, with_whole=True)
        for rate in ("marginal", "participation")
    )


def _best_tax_rows(tax: Node) -> Iterator[Row]:
    criterion = ", ".join(f"{key} {value}" for key, value in tax["criterion"].items())
    figures = {
        "best": tax["parameters"],
        "balanced_at": tax["estimates"]["balanced_at"],
        "social_welfare": {**tax["social_welfare"], "gain_percent": tax["estimates"]["gain_percent"]},
    }
    return ({"criterion": criterion, **row} for row in _figures(figures))


def best_tax_frame(result: Node) -> pd.DataFrame:
    return pd.DataFrame(row for tax in result["frontier"] for row in _best_tax_rows(tax))
