"""draft(): an entry of fcc-rounds.toml for each file of a dataset that was guessed at, refused or left unplaced."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..dataset.connection import connect_for, readable
from ..dataset.engine import Connection
from ..model import resources
from ..model.findings import codes_of_guesses
from ..model.layouts import builtin_layouts, get_raw_table
from ..model.overrides import UNMAPPED
from ..model.proposal import Proposal
from ..model.tables import stored_tables
from ..outputs.draft_text import Advice, draft_text
from ..system.paths import AnyPath

Row = Mapping[str, Any]  # of schemas/report/doubts.sql


def _first_row(db: Connection, row: Row) -> Row:
    query = f"from raw.{get_raw_table(row['source_table']).name} where source_file = ? order by source_row limit 1"
    return next(iter(db.sql(query, params=[row["path"]]).to_arrow_table().to_pylist()), {})


def _of_proposal(row: Row) -> Advice:
    proposal = Proposal.from_json(row["record"])
    comments = [row["why"]]
    for heading, example, could_be in proposal.unread:
        comments.append(f'"{heading}" has "{example}"' + f", and could be {' or '.join(could_be)}" * bool(could_be))
    if proposal.nearest:
        needs = f", and under rename which column is {'; which '.join(proposal.lacking)}" * bool(proposal.lacking)
        comments.append(f'This keeps it as text. To read it, say its table, such as "{proposal.nearest}"{needs}.')
        comments += (f"It could have widths = {widths}" for widths in proposal.widths)
    settings = {"table": proposal.table, "rename": proposal.rename}
    sheet = proposal.sheet if proposal.table or row["format"] == "mdb" else ""
    return Advice(row["location"], sheet, {key: value for key, value in settings.items() if value}, comments)


def _of_no_round(db: Connection, row: Row) -> Advice:
    raw_table = get_raw_table(row["source_table"]) if row["source_table"] else None
    if raw_table and "placed" in raw_table.standing:
        query = f"select max({raw_table.standing['placed']}) from raw.{raw_table.name} where source_file = ?"
        if latest := db.execute(query, [row["path"]]).fetchall()[0][0]:
            hint = "Its last bid was placed in this round. It may well describe a later one."
            return Advice(row["location"], "", {"round": latest}, [row["why"], hint])
    hint = "To read it, say round = 12 in place of skip, or put {round} in files where the name has the digits."
    return Advice(row["location"], "", {"skip": True}, [row["why"], hint])


def _of_unmatched_bids(db: Connection, row: Row) -> Advice:
    layout = next((layout for layout in builtin_layouts() if layout.name == row["layout"]), None)
    settings: dict[str, object] = {"table": row["source_table"]}
    comments = [row["why"]]
    if layout and "no header" in (row["dialect"] or ""):
        first = _first_row(db, row)
        settings["columns"] = [field or "extra" for field in layout.fields]
        comments.append("Its first row has " + ", ".join(f"{f} {first.get(f)}" for f in layout.fields if f))
    return Advice(row["location"], "", settings, [*comments, 'Call a column that you added "extra".'])


def _advice(db: Connection, row: Row) -> Advice:
    """The first case that fits decides."""
    code, location, why = row["code"], row["location"], row["why"]
    if code in codes_of_guesses("copy"):
        hint = "This leaves out all its tables. To take this copy instead, put the other one's name in `files`."
        return Advice(location, "", {"skip": True}, [why, hint])
    if code == "sheets_disagree":
        return Advice(location, row["value"], {"table": UNMAPPED}, [why, "To take this one, name the other as sheet."])
    if code in ("no_round", "round_guessed"):
        return _of_no_round(db, row)
    if code == "hollow" and row["source_table"] == "all_bids":
        return _of_unmatched_bids(db, row)
    if row["record"]:
        return _of_proposal(row)
    if code in codes_of_guesses("header"):
        return Advice(location, "", {}, [why, "An earlier release read it. Convert it again for an entry."])
    if code in ("unknown_table", "unknown_layout") and row["status"] != "partial":
        return Advice(location, "", {"table": UNMAPPED}, [why, 'To read it, say its table, such as "all_bids".'])
    hints = ["To read it, say auction = 20 in place of skip."] if code == "no_auction" else []
    return Advice(location, "", {"skip": True}, [why, *hints])


def _all_advice(db: Connection) -> Iterator[Advice]:
    codes = {kind: codes_of_guesses(kind) for kind in ("header", "copy", "file")}
    for row in db.sql(resources.query("report", "doubts").sql, params=codes).to_arrow_table().to_pylist():
        yield _advice(db, row)


def draft(out: AnyPath = "out") -> str:
    """Draft the overrides for each file that was guessed at, refused or left without a round.

    Args:
        out: The dataset's folder.

    Returns:
        The text of an fcc-rounds.toml. Its entries state our best reading, and its comments give the alternatives.
        An entry that would leave rows out, or give a file's rows one round, is commented out.

    Raises:
        FccRoundsError: There is no dataset, or it can't be read.

    Example:
        >>> text = fcc_rounds.draft("out")
    """
    with connect_for(out, stored_tables()) as db, readable(out):
        locations = [location for (location,) in db.execute("select distinct location from files").fetchall()]
        return draft_text(list(_all_advice(db)), locations)
