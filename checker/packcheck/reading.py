"""The form of a certificate: its keys, its types and their ranges."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from flint import fmpz

from packcheck.expressions import number
from packcheck.limits import MAX_FILE_BYTES, Rejected, quote, require, tick
from packcheck.reals import Real, rational

T = TypeVar("T")
Json = dict[str, Any]
Word = tuple[int, ...]  # letters count from 0
Address = tuple[Word, Word]  # the prefix and the period
View = tuple[int, ...]  # its copies in rising order, counted from 0


class Match(NamedTuple):
    """A copy or a map, after a symmetry of the views. Both count from 0."""

    target: int
    symmetry: int | None


class Part(NamedTuple):
    """The cylinder g(E_word) of a copy g, which counts from 0."""

    copy: int
    word: Word


class Point(NamedTuple):
    """The image of a point of E under a copy, which counts from 0."""

    copy: int
    address: Address


NATURAL = "[0-9]+"
DECIMAL = r"-?[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?"
FOREST = "[*01]+"
BUNDLE_STEP = r"split|close|meet [0-9]+:[0-9.]*|(margin|near|symmetry|swap) [0-9]+"
STEP = r"hardware|centres|close|crude|(refine|symmetry|contact) [0-9]+"
STEP += r"|(demand|profile) [0-9]+ [0-9]+"
CASE = rf"alone|diameter {DECIMAL}|copy [0-9]+|pairs [0-9]+ {DECIMAL} {FOREST}(?: [A-Za-z0-9+/]+)?"
# The steps that have any number of fields: the form of a field, and the least number of them.
# They are matched field by field, since a repeated group takes memory for each repetition.
STEP_LISTS = {"radii": ("[0-9]+-[0-9]+", 1), "like": (NATURAL, 1)}
CASE_LISTS = {"side": (DECIMAL, 2), "like": (NATURAL, 1)}


def read(form: Any, value: Any) -> Any:
    """Read a JSON value by its form: a type, a function, a list of one form, or a dict of forms.

    A key that ends in "?" may be absent or null, and one that ends in "*" may be absent.
    """
    tick()
    if isinstance(form, type):
        require(type(value) is form, f"expected {form.__name__}, found {type(value).__name__}")
        return value
    if callable(form):
        return form(value)
    if isinstance(form, list):
        return [read(form[0], item) for item in read(list, value)]
    result: Json = {key.rstrip("?*"): None for key in form}
    for name in read(dict, value):
        require(name in result, f"unknown key {quote(name)}")
    for key in form:
        name = key.rstrip("?*")
        require(name in value or name != key, f"missing key {quote(name)}")
        if name in value and not (value[name] is None and key.endswith("?")):
            try:
                result[name] = read(form[key], value[name])
            except Rejected as error:
                raise Rejected(f"{name}: {error}") from None
    return result


def one_of(value: Json, *keys: str) -> Any:
    present = [value[key] for key in keys if value[key] is not None]
    names = f"{', '.join(keys[:-1])} and {keys[-1]}"
    require(len(present) == 1, f"exactly one of {names} must be present")
    return present[0]


def numbered(items: Sequence[T], place: int, what: str) -> T:
    """The item at a place that is counted from 1."""
    require(1 <= place <= len(items), f"no such {what}")
    return items[place - 1]


def matching(pattern: str, what: str, value: Any) -> str:
    require(bool(re.fullmatch(pattern, read(str, value))), f"{quote(value)} is not {what}")
    return str(value)


def step_text(pattern: str, lists: dict[str, tuple[str, int]], value: Any) -> str:
    """A step that matches the pattern, or is one of the lists."""
    name, _, rest = read(str, value).partition(" ")
    if name not in lists:
        return matching(pattern, "a step", value)
    (form, least), fields = lists[name], rest.split(" ")
    fits = len(fields) >= least and all(map(re.compile(form).fullmatch, fields))
    require(fits, f"{quote(value)} is not a step")
    return str(value)


def integer(digits: str) -> int:
    result = int(matching("0*[0-9]{1,20}", "an integer from 0 to 2^64 - 1", digits)[-20:])
    require(result < 2**64, f"{result} is not below 2^64")
    return result


def decimal(value: Any) -> Real:
    return number(matching(DECIMAL, "a decimal", value))


def fraction(value: Any) -> Any:
    top, _, bottom = matching(r"-?[0-9]+(/[0-9]+)?", "a fraction", value).partition("/")
    return (rational(fmpz(top)) / rational(fmpz(bottom or "1"))).value


def slab(value: Any) -> list[int]:
    numbers: list[int] = read([int], value)
    require(len(numbers) == 3 and max(numbers) < 2**32, "a slab is not three integers below 2^32")
    return numbers


def case(value: Any) -> tuple[str, list[Any]]:
    """A step of `cases`, as its name and its fields. FOREST and PAIRS stay strings."""

    def small(digits: str) -> int:
        require(integer(digits) < 2**32, f"{integer(digits)} is not below 2^32")
        return integer(digits)

    name, *fields = step_text(CASE, CASE_LISTS, value).split(" ")
    if name == "pairs":
        return name, [small(fields[0]), number(fields[1]), fields[2], "".join(fields[3:])]
    return name, [number(x) if name in ("diameter", "side") else small(x) for x in fields]


MAP = {"ratio": str, "shift?": [str], "fixed_point?": [str], "reflect*": bool}
MAP |= {"degrees?": str, "radians?": str, "axis?": [str], "mirrors*": [[str]]}
FAMILY_PART = {"ranges": [str], "lower": decimal, "upper": decimal, "formula?": str}
FAMILY_PART |= {"cuts": [str], "proofs": [dict]}
CERTIFICATE = {
    "format": int,
    "quantity": str,
    "system": {"name?": str, "parameters*": dict, "maps": [MAP]},
    "lower": decimal,
    "upper": decimal,
    "claim?": {"expression": str, "verdict": str, "relation?": str},
    "work": int,
    "proof?": dict,
    "range?": {"parameter": str, "cuts": [fraction], "proofs": [dict]},
    "family?": {"parameters": [str], "asked?": [str], "parts": [FAMILY_PART]},
}


def read_proof(value: Json, file: Json) -> Json:
    """Read one proof of a file. Its cover and its cases become lists of (step, fields)."""
    count = len(file["system"]["maps"])

    def word(entry: Any) -> Word:
        letters = [integer(k) for k in read(str, entry).split(".")] if entry != "" else []
        require(all(1 <= k <= count for k in letters), f"{quote(entry)} names no such map")
        return tuple(k - 1 for k in letters)

    def address(entry: Any) -> Address:
        prefix, period = matching(r"[0-9.]*\([0-9.]+\)", "an address", entry)[:-1].split("(")
        return word(prefix), word(period)

    def step(entry: Any) -> tuple[str, list[int]]:
        name, *numbers = re.split("[ -]", step_text(STEP, STEP_LISTS, entry))
        require(file["format"] >= 2 or name != "demand", "the step demand needs format 2")
        require(file["format"] >= 4 or name != "profile", "the step profile needs format 4")
        return name, [integer(k) for k in numbers]

    touch = {"cylinder": word, "point": address}
    side = {"cylinder": word, "letters": word}
    witness = {
        "translation*": word,
        "fixed_point*": {"period": word, "points": [address]},
        "face*": {"faces": [side], "excess": decimal, "slabs": [slab]},
    }
    form = {
        "precision": int,
        "levels": [int],
        "enclosure": {"vertices": [address], "simplices": [[int]]},
        "gap?": {"bound": decimal, "level": int},
        "views?": lambda entry: read_views(entry, count, word, address),
        "window": {"from": decimal, "to": decimal},
        "ball?": {
            "centre": address,
            "radius": decimal,
            "hardware": int,
            "level": int,
            "view?": int,
            **({"profile?": {"bin": decimal, "depth": int}} if file["format"] >= 4 else {}),
        },
        "exact?": {"centre": address, "inside": [word], "touches": [touch], "level": int},
        "set?": {
            "tree": lambda entry: matching(FOREST, "a forest", entry),
            "diameter": decimal,
            "level": int,
            "view?": int,
        },
        "cases?": [case],
        "chords?": lambda entry: read_chords(entry, word, address, file["format"] >= 4),
        "symmetries": [word],
        "contacts": [{"inside": [word], "level": int, "witness": witness}],
        "cover": [step],
    }
    if file["format"] >= 4:
        form["sphere?"] = {"centre": [decimal], "radius": decimal, "level": int, "view?": int}
        form["boxes?"] = {"half": decimal, "lines": int, "levels": [int], "tree": str}
    proof: Json = {"sphere": None, "boxes": None} | read(form, value)
    boxes = proof["boxes"]
    require(boxes is None or boxes["lines"] < 2**32, "lines is not below 2^32")
    require(64 <= proof["precision"] <= 131072, "the precision is not from 64 to 131072")
    require(len(proof["levels"]) == count, "there is not one level for each map")
    require(all(0 < k < 2**32 for k in proof["levels"]), "a level is not from 1 to 2^32 - 1")
    require(1 <= len(proof["enclosure"]["vertices"]) <= 4096, "there are not 1 to 4096 vertices")
    hausdorff = file["quantity"] == "hausdorff"
    chords = proof["chords"] is not None
    if file["spherical"] and len(one_of(file["system"]["maps"][0], "shift", "fixed_point")) > 1:
        unused = not chords and proof["set"] is None
        require(unused, "the spherical measure takes a set or chords only on the line")
    if chords or not hausdorff:
        unused = proof["sphere"] is None and boxes is None
        require(unused, "a sphere and boxes are for bounds on H and S only")
    if chords:
        require(file["format"] >= 3, "chords need format 3")
        unused = all(proof[key] is None for key in ("ball", "exact", "set", "cases"))
        require(unused, "a proof with chords has a ball, exact, a set or cases")
        unused = not proof["contacts"] and not proof["cover"]
        require(unused, "a proof with chords has contacts or a cover")
        if (listed := proof["chords"])["strict"]:
            fits = file["quantity"] == "packing" and proof["gap"] is not None
            require(fits, "a strict proof is for the packing measure, with a gap")
            plain = len(listed["figures"]) == 1 and listed["attained"] is None
            require(plain and not listed["steps"], "a strict proof has more than its one figure")
    elif hausdorff:
        require(file["format"] >= 3, "the Hausdorff measure needs format 3")
        if file["family"] and file["lower"].value == 0 and boxes is None:
            proof["cases"] = proof["cases"] or []
        require(proof["views"] is not None, "a proof for H or S needs views")
        one_of(proof, "set", "sphere")
        one_of(proof, "cases", "boxes")
        unused = proof["ball"] is None and proof["exact"] is None and not proof["cover"]
        require(unused, "a proof for H or S has a ball, exact or a cover")
    else:
        unused = proof["set"] is None and proof["cases"] is None
        require(unused, "set and cases are for H and S only")
        one_of(proof, "ball", "exact")
    for contact in proof["contacts"]:
        one_of(contact["witness"], "translation", "fixed_point", "face")
        require(file["format"] >= 2 or contact["witness"]["face"] is None, "faces need format 2")
    one_of(proof, "gap", "views")
    has_view = proof["ball"] is not None and proof["ball"]["view"] is not None
    if proof["views"] is None:
        packing = file["quantity"] == "packing"
        require(packing or chords, "a gap without chords is for the packing measure only")
        allowed = file["format"] >= 4 or not (packing and chords)
        require(allowed, "chords for the packing measure need views, or format 4")
        require(not has_view, "the ball has a view, but the proof has a gap")
    else:
        require(file["format"] >= 2, "views need format 2")
        require(has_view or hausdorff or chords, "a proof with views needs a ball with a view")
        unused = not proof["symmetries"] and not proof["contacts"]
        require(unused, "a proof with views lists symmetries or contacts of a gap")
    return proof


def read_chords(
    value: Any, word: Callable[[Any], Word], address: Callable[[Any], Address], newer: bool
) -> Json:
    """Read the chords, of format 4 if `newer`. A step becomes its name and its field, or None."""

    def of_copy(what: str, entry: Any) -> tuple[int, str]:
        k, rest = matching("[0-9]+:[^:]*", what, entry).split(":")
        require(integer(k) > 0, "no such copy")
        return integer(k) - 1, rest

    def part(entry: Any) -> Part:
        copy, rest = of_copy("a part", entry)
        return Part(copy, word(rest))

    def point(entry: Any) -> Point:
        copy, rest = of_copy("a point", entry)
        return Point(copy, address(rest))

    def step(entry: Any) -> tuple[str, Part | int | None]:
        name, _, field = matching(BUNDLE_STEP, "a step", entry).partition(" ")
        require(newer or name != "near", "the step near needs format 4")
        return name, part(field) if name == "meet" else integer(field) if field else None

    figure: Json = {"inside": [part], "from": address, "to": point, "contacts": [point]}
    form: Json = {"figures": [figure], "view": int, "level": int, "steps": [step]}
    if newer:
        diameter = {"from": point, "to": point, "weight": decimal}
        widths = {"depth": decimal, "level": int, "diameters": [diameter]}
        figure |= {"base?": address, "widths?": widths}
        form |= {"attained?": int, "strict*": bool}
    chords: Json = {"attained": None, "strict": None} | read(form, value)
    require(chords["attained"] in (None, *range(1, 17)), "attained is not from 1 to 16")
    for entry in chords["figures"]:
        entry.setdefault("base", None)
        given = entry.setdefault("widths", None)
        require(not given or len(given["diameters"]) <= 64, "there are more than 64 diameters")
    return chords


def read_views(
    value: Any, count: int, word: Callable[[Any], Word], address: Callable[[Any], Address]
) -> Json:
    """Read the views of `count` maps. A link becomes a pair (word, match)."""
    sizes = {key: read(dict, value).get(key) for key in ("copies", "symmetries")}
    # `read` refuses these below if they are not lists.
    copies, symmetries = (range(len(x) if isinstance(x, list) else 0) for x in sizes.values())

    def match(targets: range, what: str, entry: Any) -> Match:
        k, _, j = matching(r"[0-9]+(\*[0-9]+)?", "a match", entry).partition("*")
        symmetry = numbered(symmetries, integer(j), "symmetry") if j else None
        return Match(numbered(targets, integer(k), what), symmetry)

    def link(entry: Any) -> tuple[Word, Match]:
        letters, named = matching("[^=]*=[^=]*", "a link", entry).split("=")
        return word(letters), match(copies, "copy", named)

    def view(entry: Any) -> View:
        members = tuple(numbered(copies, k, "copy") for k in read([int], entry))
        require(all(a < b for a, b in pairwise(members)), "the copies of a view do not rise")
        return members

    symmetry = {
        "mirrors": [{"from": address, "to": address, "moved*": bool}],
        "maps": [lambda entry: match(range(count), "map", entry)],
        "copies": [lambda entry: None if entry is None else match(copies, "copy", entry)],
    }
    form = {
        "reach": decimal,
        "level": int,
        "copies": [{"from": word, "to": word, "links": [[link]]}],
        "typical": [view],
        "entry": word,
        "symmetries": [symmetry],
    }
    views: Json = read(form, value)
    require(1 <= len(copies) <= 1000, "there are not 1 to 1000 copies")
    require(1 <= len(views["typical"]) <= 5000, "there are not 1 to 5000 typical views")
    for copy in views["copies"]:
        require(len(copy["links"]) == count, "a copy has not one list of links for each map")
    for entry in views["symmetries"]:
        require(len(entry["maps"]) == count, "a symmetry has not one match for each map")
        require(len(entry["copies"]) == len(copies), "a symmetry has not one entry for each copy")
    return views


def read_json(path: Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> Json:
        require(len(dict(pairs)) == len(pairs), "an object has a repeated key")
        return dict(pairs)

    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
        require(len(data) <= MAX_FILE_BYTES, "the file is too large")
        return json.loads(data, object_pairs_hook=unique, parse_int=integer)
    except OSError as error:
        raise Rejected(f"cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise Rejected(f"not JSON: {error}") from None
