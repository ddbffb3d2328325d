"""The inputs of a pipeline file that are more than a path: addresses, and members of a zip."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_origin

from yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from cmnmf_cli.formats.config import Config
from cmnmf_cli.formats.kinds import first_kind, item_kind
from cmnmf_cli.pipeline.addresses import Address, has_scheme

NAME = re.compile(r"\w[\w.-]*")  # of a source or a file
OUTPUTS = ("out", "ledger", "matches")  # options that name something to write
_KEYS = {"file": str, "member": str, "name": str}


@dataclass(frozen=True)
class Location:
    """Where an input of a pipeline is to be found.

    `member` is a pattern for one file in a zip, and `name` what results call the input.
    """

    file: Path | Address
    member: str = ""
    name: str = ""


class PipelineFile(Config):
    """Wherever an input file is wanted, it takes an address or {file, member, name} too."""

    def value(self, node: Node, name: str, kind: Any, where: str) -> Any:
        plain_kind = first_kind(kind)
        if get_origin(plain_kind) is list and item_kind(plain_kind) is Path:
            items = node.value if isinstance(node, SequenceNode) else [node]
            if any(isinstance(item, MappingNode) for item in items):
                return [self.value(item, name, Path, where) for item in items]
        is_address = isinstance(node, ScalarNode) and has_scheme(node.value.strip())
        if plain_kind is not Path or not (is_address or isinstance(node, MappingNode)):
            return super().value(node, name, kind, where)
        if name in OUTPUTS:
            raise self.error(f"{where} is written to, so it must be a plain path", node)
        if is_address:
            return Location(self.place(node.value, node, where))
        return self._location(node, where)

    def place(self, text: str, node: Node, where: str) -> Path | Address:
        text = text.strip()
        if not has_scheme(text):
            return self.path(text)
        try:
            return Address.parse(text)
        except ValueError as error:
            raise self.error(f"{where} {error}", node) from None

    def _location(self, node: Node, where: str) -> Location:
        given = self.options(node, _KEYS, where)
        if not given.get("file") or "\0" in given["file"]:
            raise self.error(f"{where} needs 'file', with a path or an address", node)
        name = given.get("name", "")
        if name and not NAME.fullmatch(name):
            raise self.error(f"{name!r} cannot name a file; use letters and digits", node)
        return Location(self.place(given["file"], node, where), given.get("member", ""), name)
