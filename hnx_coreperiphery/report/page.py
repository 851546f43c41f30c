"""Run the report's steps, and fill in its template."""

import platform
import re
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from .._support.checks import check_choice, check_count
from .._support.choices import MAX_SAMPLES, NULLS
from .._support.labels import positions_of
from .._support.printing import counted, percent, printable, span, told_apart
from .._support.runtime import check_samples, in_background, progress_bar, thread_count
from .._support.version import __version__
from ..algorithms.cores.detection import CorePeriphery, core_from
from ..algorithms.cores.requests import request_for
from ..algorithms.verdicts import opening_of
from ..drawing.panels import panels_of
from ..errors import InputError, each_warning_once
from ..incidence import Incidence, cell_weights, edge_sizes, names_of, stores_of, with_node_names
from ..readwrite.output import replacing
from ..stores import DIRECTION, ROLE
from ..tables.reading import example
from . import sections
from .figures import Picture, map_of
from .nodes import heading_of, meaning_of, node_data, with_table
from .settings import Context, Settings, Subject

_LIBRARIES = ("hypernetx", "numpy", "scipy", "pandas", "numba")
_FIRST_ROWS = 25
_MOST_NAMES, _MOST_LETTERS = 10, 140  # of the core, in the opening
_SIGNATURE = re.compile(rb'<p class="note">The seed is \d+\.\s+hnx-coreperiphery \d')


def is_report(path: Path) -> bool:
    """Whether this library wrote the page, which then states its seed and our version."""
    return _SIGNATURE.search(path.read_bytes()) is not None


@each_warning_once()
def write_page(incidence: Incidence, path: Path, settings: Settings, context: Context) -> None:
    check_choice("null", settings.null, NULLS)
    if settings.n_samples is not None:
        check_samples(settings.n_samples, MAX_SAMPLES)
    check_count("max_nodes", settings.max_nodes)
    if settings.window is None and settings.step is not None:
        raise InputError("step needs a window")
    if not settings.test and (context.controls.groups or context.controls.has_strata):
        raise InputError("groups and strata are for the test, so it cannot be left out")
    incidence = _with_unique_names(incidence)
    given, incidence = incidence, settings.scoring.scored_edges(incidence)
    request = request_for(incidence.nodes, settings.rule, settings.size, settings.touch)
    steps = _steps_asked_for(incidence, settings)
    with progress_bar(context.progress, total=2 + len(steps), desc="report", unit=" steps") as bar:
        solution = settings.scoring.solve(incidence, context.n_threads)
        found = core_from(incidence, solution, request, context.n_threads)
        bar.update()
        subject, finished = Subject(incidence, solution, found, given), {}
        # The steps are mostly compiled loops, so Python is free to draw and write meanwhile.
        fixed = partial(_fixed_parts, subject, settings, context)
        with in_background(thread_count(context.n_threads), fixed) as fixed_parts:
            # The history goes first, so that a mistake in the times shows before the long steps.
            for name in sorted(steps, key=lambda name: name != "history"):
                bar.set_postfix_str(name, refresh=False)
                finished[name] = sections.STEPS[name](subject, settings, context)
                bar.update()
            core_map, of_nodes, coverage, top_edges = fixed_parts()
        bar.update()

    table = found.to_dataframe().drop(columns="sole_core_edges").head(settings.max_nodes)
    if context.known_core is not None:
        is_known = context.known_core[positions_of(table.index, incidence.nodes)]
        table.insert(table.columns.get_loc("core") + 1, "known", is_known)
    for section in finished.values():
        if section.by_node is not None:
            rows = positions_of(table.index, section.by_node.index)
            for column, values in section.by_node.items():
                table[column] = values.to_numpy()[rows]
    test, data = finished.get("test"), with_table(of_nodes, table, names_of(incidence))
    who, how_sure = opening_of(found._facts, _top_names(found), test.answer if test else None)
    parts = {
        "coverage": coverage,
        **{name: finished[name] for name in steps},
        "cut": sections.cut_section(found),
    }
    page = _template().render(
        title=context.title or "The core of a hypergraph",
        found=found,
        who=who,
        how_sure=f"{how_sure} {test.in_short if test else ''}",
        of_known_core=_of_known_core(found._flags(incidence.nodes), context.known_core),
        top_edges=top_edges,
        facts=_about_the_data(given),
        reading=stores_of(incidence).reading or example(incidence),
        origin=context.origin,
        core_map=core_map,
        sections={name: part for name, part in parts.items() if part},
        of_groups=test.of_groups if test else None,
        n_nodes=len(incidence.nodes),
        data=data,
        headings={heading_of(column): meaning_of(column) for column in data["columns"]},
        first_rows=_FIRST_ROWS,
        call=context.call,
        seed=settings.seed,
        versions={"hnx-coreperiphery": __version__, "Python": platform.python_version()}
        | {name: metadata.version(name) for name in _LIBRARIES},
    )
    with replacing(path) as temporary:
        temporary.write_text(page, encoding="utf-8")


