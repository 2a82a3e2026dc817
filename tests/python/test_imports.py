"""The files of `src` import each other in one direction only."""

import graphlib
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "src"


def paths_in(tree):
    """The paths of a `use`, with its braces multiplied out."""
    while inner := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = [item.strip() for item in inner[2].split(",") if item.strip()]
        tree = tree.replace(inner[0], ", ".join(inner[1] + item for item in items))
    return [path.split()[0] for path in tree.split(",")]


def imports(files):
    """For each module, the others that its code names. `files` has the text of each module."""
    graph = {}
    for module, text in files.items():
        code = re.sub(r"//.*", "", text.split("#[cfg(test)]\nmod tests {")[0])
        paths = [path for tree in re.findall(r"\buse ([^;]+);", code) for path in paths_in(tree)]
        paths += re.findall(r"(?<![\w:])(?:[a-z_0-9]+::)+\w+", re.sub(r"\buse [^;]+;", "", code))
        graph[module] = set()
        for path in paths:
            target = module
            for name in path.split("::"):
                step = {"crate": (), "super": target[:-1]}.get(name, (*target, name))
                if step not in files:
                    break
                target = step
            graph[module] |= {target} - {module}
    return graph


def test_no_files_import_each_other_in_a_circle():
    files = {}
    for path in SOURCE.rglob("*.rs"):
        parts = path.relative_to(SOURCE).with_suffix("").parts
        files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = path.read_text()
    graph = imports(files)
    assert ("scenario", "spec") in graph["world", "flight"] | graph["world", "terrain"]
    # What the crate's root exports is used from there.
    del graph[()]
    graphlib.TopologicalSorter(graph).prepare()


def test_a_circle_is_found():
    files = {(): "", ("a",): "use crate::{b::{One, Two}};", ("b",): "fn f() { super::a::g() }"}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports(files)).prepare()
