"""Estimate labor supply from household surveys and simulate tax reforms, through the laborlab command.

The command is found on the PATH, or where the environment variable LABORLAB_COMMAND says.
"""

from ._analyses import elasticities, incentives, optimize, simulate
from ._command import InputError, LaborlabError, LaborlabWarning, UntrustworthyFitError
from ._estimate import estimate, load_fit, save_table
from ._fit import Fit
from ._summary import Summary

__all__ = [
    "Fit",
    "InputError",
    "LaborlabError",
    "LaborlabWarning",
    "Summary",
    "UntrustworthyFitError",
    "elasticities",
    "estimate",
    "incentives",
    "load_fit",
    "optimize",
    "save_table",
    "simulate",
]
