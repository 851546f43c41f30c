"""Run the report's steps, and fill in its template."""

import platform
import re
from importlib import metadata
from pathlib import Path

import jinja2
import numpy as np
from markupsafe import Markup

from .._support.checks import check_choice, check_count
from .._support.choices import MAX_SAMPLES, NULLS
from .._support.labels import positions_of
from .._support.printing import counted, percent, printable, span
from .._support.runtime import at_once, check_samples, progress_bar, thread_count
from .._support.version import __version__
from ..algorithms.chance.answer import contacts_in_shuffles, contacts_of
from ..algorithms.cores.detection import core_from
from ..algorithms.cores.requests import request_for
from ..drawing.panels import panels_of
from ..edgesets import distinct_edges, lone_edges_in_words
from ..errors import InputError, each_warning_once
from ..incidence import Incidence, cell_weights, edge_sizes, names_of, stores_of
from ..readwrite.output import replacing
from ..stores import DIRECTION, ROLE
from . import opening, sections
from .figures import map_of
from .nodes import heading_of, meaning_of, node_data
from .settings import Context, Settings, Subject

_LIBRARIES = ("hypernetx", "numpy", "scipy", "pandas", "numba")
_FIRST_ROWS = 25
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
    given, incidence = incidence, settings.scoring.scored_edges(incidence)
    request = request_for(incidence.nodes, settings.rule, settings.size, settings.touch)
    steps = _steps_asked_for(incidence, settings)
    with progress_bar(context.progress, total=2 + len(steps), desc="report", unit=" steps") as bar:
        solution = settings.scoring.solve(incidence, context.n_threads)
        found = core_from(incidence, solution, request, context.n_threads)
        bar.update()
        subject, finished = Subject(incidence, solution, found, given), {}
        # The history goes first, so that a mistake in the times shows before the long steps.
        for name in sorted(steps, key=lambda name: name != "history"):
            bar.set_postfix_str(name, refresh=False)
            finished[name] = sections.STEPS[name](subject, settings, context)
            bar.update()
        (panel,) = panels_of(incidence, found)
        core_map = map_of(panel, names_of(incidence))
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
    edges, test = distinct_edges(incidence, least_size=2), finished.get("test")
    in_core = found._flags(edges.nodes)
    contacts = contacts_of(edges, in_core) if found.core and len(edges.edges) else None
    data, as_busy = at_once(
        thread_count(context.n_threads),
        lambda: node_data(subject, table, panel, core_map),
        lambda: contacts_in_shuffles(edges, in_core) if contacts else None,
    )
    page = _template().render(
        title=context.title or "The core of a hypergraph",
        found=found,
        who=opening.who(found),
        how_sure=opening.how_sure(found, contacts, test.in_short if test else None),
        of_known_core=_of_known_core(found._flags(incidence.nodes), context.known_core),
        top_edges=sections.edges_section(subject),
        evidence=sections.evidence_section(found, contacts, as_busy) if contacts else None,
        facts=_facts(given),
        reading=f"{context.origin} {stores_of(incidence).reading}",
        core_map=core_map,
        sections={name: finished[name] for name in steps},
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


def _facts(incidence: Incidence) -> str:
    sizes, weights = edge_sizes(incidence), incidence.weights
    facts = f"{counted(len(incidence.nodes), 'node')} and {counted(len(sizes), 'edge')}"
    if len(sizes):
        facts += f" of {span(sizes.min(), sizes.max(), 'node')}"
        if weights.min() < weights.max():
            facts += f", with weights from {weights.min():g} to {weights.max():g}"
    if cell_weights(incidence) is not None:
        facts += ", and a weight for each membership"
    return f"{facts}. {lone_edges_in_words(incidence)}".rstrip()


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
