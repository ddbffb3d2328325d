"""An option that is given more than once."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pytest
import yaml
from helpers import cmnmf, files_of, rows, write
from sources import fit_sources

from cmnmf_cli.inputs.options import About


def recorded(folder="cmnmf_out"):
    return yaml.safe_load(Path(folder, "run.yaml").read_text())["options"]


def test_lists_add_up(matrices):
    cmnmf("factorize", *matrices)
    twice = cmnmf("candidates", "cmnmf_out", "--genes", "g0,g1", "--genes", "g20")
    once = cmnmf("candidates", "cmnmf_out", "--genes", "g0,g1,g20")
    assert rows(twice) == rows(once)
    assert "more than once" not in twice.stderr


def test_source_weights_add_up_and_a_name_given_again_is_warned_of():
    fit_sources()
    fit = ("factorize", *files_of("all"), "--source-weights", "mouse=2,net=3")
    assert "more than once" not in cmnmf(*fit, "--source-weights", "human=4").stderr
    assert set(recorded()["source_weights"].split(",")) == {"mouse=2", "net=3", "human=4"}
    assert "(net=3, net=5)" in cmnmf(*fit, "--source-weights", "net=5").stderr
    assert set(recorded()["source_weights"].split(",")) == {"mouse=2", "net=5"}


@pytest.mark.parametrize(
    ("words", "name", "last", "warning"),
    [
        ("-k 5 --k 12", "k", 12, "--k is given more than once (5, 12)"),
        ("--solver mu --solver=cd", "solver", "cd", "--solver is given more than once (mu, cd)"),
        ("--no-fill --fill", "fill", True, "only the last, --fill, counts"),
        ("--out a --out cmnmf_out", "out", "cmnmf_out", "--out is given more than once"),
    ],
)
def test_otherwise_the_last_value_counts_with_a_warning(matrices, words, name, last, warning):
    assert warning in cmnmf("factorize", *matrices, *words.split()).stderr
    assert recorded()[name] == last


def test_the_same_value_twice_is_no_matter(matrices):
    assert "warning" not in cmnmf("factorize", *matrices, "-k", 12, "-k", 12).stderr


def test_a_list_of_text_is_the_same_from_yaml_and_from_python():
    from cmnmf_cli.api.frames import as_options
    from cmnmf_cli.formats.config import Config
    from cmnmf_cli.formats.text.source import Source

    @dataclass
    class Options:
        keep: Annotated[list[str] | None, About("")] = None

    for given, expected in (
        ("a=x,y", ["a=x,y"]),
        (["a=x,y", "b=3"], ["a=x,y", "b=3"]),
        ({"GEL Status": ["x", "y"], "b": 3}, ["GEL Status=x,y", "b=3"]),
    ):
        assert as_options(Options, {"keep": given}).keep == expected
        config = Config(Source(write("c.yaml", yaml.safe_dump({"keep": given}))))
        assert config.options(config.root, {"keep": list[str] | None}, "it") == {"keep": expected}
