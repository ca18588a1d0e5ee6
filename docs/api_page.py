"""The blocks of the API reference, from the docstrings of the names in fcc_rounds.__all__."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import fcc_rounds


def sections(docstring: str) -> dict[str, str]:
    """The text under each heading such as "Args:". The text before the first is under the empty name."""
    opening, *rest = re.split(r"^(Args|Returns|Raises|Example):\n", docstring, flags=re.MULTILINE)
    return {"": opening.strip()} | {
        name: textwrap.dedent(text).strip() for name, text in zip(rest[::2], rest[1::2], strict=True)
    }


def described(section: str) -> dict[str, str]:
    """The lines like "name: meaning", each with its indented continuation."""
    return dict(line.split(": ", 1) for line in re.sub(r"\n +", " ", section).splitlines())


def _parameter(parameter: inspect.Parameter) -> inspect.Parameter:
    default = ... if inspect.isfunction(parameter.default) else parameter.default
    return parameter.replace(annotation=parameter.empty, default=default)


def _function(name: str, function: Any) -> Iterator[str]:
    parts = sections(inspect.getdoc(function) or "")
    signature = inspect.Signature([_parameter(p) for p in inspect.signature(function).parameters.values()])
    yield from (f"### {name}", f"`{name}{signature}`".replace("Ellipsis", "..."), parts[""])
    yield "\n".join(f"- `{argument}`: {meaning}" for argument, meaning in described(parts["Args"]).items())
    yield f"**Returns:** {parts['Returns']}"
    yield from (f"**Raises** `{error}`: {when}" for error, when in described(parts["Raises"]).items())
    if "Example" in parts:
        yield f"```pycon\n{parts['Example']}\n```"


def _type(name: str, kind: Any) -> Iterator[str]:
    yield from (f"### {name}", inspect.getdoc(kind) or "")
    if dataclasses.is_dataclass(kind):
        members = [field.name for field in dataclasses.fields(kind)]
        members += (member for member, value in vars(kind).items() if isinstance(value, property))
        members += ["to_dict()"] * hasattr(kind, "to_dict")
        yield "It has " + ", ".join(f"`{member}`" for member in members) + "."


def blocks() -> Iterator[str]:
    public = {name: getattr(fcc_rounds, name) for name in fcc_rounds.__all__}
    yield "# The Python API"
    yield "Each name below is in the package `fcc_rounds`. A path may be text or a `pathlib.Path`."
    yield "## Functions"
    for name, value in public.items():
        yield from _function(name, value) if inspect.isfunction(value) else ()
    yield "## Types"
    for name, value in public.items():
        yield from _type(name, value) if inspect.isclass(value) else ()
