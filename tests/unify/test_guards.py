"""The tags that say when a piece of SQL runs."""

import pytest
from fcc_rounds.model import resources
from fcc_rounds.unify.guards import guard_of

FOLDERS = ("unify", "unify/steps", "unify/findings", "questions")


def test_every_tag_is_valid_and_every_condition_is_used():
    guards = [guard_of(query.sql) for folder in FOLDERS for query in resources.queries(folder)]
    used = {name for guard in guards for name in guard.requires | guard.skip_unless}
    assert used == resources.toml("unify/conditions.toml").keys()


@pytest.mark.parametrize(
    ("tag", "message"),
    [
        ("skip_unless: several_part", 'did you mean "several_parts"'),
        ("requires: all_bids", "is not a condition"),
        ("reads: damage", "is not a raw table"),
        ("needs: damage", "is not a tag"),
    ],
)
def test_a_misspelled_tag_is_an_error(tag, message):
    with pytest.raises(ValueError, match=message):
        guard_of(f"-- {tag}\nselect 1")


def test_sql_with_no_tag_runs_where_one_of_its_raw_tables_is():
    guard = guard_of("from staging.all_bids union all from raw.withdrawals")
    assert (guard.allows({"withdrawals"}, set()), guard.allows({"high_bids"}, set())) == (True, False)