def _fixed_parts(
    subject: Subject, settings: Settings, context: Context
) -> tuple[Picture, dict[str, Any], sections.Section | None, sections.Section | None]:
    """What every report has: the map, what it says of each node, the coverage and the top edges."""
    (panel,) = panels_of(subject.incidence, subject.found)
    core_map = map_of(panel, names_of(subject.incidence))
    of_nodes = node_data(subject, panel, core_map, settings.max_nodes)
    coverage = sections.coverage_section(subject, context)
    return core_map, of_nodes, coverage, sections.edges_section(subject)


def _with_unique_names(incidence: Incidence) -> Incidence:
    """So that each section tells two nodes of one name apart, also where it shows only one."""
    if not (names := names_of(incidence)):
        return incidence
    labels = incidence.nodes.tolist()
    pairs = zip(labels, told_apart(labels, names), strict=True)
    return with_node_names(incidence, {label: name for label, name in pairs if label in names})


def _top_names(found: CorePeriphery) -> str:
    lists = (found._listed(count) for count in range(_MOST_NAMES, 0, -1))
    return next((text for text in lists if len(text) <= _MOST_LETTERS), found._listed(1))


def _of_known_core(core: np.ndarray, known: np.ndarray | None) -> str:
    if known is None:
        return ""
    n_found, n_known = np.count_nonzero(core & known), np.count_nonzero(known)
    others = counted(int(np.count_nonzero(core & ~known)), "other node")
    return (
        f"The core holds {n_found:,} of the {counted(int(n_known), 'node')} that you gave "
        f"({percent(n_found / n_known)}), and {others}."
    )


def _steps_asked_for(incidence: Incidence, settings: Settings) -> list[str]:
    """In the order of the page."""
    has_roles = bool(stores_of(incidence).meant_as(ROLE))
    asked = {
        "test": settings.test,
        "layers": settings.layers,
        "roles": settings.roles and (has_roles or settings.role != DIRECTION),
        "stability": settings.stability,
        "pairs": settings.pairs,
        "history": settings.window is not None,
        "compare": settings.compare,
    }
    return [name for name in sections.STEPS if asked[name]]


def _about_the_data(incidence: Incidence) -> str:
    sizes, weights = edge_sizes(incidence), incidence.weights
    facts = f"{counted(len(incidence.nodes), 'node')} and {counted(len(sizes), 'edge')}"
    if len(sizes):
        facts += f" of {span(sizes.min(), sizes.max(), 'node')}"
        if weights.min() < weights.max():
            facts += f", with weights from {weights.min():g} to {weights.max():g}"
    if cell_weights(incidence) is not None:
        facts += ", and a weight for each membership"
    return f"The data have {facts}."


def _template() -> jinja2.Template:
    def shown(value: object) -> object:
        return value if isinstance(value, Markup) else printable(value)

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        finalize=shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template("page.html")
