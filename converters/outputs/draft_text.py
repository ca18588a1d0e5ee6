"""Write advice on files as entries of fcc-rounds.toml."""

import glob
import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..model.overrides import FILE_NAME, UNMAPPED, Override, last_parts
from ..model.wording import plain

_WIDTH = 118  # of a comment's text
_INTRO = f"# Add these entries to {FILE_NAME} in the folder that you convert, correct them, and convert again."
_CONSENT = "# Only you can tell whether this is right. If it is, remove the # from the lines below."
_NOTHING = "# No file was guessed at, refused or left unplaced."


class Advice(NamedTuple):
    location: str
    sheet: str
    settings: Mapping[str, Any]
    comments: Sequence[str]

    @property
    def needs_consent(self) -> bool:
        """Whether following it unread could hide a fault: it leaves rows out, or gives them all one round."""
        return "skip" in self.settings or "round" in self.settings or self.settings.get("table") == UNMAPPED


def ascii_only(text: str) -> str:
    """With TOML's escapes. They survive any encoding in which a shell saves the text."""
    return re.sub(r"[^\n -~]", lambda c: f"\\u{ord(c[0]):04x}" if ord(c[0]) <= 0xFFFF else f"\\U{ord(c[0]):08x}", text)


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key) for key in value)
        return "{ " + ", ".join(f"{key} = {toml_value(v)}" for key, v in zip(keys, value.values(), strict=True)) + " }"
    return ascii_only(json.dumps(value, ensure_ascii=False))


def _joined(advice: Sequence[Advice]) -> Advice:
    """Several pieces of advice on one file or sheet. Nothing else need be said of one that is to be skipped."""
    advice = [found for found in advice if "skip" in found.settings][:1] or advice
    settings: dict[str, Any] = {}
    for found in advice:
        settings |= {k: settings.get(k, {}) | v if k == "rename" else v for k, v in found.settings.items()}
    return advice[0]._replace(settings=settings, comments=[comment for found in advice for comment in found.comments])


def _by_file(advice: Sequence[Advice]) -> list[Advice]:
    skipped = {found.location for found in advice if "skip" in found.settings}
    by_place: dict[tuple[str, str], list[Advice]] = defaultdict(list)
    for found in advice:
        by_place[found.location, "" if found.location in skipped else found.sheet].append(found)
    return list(map(_joined, by_place.values()))


def _family(name: str) -> str:
    """With a * for each number but a leading one, which is the auction's."""
    return re.sub(r"(?<=\D)\d+", "*", name)


def _patterns(own: Sequence[str], by_name: Mapping[str, Collection[str]]) -> Iterator[str]:
    """Short patterns that match these files and no other of the dataset. `by_name` has those by name."""

    def is_exact(pattern: str, wanted: Collection[str], among: Collection[str]) -> bool:
        return {path for path in among if Override(files=pattern).numbers_in(path) is not None} == set(wanted)

    def escaped(path: str, parts: int) -> str:
        return glob.escape(last_parts(path, parts)).replace("{", "[{]")

    family = _family(escaped(own[0], 1))
    if len(own) > 1 and is_exact(family, own, [path for paths in by_name.values() for path in paths]):
        yield family
        return
    for path in own:
        tails = [escaped(path, parts) for parts in range(1, path.count("/") + 2)]
        yield next((tail for tail in tails if is_exact(tail, [path], by_name[_name(path)])), tails[-1])


def _name(location: str) -> str:
    return last_parts(location, 1).lower()


def _entry_lines(advice: Advice, pattern: str) -> Iterator[str]:
    for comment in dict.fromkeys(advice.comments):
        lines = textwrap.wrap(plain(comment), _WIDTH, break_long_words=False, break_on_hyphens=False)
        yield from (f"# {line}" for line in lines)
    settings = {"files": pattern, **({"sheet": advice.sheet} if advice.sheet else {}), **advice.settings}
    entry = ["[[layout]]", *(f"{key} = {toml_value(value)}" for key, value in settings.items())]
    if not advice.settings:
        yield f"# {plain(pattern)}"
    elif advice.needs_consent:
        yield from (_CONSENT, *(f"# {line}" for line in entry))
    else:
        yield from entry


def draft_text(advice: Sequence[Advice], locations: Collection[str]) -> str:
    """`locations` are those of all the dataset's files. Files that need the same entry share one."""
    by_name: dict[str, list[str]] = defaultdict(list)
    for location in locations:
        by_name[_name(location)].append(location)
    alike: dict[tuple[str, ...], list[Advice]] = defaultdict(list)
    for found in _by_file(advice):
        alike[_family(_name(found.location)), found.sheet, toml_value(found.settings)].append(found)
    entries = (
        "\n".join(_entry_lines(found, pattern))
        for group in alike.values()
        for found, pattern in zip(group, _patterns([found.location for found in group], by_name), strict=False)
    )
    return ascii_only("\n\n".join([_INTRO if advice else _NOTHING, *entries])) + "\n"
