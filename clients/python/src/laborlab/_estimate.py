"""Making and loading fitted models, and setting them side by side."""

import os
from collections.abc import Mapping, Sequence

from ._arguments import Document, FilePath, document_argument, flag_arguments
from ._command import call_command, error_for, temporary_folder, warn_each
from ._fit import Fit, fit_argument
from ._survey import Data, FrameCopy, data_arguments, survey_of


def estimate(spec: Document, data: Data | None = None, *, force: bool = False, **options: object) -> Fit:
    """Fits a model.

    Args:
        spec: The path of a spec, or a dict with the same keys, whose paths count from the working directory.
        data: A data frame or a file's path, in place of the spec's survey. The fit keeps a copy of a frame.
        force: Return a fit that cannot be trusted, with warnings, in place of an UntrustworthyFitError.
        options: The command's flags, with underscores, such as `bootstrap=200`.
    """
    survey = survey_of(data)
    with temporary_folder() as folder:
        flags = flag_arguments({**options, "out": options.get("out") or folder / "fit.json"})
        inputs = [document_argument(spec, "spec"), *data_arguments(survey, folder)]
        answer = call_command(["estimate", *inputs, *flags, "--json"])
    # The fit knows where a survey file is, but a data frame must be handed over again.
    kept = survey if isinstance(survey, FrameCopy) else None
    if answer.status not in (2, 3) or not answer.output:
        return Fit(answer.checked_output(), kept)
    fit = Fit(answer.output, kept)
    failures = fit.details["diagnostics"]["failures"]
    if not force:
        error = error_for(answer.status, failures)
        error.fit = fit
        raise error
    warn_each(failures)
    return fit


def load_fit(path: FilePath, data: Data | None = None) -> Fit:
    """Reads a fit that `Fit.save` or the command wrote. One that was estimated on a frame needs `data` to simulate."""
    fit = Fit(call_command(["copy-fit", fit_argument(path)]).checked_output(), survey_of(data))
    warn_each(fit.details["diagnostics"]["failures"])
    return fit


def save_table(
    fits: Fit | FilePath | Sequence[Fit | FilePath] | Mapping[str, Fit | FilePath], path: FilePath, **options: object
) -> None:
    """Writes fits side by side, as .docx, .xlsx, .tex, .md, .html or .csv. The keys of a dict head the columns.

    The options are the flags of `laborlab table`, such as `stars=True`.
    """
    if isinstance(fits, Mapping):
        fits, options = list(fits.values()), {"labels": list(fits), **options}
    listed = [fits] if isinstance(fits, Fit | str | os.PathLike) else fits
    inputs = [fit_argument(fit, f"fit ({n})") for n, fit in enumerate(listed, 1)]
    call_command(["table", *inputs, *flag_arguments({**options, "out": path})]).checked_output()
