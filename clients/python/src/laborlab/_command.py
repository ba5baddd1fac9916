"""Runs the laborlab command. Its arguments go through stdin, so that no shell sees anything of the user's."""

from __future__ import annotations

import inspect
import json
import logging
import os
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._fit import Fit

# A word, or an input with a name for messages: {"name", "text"} or {"name", "file"}.
Argument = str | dict[str, str]

_WARNING = "Warning: "
_TEMPORARY_FILE_NOTE = re.compile(r"(Wrote|Keeping) .*laborlab-\w{8}[/\\]")


class LaborlabWarning(UserWarning):
    """A warning of the command's."""


class LaborlabError(Exception):
    """The command is missing, or it failed. If a model was fitted, it is in `fit`."""

    fit: Fit | None = None


class InputError(LaborlabError, ValueError):
    """Bad input. The message says where, what, and what to do."""


class UntrustworthyFitError(LaborlabError):
    """No estimate that can be trusted."""


def warn_each(messages: Iterable[str]) -> None:
    """Warns at the line of the user's call."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, LaborlabWarning, stacklevel=level)


def error_for(status: int, messages: Sequence[str]) -> LaborlabError:
    kind = {2: InputError, 3: UntrustworthyFitError}.get(status, LaborlabError)
    return kind("\n".join(messages) or f"laborlab ended with the status {status}.")


@dataclass(frozen=True)
class Answer:
    status: int
    output: str
    messages: list[str]

    def checked_output(self) -> str:
        """The output of a command that must succeed."""
        if self.status != 0:
            raise error_for(self.status, self.messages)
        for message in self.messages:
            logging.getLogger("laborlab").info(message)
        return self.output


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="laborlab-") as folder:
        yield Path(folder)


def _find_command() -> str:
    name = os.environ.get("LABORLAB_COMMAND") or "laborlab"
    found = shutil.which(name)
    if found is None:
        raise LaborlabError(
            f'The command "{name}" was not found.\n'
            'Install it with "npm install -g laborlab-VERSION.tgz", or unpack the archive that has Node inside.\n'
            'Then put it on the PATH, or name it: os.environ["LABORLAB_COMMAND"] = "path/to/laborlab".'
        )
    return found


def call_command(arguments: Sequence[Argument]) -> Answer:
    """Raises the command's warnings, and gives the rest of its answer."""
    command = [_find_command(), "--arguments-from-stdin"]
    run = subprocess.run(command, input=json.dumps(arguments).encode(), capture_output=True, check=False)
    lines = [line for line in run.stderr.decode(errors="replace").splitlines() if not _TEMPORARY_FILE_NOTE.match(line)]
    warn_each(line.removeprefix(_WARNING) for line in lines if line.startswith(_WARNING))
    return Answer(run.returncode, run.stdout.decode(), [line for line in lines if not line.startswith(_WARNING)])
