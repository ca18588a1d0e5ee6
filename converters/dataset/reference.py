"""The tables under `ledger` that come with the program, and not from the FCC's files."""

from collections.abc import Callable

import pyarrow as pa

from ..model import registry
from ..model.layouts import terms
from . import engine
from .firm_links import read_links

# Each with what gives its rows. A connection fills the last two with the user's links and the folder's strays.
REFERENCE_TABLES: dict[str, Callable[[], pa.Table]] = {
    "raw_tables": engine.raw_table_descriptions,
    "registry": lambda: registry.names_and_dates(registry.auctions().values()),
    "announced": registry.announced,
    "unexplained": registry.unexplained_figures,
    "caveats": registry.caveats,
    "special_products": registry.special_products,
    "bands": registry.bands,
    "block_edges": registry.block_edges,
    "usual_blocks": registry.usual_blocks,
    "set_asides": registry.set_asides,
    "terms": terms,
    "censuses": registry.censuses,
    "populations": registry.populations,
    "samples": registry.samples,
    "firm_links": lambda: read_links(None),
    "stray_files": lambda: pa.table({"path": pa.array([], pa.string())}),
}
