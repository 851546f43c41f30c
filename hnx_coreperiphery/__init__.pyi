# The public names. Editors and mypy read this file, and so does the lazy loader.

from . import datasets
from .adapters.graphs import from_bipartite
from .adapters.shaping import to_hypernetx, to_incidence
from .algorithms.chance.one_shuffle import shuffle_hypergraph
from .algorithms.chance.significance import Significance, significance_test
from .algorithms.chance.stability import core_stability
from .algorithms.change.difference import CoreComparison, compare_cores
from .algorithms.change.tracking import CoreHistory, track_core
from .algorithms.cores.detection import CorePeriphery, detect_core
from .algorithms.coverage import core_coverage
from .algorithms.explain.explanation import NodeExplanation, explain_node
from .algorithms.groups.pairs import CorePairs, core_periphery_pairs
from .algorithms.layers import CoreLayers, core_layers
from .algorithms.planted.probability import core_probability
from .algorithms.planted.refined import refined_core_score
from .algorithms.profiles import core_intersection_profile, core_periphery_profile
from .algorithms.roles import CoreRoles, core_by_role
from .algorithms.scores import Solution, core_score, hypernsm
from .baselines.clique import borgatti_everett_score, clique_expansion, graph_nsm_score
from .baselines.comparison import compare_methods
from .baselines.hypercores import core_number, hypercoreness
from .baselines.umhs import umhs_score
from .drawing.adjacency import plot_adjacency
from .drawing.against_chance import plot_rank_intervals
from .drawing.core_changes import plot_core_comparison, plot_core_history
from .drawing.core_map import draw_core_map
from .drawing.coverage_curves import plot_coverage
from .drawing.curves import plot_intersection_profile, plot_profile
from .drawing.hypergraph import draw_core_periphery
from .drawing.panels import core_periphery_layout
from .drawing.role_grid import plot_core_roles
from .errors import (
    ConvergenceError,
    DatasetError,
    InputError,
    InputWarning,
    LimitError,
    MissingExtraError,
)
from .generators.examples import hypercycle, hyperplane
from .generators.random_model import edge_probability, random_cp_hypergraph
from .incidence import Incidence
from .readwrite.readers import read_hypergraph, read_incidence
from .report.writer import write_report

__version__: str

__all__ = [
    "ConvergenceError",
    "CoreComparison",
    "CoreHistory",
    "CoreLayers",
    "CorePairs",
    "CorePeriphery",
    "CoreRoles",
    "DatasetError",
    "Incidence",
    "InputError",
    "InputWarning",
    "LimitError",
    "MissingExtraError",
    "NodeExplanation",
    "Significance",
    "Solution",
    "borgatti_everett_score",
    "clique_expansion",
    "compare_cores",
    "compare_methods",
    "core_by_role",
    "core_coverage",
    "core_intersection_profile",
    "core_layers",
    "core_number",
    "core_periphery_layout",
    "core_periphery_pairs",
    "core_periphery_profile",
    "core_probability",
    "core_score",
    "core_stability",
    "datasets",
    "detect_core",
    "draw_core_map",
    "draw_core_periphery",
    "edge_probability",
    "explain_node",
    "from_bipartite",
    "graph_nsm_score",
    "hypercoreness",
    "hypercycle",
    "hypernsm",
    "hyperplane",
    "plot_adjacency",
    "plot_core_comparison",
    "plot_core_history",
    "plot_core_roles",
    "plot_coverage",
    "plot_intersection_profile",
    "plot_profile",
    "plot_rank_intervals",
    "random_cp_hypergraph",
    "read_hypergraph",
    "read_incidence",
    "refined_core_score",
    "shuffle_hypergraph",
    "significance_test",
    "to_hypernetx",
    "to_incidence",
    "track_core",
    "umhs_score",
    "write_report",
]
