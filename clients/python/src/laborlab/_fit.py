"""A fitted model, in statsmodels' manner."""

from __future__ import annotations

import json
import os
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from ._arguments import FilePath, flag_arguments, path_text
from ._command import Argument, InputError, call_command
from ._frames import inference_frame
from ._summary import Summary
from ._survey import Survey


class Fit:
    """What `estimate` and `load_fit` give. With segments, the parameters are named SEGMENT.NAME.

    Attributes:
        params, bse, tvalues, pvalues: Series by parameter. One that is fixed or on a bound has no standard error.
        llf, aic, bic, nobs: The log-likelihood, the information criteria, and the number of households.
        converged: Whether the estimate can be trusted.
        parameters, derived: Frames of the estimates. Each parameter has a `status`.
        details: The whole fitted model, with the keys of its file.
    """

    def __init__(self, text: str, survey: Survey | None) -> None:
        # The text goes back to the command as it came, so no digit is lost.
        self._text = text
        self._survey = survey
        self.details: dict[str, Any] = json.loads(text)
        rows = self.details["parameters"]
        self.parameters = inference_frame(rows).assign(status=[row["status"] for row in rows])
        self.derived = inference_frame(self.details["derived"])
        self.params: pd.Series[float] = self.parameters["estimate"].copy()
        self.bse: pd.Series[float] = self.parameters["std_error"].copy()
        self.tvalues: pd.Series[float] = self.parameters["t_value"].copy()
        self.pvalues: pd.Series[float] = self.parameters["p_value"].copy()
        self.llf = float(self.details["log_likelihood"])
        self.aic = float(self.details["aic"])
        self.bic = float(self.details["bic"])
        self.nobs = int(self.details["observations"])
        self.converged = bool(self.details["converged"])

    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix. It is NaN where there is no standard error, so that no test takes that for zero."""
        names, known = self.params.index, self.bse.notna().to_numpy()
        values = np.where(np.outer(known, known), self.details["covariance"] or np.nan, np.nan)
        return pd.DataFrame(values, index=names, columns=names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Confidence intervals, in the columns 0 and 1. A bootstrap's percentile intervals exist only at 0.05."""
        if not 0 < alpha < 1:
            raise InputError("Give an alpha between 0 and 1.")
        low, high = self.parameters["low"], self.parameters["high"]
        if abs(alpha - 0.05) < 1e-12:
            return pd.DataFrame({0: low, 1: high})
        quantile = NormalDist().inv_cdf
        if any(
            (abs(side / self.bse - quantile(0.975)) > 1e-4).any() for side in (self.params - low, high - self.params)
        ):
            raise InputError("This fit's intervals are not normal ones, as after a bootstrap. It has only alpha=0.05.")
        margin = quantile(1 - alpha / 2) * self.bse
        return pd.DataFrame({0: self.params - margin, 1: self.params + margin})

    def summary(self) -> Summary:
        """The table of estimates, with the fit's statistics and warnings."""
        return Summary(self.details, self.parameters, self.derived)

    def save(self, path: FilePath) -> None:
        """Writes the JSON file that the command and `load_fit` read. Unlike a pickle, it holds no microdata."""
        call_command(["copy-fit", fit_argument(self), *flag_arguments({"out": path})]).checked_output()

    def __repr__(self) -> str:
        verdict = "" if self.converged else ", NOT TRUSTWORTHY"
        return f"<laborlab.Fit: {self.details['model']}, {self.nobs} observations{verdict}>"

    def _repr_html_(self) -> str:
        return self.summary().as_html()


def fit_argument(fit: Fit | FilePath, name: str = "the fit") -> Argument:
    if isinstance(fit, Fit):
        return {"name": name, "text": fit._text}
    if isinstance(fit, str | os.PathLike):
        return path_text(fit)
    raise InputError("Give a fit from estimate() or load_fit(), or the path of one.")
