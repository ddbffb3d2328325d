"""A pipeline file as a plan: the stages that are to be done, and the options of each."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path
from typing import Any, get_type_hints

from yaml.nodes import Node

from cmnmf_cli.errors import UsageError
from cmnmf_cli.formats.config import Config
from cmnmf_cli.formats.text.source import Source
from cmnmf_cli.inputs.gene_sets import SetOptions
from cmnmf_cli.pipeline.addresses import has_scheme
from cmnmf_cli.pipeline.locations import NAME, OUTPUTS, Location, PipelineFile
from cmnmf_cli.pipeline.stages import LATER, Stage, Workplace, building, combining

ALWAYS = ("build_matrices", "factorize", "enrich_export")
SECTIONS = ("build_matrices", "sources", "combine", *LATER)


@dataclass(frozen=True)
class Pipeline:
    """The options of `run` itself; the stages in order, and what the file gives for each."""

    run_options: dict[str, Any]
    stages: dict[str, Stage]
    given: dict[str, dict[str, Any]]

    def borrowed(self, name: str) -> dict[str, Any]:
        """What a stage takes from another: factorize names modules by enrich-export's sets."""
        of_enrichment = self.given.get("enrich_export", {})
        if (
            name != "factorize"
            or "functions" in self.given[name]
            or "gene_sets" not in of_enrichment
        ):
            return {}
        of_sets = {field.name for field in fields(SetOptions)} - {"jobs", *OUTPUTS}
        return {option: value for option, value in of_enrichment.items() if option in of_sets}

    def _inputs_of(self, name: str) -> list[Path | Location]:
        inputs: list[Path | Location] = []
        for option, value in [*self.given[name].items(), *self.borrowed(name).items()]:
            if option not in OUTPUTS:
                items = value if isinstance(value, list) else [value]
                inputs += [item for item in items if isinstance(item, Path | Location)]
        return inputs

    def inputs(self) -> list[Path | Location]:
        """What the file names, before anything is fetched."""
        return list(dict.fromkeys(item for name in self.stages for item in self._inputs_of(name)))

    def with_paths(self, paths: Mapping[Location, Path]) -> "Pipeline":
        """The same pipeline, with a plain file in the place of each location."""

        def path_of(item: Any) -> Any:
            return paths[item] if isinstance(item, Location) else item

        given = {name: with_each(options, path_of) for name, options in self.given.items()}
        return replace(self, given=given)

    def files_of(self, name: str) -> list[Path]:
        """The input files that a stage names, and those that its `config` names in turn."""
        files = [item for item in self._inputs_of(name) if isinstance(item, Path)]
        if "config" in self.given[name]:
            files += _named_in_config(self.given[name]["config"])
        return files

    def given_as(self, option: str) -> list[Any]:
        """The values that the stages have for one option."""
        return [given[option] for given in self.given.values() if option in given]

    def files(self) -> list[Path]:
        return list(dict.fromkeys(file for name in self.stages for file in self.files_of(name)))

    def options(self, name: str, folder: Path, sources: Mapping[Path, Source], **more: Any) -> Any:
        """The job's options for a result that is made in `folder`. Stages share open `sources`."""
        if name == "factorize" and "tune" in self.stages:
            more["config"] = folder / "tune" / "best.yaml"
        return self.stages[name].options(**more | _opened(self.given[name], sources))

    def do(
        self, name: str, at: Workplace, sources: Mapping[Path, Source], more: Mapping[str, Any]
    ) -> None:
        if borrowed := self.borrowed(name):
            at.function_sets = SetOptions(**_opened(borrowed, sources))
        self.stages[name].work(self.options(name, at.folder, sources, **more), at)


def _opened(options: Mapping[str, Any], sources: Mapping[Path, Source]) -> dict[str, Any]:
    return with_each(options, lambda one: sources.get(one, one) if isinstance(one, Path) else one)


def with_each(options: Mapping[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
    """The options with `change` applied to each value, or to each item of a list."""
    return {
        name: [change(item) for item in value] if isinstance(value, list) else change(value)
        for name, value in options.items()
    }


def title_of(name: str) -> str:
    return name if name.startswith("sources/") else name.replace("_", "-")


def read_pipeline(source: Source, run_types: dict[str, Any]) -> Pipeline:
    """Read the file, and check every stage's options as its subcommand would."""
    config = PipelineFile(source)
    nodes = config.mapping(config.root, [*SECTIONS, *run_types], "the pipeline")
    run_nodes = {name: nodes[name] for name in run_types if name in nodes}
    run_options = config.values(run_nodes, run_types, "the pipeline")
    if run_options.get("mirror") and not has_scheme(run_options["mirror"]):
        run_options["mirror"] = str(config.path(run_options["mirror"]))

    stages = _first_stages(config, nodes)
    wanted = {*nodes, *ALWAYS}
    if "combine" in stages:
        wanted.add("novel")
    stages |= {name: stage for name, stage in LATER.items() if name in wanted}
    pipeline = Pipeline(run_options, stages, {})
    for name in stages:
        _read_section(config, nodes.get(name), name, pipeline)
    return pipeline


def _read_section(config: Config, node: Node | None, name: str, pipeline: Pipeline) -> None:
    """Add a stage's options to the pipeline."""
    stage, title, place = pipeline.stages[name], title_of(name), node or config.root
    types = get_type_hints(stage.options)
    for option in stage.reserved:
        del types[option]
    if "tune" in pipeline.stages:  # whose winner is the config
        types.pop("config", None)
    given = config.options(node, types, title) if node else {}
    pipeline.given[name] = given
    for field in fields(stage.options):
        if field.default is MISSING and not given.get(field.name):
            raise config.error(f"{title} needs '{field.name}'", place)
    try:
        options = pipeline.options(name, Path(), {})
    except UsageError as error:
        raise config.error(f"{title}: {error}", place) from error
    if name in ("candidates", "novel") and "combine" not in pipeline.stages and not options.queries:
        raise config.error(f"{title} needs a query, or sources to combine", place)


def _named_in_config(file: Path) -> list[Path]:
    """Its file of constraints. One that is gone is an error only if the method needs it."""
    named = Config(Source(file)).option("constraints", Path)
    return [named] if named and named.is_file() else []


def _first_stages(config: Config, nodes: dict[str, Node]) -> dict[str, Stage]:
    """The stages that make the matrices. Each source's node is added to `nodes`.

    The primary is that of `build-matrices` if there is one, and else the first under `sources`.
    """
    named = config.named(nodes["sources"], "sources") if "sources" in nodes else {}
    if not named and "combine" not in nodes:
        return {"build_matrices": building("matrices")}
    places: dict[str, str] = {}
    stages: dict[str, Stage] = {}
    if "build_matrices" in nodes or not named:
        places["primary"] = "sources/primary"
        stages["build_matrices"] = building(places["primary"])
    for name, node in named.items():
        if not NAME.fullmatch(name) or name in places:
            raise config.error(f"{name!r} cannot name a source; use letters and digits", node)
        place = f"sources/{name}"
        places[name] = place
        stages[place] = building(place)
        nodes[place] = node
    return stages | {"combine": combining(places)}
