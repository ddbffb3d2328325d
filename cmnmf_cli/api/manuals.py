"""What `help` shows for a function of `api`: its options, its errors and an example."""

import dataclasses
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from cmnmf_cli.inputs.options import most_specific_first

Function = TypeVar("Function", bound=Callable[..., Any])

WIDTH = 92
ERRORS = """\
Raises:
    InputError: an input cannot be used. The message names the file and the cause.
    UsageError: an option is unknown, out of range, or at odds with another."""
SAMPLE_RUN = """\
>>> from cmnmf_cli import api
>>> folder = api.run(api.init("demo", sample=True), out="demo/results")"""


def documented(options: type | None, *example: str) -> Callable[[Function], Function]:
    """Add to a function's docstring the fields of its job's `options`, and the lines of an example.

    The example goes on from a run of the sample, whose result is in `folder`.
    """

    def add_manual(function: Function) -> Function:
        statements = "\n".join([SAMPLE_RUN, *(f">>> {line}" for line in example)])
        parts = [inspect.getdoc(function) or ""]
        if options:
            parts.append(_options_text(options))
        parts += [ERRORS, "Example:\n" + textwrap.indent(statements, "    ")]
        function.__doc__ = "\n\n".join(parts)
        return function

    return add_manual


def _options_text(options: type) -> str:
    lines = ["Options:"]
    for field in most_specific_first(options):
        _, about = get_args(field.type)
        has_default = field.default not in (None, dataclasses.MISSING)
        text = f"{field.name}={field.default!r}" if has_default else field.name
        entry = f"{text}: {about.text}"
        lines += textwrap.wrap(entry, WIDTH, initial_indent="    ", subsequent_indent="        ")
    return "\n".join(lines)
