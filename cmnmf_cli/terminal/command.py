"""From a function in `commands` to a Typer command whose help can be scanned."""

import dataclasses
import inspect
from collections.abc import Callable, Sequence
from typing import Any

import typer
from typer.core import TyperCommand

from cmnmf_cli.inputs.options import GROUPS, RUNNING
from cmnmf_cli.terminal import repeats
from cmnmf_cli.terminal.parameters import Parameter, parameters_of

ARGUMENTS = "Arguments"
FLAG_COLUMN_WIDTH = 26


def as_command(
    name: str, function: Callable[..., None], configure: Callable[[Any, bool, bool], None]
) -> Any:
    """The function's parameter `options` is a dataclass, and each of its fields becomes a flag."""
    options_class = inspect.signature(function).parameters["options"].annotation
    parameters = list(parameters_of(function, options_class))

    def command(ctx: typer.Context, quiet: bool, debug: bool, **given: Any) -> None:
        configure(ctx, quiet, debug)
        for parameter in parameters:
            if parameter.takes_one_value:
                given[parameter.name] = repeats.settle(parameter, given[parameter.name])
            else:
                repeats.warn_of_opposites(parameter, ctx.meta["words"])
        chosen = {field.name: given.pop(field.name) for field in dataclasses.fields(options_class)}
        function(**given, options=options_class(**chosen))

    _declare(command, parameters)
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(name, cls=_command_class(parameters), help=inspect.getdoc(function))(command)
    return typer.main.get_command(app)


def _declare(command: Any, parameters: Sequence[Parameter]) -> None:
    """Give a function the signature from which Typer makes the flags."""
    context = inspect.Parameter(
        "ctx", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=typer.Context
    )
    declared = [context] + [parameter.for_typer() for parameter in parameters]
    command.__signature__ = inspect.Signature(declared)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in declared}


def _command_class(parameters: Sequence[Parameter]) -> type[TyperCommand]:
    class Grouped(TyperCommand):
        """Shows its options in titled groups, and keeps the words that it was called with."""

        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            ctx.meta["words"] = list(args)
            return super().parse_args(ctx, args)

        def collect_usage_pieces(self, ctx: Any) -> list[str]:
            arguments = [parameter for parameter in parameters if not parameter.flags]
            return [argument.placeholder for argument in arguments] + ["[OPTIONS]"]

        def format_options(self, ctx: Any, formatter: Any) -> None:
            for title, rows in _help_sections(parameters).items():
                if rows:
                    with formatter.section(title):
                        formatter.write_dl(rows, col_max=FLAG_COLUMN_WIDTH)

    return Grouped


def _help_sections(parameters: Sequence[Parameter]) -> dict[str, list[tuple[str, str]]]:
    sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (ARGUMENTS, *GROUPS)}
    for parameter in parameters:
        title = parameter.about.group if parameter.flags else ARGUMENTS
        sections[title].append(parameter.help_row())
    sections[RUNNING].append(("--help, -h", "Show this message and exit."))
    return sections
