"""A subcommand's arguments and options, as the command line and its help show them."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer

from cmnmf_cli.formats.kinds import first_kind, item_kind
from cmnmf_cli.inputs.options import RUNNING, About, most_specific_first

REQUIRED = inspect.Parameter.empty
_PLACEHOLDERS = {Path: "FILE", int: "N", float: "X", str: "TEXT"}
_OF_EVERY_COMMAND = {
    "quiet": About("No progress or notices, only errors.", RUNNING, flags=("--quiet", "-q")),
    "debug": About("Show a traceback with an error.", RUNNING),
}


@dataclasses.dataclass(frozen=True)
class Parameter:
    """An argument has no flags. `kind` is the type of one value, and a list takes several."""

    name: str
    kind: Any
    is_list: bool
    about: About
    default: Any
    flags: tuple[str, ...]

    @classmethod
    def declared(cls, name: str, annotation: Any, default: Any, is_option: bool) -> "Parameter":
        """`annotation` is `Annotated[type, About(...)]`."""
        declared_type, about = get_args(annotation)
        kind = first_kind(declared_type)
        is_list = get_origin(kind) is list
        flags = about.flags
        if is_option and not flags:
            word = name.replace("_", "-")
            can_be_turned_off = kind is bool and default is not False
            flags = (f"--{word}/--no-{word}" if can_be_turned_off else f"--{word}",)
        return cls(name, item_kind(kind) if is_list else kind, is_list, about, default, flags)

    @property
    def takes_one_value(self) -> bool:
        """Whether this is an option that has a value, and is not meant to be repeated."""
        return bool(self.flags) and self.kind is not bool and not self.is_list

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    @property
    def placeholder(self) -> str:
        """What stands for the value in the help."""
        if self.flags:
            return self.about.value or "|".join(self.choices) or _PLACEHOLDERS.get(self.kind, "")
        word = self.about.value or self.name.upper()
        if self.is_list:
            word += "..."
        return word if self.default is REQUIRED else f"[{word}]"

    def help_row(self) -> tuple[str, str]:
        text = self.about.text
        if self.default is REQUIRED:
            if self.flags:
                text += " [required]"
        elif self.default is not None and self.kind is not bool:
            text += f" [default: {self.default}]"
        return f"{', '.join(self.flags)} {self.placeholder}".strip(), text

    def for_typer(self) -> inspect.Parameter:
        """Every option with a value is a list to Typer, which would else keep only the last."""
        kind, default = self.kind, self.default
        if self.choices:  # older Typers take a list of an Enum, but not of a Literal
            kind = _enum_of(self.choices)
        if self.is_list or self.takes_one_value:
            kind = list[kind]  # type: ignore[valid-type]
        if self.takes_one_value and default is not REQUIRED:
            default = None
        if default is None:
            kind = kind | None
        shown: dict[str, Any] = {"help": self.about.text, "metavar": self.placeholder or None}
        info = typer.Option(*self.flags, **shown) if self.flags else typer.Argument(**shown)
        return inspect.Parameter(
            self.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=default,
            annotation=Annotated[kind, info],
        )


def _enum_of(choices: tuple[str, ...]) -> Any:
    return StrEnum("Choice", {choice: choice for choice in choices})


def parameters_of(function: Callable[..., None], options: type) -> Iterator[Parameter]:
    """Those of the function, then the fields of its job's options, then the common flags."""
    for name, given in inspect.signature(function).parameters.items():
        if name != "options":
            is_option = given.kind is inspect.Parameter.KEYWORD_ONLY
            yield Parameter.declared(name, given.annotation, given.default, is_option)
    for field in most_specific_first(options):
        default = REQUIRED if field.default is dataclasses.MISSING else field.default
        yield Parameter.declared(field.name, field.type, default, is_option=True)
    for name, about in _OF_EVERY_COMMAND.items():
        yield Parameter.declared(name, Annotated[bool, about], False, is_option=True)
