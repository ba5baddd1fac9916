"""A fit's table of estimates, for a terminal and for a notebook."""

import html
import math
import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd

_COLUMNS = {
    "estimate": ("coef", ".5g"),
    "std_error": ("std err", ".4g"),
    "t_value": ("z", ".2f"),
    "p_value": ("P>|z|", ".3f"),
    "low": ("[0.025", ".4g"),
    "high": ("0.975]", ".4g"),
}


class Summary:
    """What `Fit.summary` gives. It prints as text, and shows as a table in a notebook."""

    def __init__(self, details: Mapping[str, Any], parameters: pd.DataFrame, derived: pd.DataFrame) -> None:
        diagnostics, sample = details["diagnostics"], details["sample"]
        rows = pd.concat([parameters, derived.assign(status="derived")]) if len(derived) else parameters
        cells = {
            heading: ["" if math.isnan(value) else format(value, style) for value in rows[key]]
            for key, (heading, style) in _COLUMNS.items()
        }
        marks = ["" if status == "free" else status.replace("_", " ") for status in rows["status"]]
        self._table = pd.DataFrame({**cells, **({"": marks} if any(marks) else {})}, index=list(rows.index))
        self._heading: list[str] = [
            *([details["title"]] if details["title"] else []),
            f"Model: {details['model']}, {details['observations']} observations",
            *([] if details["converged"] else ["THIS FIT CANNOT BE TRUSTED.", *diagnostics["failures"]]),
        ]
        left_out = "".join(f", {own['rows']} left out for {own['reason']}" for own in sample["left_out"])
        self._notes: list[str] = [
            f"Log-likelihood: {details['log_likelihood']:.3f}, AIC: {details['aic']:.1f}, BIC: {details['bic']:.1f}",
            f"Standard errors: {details['standard_errors']}",
            f"Rows: {sample['read']} read, {sample['used']} used{left_out}",
            *sample["notes"],
            *diagnostics["notes"],
            *(f"Warning: {warning}" for warning in diagnostics["warnings"]),
        ]

    def as_text(self) -> str:
        table = [self._table.to_string(), ""] if len(self._table) else []
        notes = [textwrap.fill(note, 100, subsequent_indent="  ") for note in self._notes]
        return "\n".join([*self._heading, "", *table, *notes])

    def as_html(self) -> str:
        heading, notes = ("<br>".join(map(html.escape, lines)) for lines in (self._heading, self._notes))
        return f"<p><b>{heading}</b></p>\n{self._table.to_html()}\n<p>{notes}</p>"

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_html_(self) -> str:
        return self.as_html()
