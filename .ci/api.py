"""Says what a program written against one version of a crate's API would miss in another.

    python .ci/api.py OLD.json NEW.json

Each file is rustdoc's JSON. An API is taken as a set of promises: that a path names a function with this signature, that
a type has this trait, that an enum has these variants and no more. Every promise of OLD must be one of NEW. That is
stricter than SemVer, since a signature may not even become more general.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# Traits that rustdoc lists for every type, and that no stable program can name.
UNSTABLE_TRAITS = ("Freeze", "UnsafeUnpin", "StructuralPartialEq")


def kind_of(item: Json) -> tuple[str, Json]:
    ((kind, inner),) = item["inner"].items()
    return kind, inner


class Api:
    def __init__(self, file: str, old: Api | None = None) -> None:
        crate = json.loads(Path(file).read_text())
        self.items: dict[int, Json] = {int(number): item for number, item in crate["index"].items()}
        self.public = dict(self.exports(crate["root"], self.items[crate["root"]]["name"]))
        self.names = {int(number): "::".join(entry["path"]) for number, entry in crate["paths"].items()}
        # A type goes by a public path, so that it may move between private modules. Of several, the old API's wins.
        known = (old or self).public
        for path in sorted(self.public, key=lambda path: (path in known, path)):
            self.names[self.public[path]] = path

    def exports(self, module: int, prefix: str) -> Iterator[tuple[str, int]]:
        for number in self.items[module]["inner"]["module"]["items"]:
            name, (kind, inner) = self.items[number]["name"], kind_of(self.items[number])
            if kind == "use":
                if inner["is_glob"] or inner["id"] not in self.items:
                    sys.exit(
                        f"{prefix} exports {inner['source']} by a glob or from another crate, which is not handled"
                    )
                name, number = inner["name"], inner["id"]
            yield f"{prefix}::{name}", number
            if "module" in self.items[number]["inner"]:
                yield from self.exports(number, f"{prefix}::{name}")

    def spell(self, value: Any) -> str:
        """A type, a bound or a signature as text, without the numbers and private paths that differ between builds."""
        if isinstance(value, list):
            return "[" + ", ".join(map(self.spell, value)) + "]"
        if not isinstance(value, dict):
            return str(value)
        if "path" in value and "id" in value:
            return str(self.names.get(value["id"], value["path"])) + self.spell(value["args"] or "")
        if len(value) == 1 and next(iter(value)) in (
            "resolved_path",
            "type",
            "generic",
            "primitive",
            "angle_bracketed",
        ):
            return self.spell(*value.values())
        return "{" + ", ".join(f"{key}: {self.spell(part)}" for key, part in value.items() if part) + "}"

    def promises(self) -> set[str]:
        return {promise for path, number in self.public.items() for promise in self.promises_of(path, number)}

    def promises_of(self, path: str, number: int) -> Iterator[str]:
        item = self.items[number]
        kind, inner = kind_of(item)
        is_closed = "non_exhaustive" not in item["attrs"]
        yield f"{path} is a {kind}"
        match kind:
            case "function":
                inputs = [("self: " if name == "self" else "") + self.spell(of) for name, of in inner["sig"]["inputs"]]
                header, output = {**inner["header"], "is_const": None}, self.spell(inner["sig"]["output"])
                yield f"{path}({', '.join(inputs)}) -> {output} {self.spell(header)}"
                if inner["header"]["is_const"]:
                    yield f"{path} is const"
            case "struct" | "variant":
                shape, fields, has_private = self.fields(inner["kind"])
                yield from self.members(path, fields)
                if is_closed and not has_private:
                    yield f"{path} is a {shape} of exactly {sorted(self.items[field]['name'] for field in fields)}"
            case "enum":
                variants = [self.items[variant] for variant in inner["variants"]]
                yield from self.members(path, inner["variants"])
                if is_closed and not inner["has_stripped_variants"]:
                    yield f"{path} has exactly the variants {sorted(variant['name'] for variant in variants)}"
                if all(kind_of(variant)[1]["kind"] == "plain" for variant in variants):
                    for at, variant in enumerate(variants):
                        cast = (kind_of(variant)[1]["discriminant"] or {"value": at})["value"]
                        yield f"{path}::{variant['name']} casts to {cast}"
            case "trait":
                required = [
                    self.items[one] for one in inner["items"] if not kind_of(self.items[one])[1].get("has_body")
                ]
                yield from self.members(path, inner["items"])
                yield f"{path} requires {sorted(one['name'] for one in required)} and {self.spell(inner['bounds'])}"
                for implementation in inner["implementations"]:
                    yield from self.implementation(path, implementation)
            case "struct_field":
                yield f"{path}: {self.spell(inner)}"
            case "constant" | "assoc_const" | "assoc_type" | "type_alias" | "static":
                yield f"{path}: {self.spell(inner['type'])}"
            case "module":
                pass
            case _:
                sys.exit(f"{path} is a {kind}, which is not handled")
        if "generics" in inner:
            yield f"{path} has the generics {self.spell(inner['generics'])}"
        for implementation in inner.get("impls", []):
            yield from self.implementation(path, implementation)

    @staticmethod
    def fields(kind: Json | str) -> tuple[str, list[int], bool]:
        """The shape of a struct or a variant, its public fields, and whether it has others."""
        if isinstance(kind, str):
            return "unit", [], False
        ((shape, inner),) = kind.items()
        if shape == "tuple":
            return "tuple", [field for field in inner if field is not None], None in inner
        return "struct", inner["fields"], inner["has_stripped_fields"]

    def members(self, path: str, numbers: list[int]) -> Iterator[str]:
        for number in numbers:
            yield from self.promises_of(f"{path}::{self.items[number]['name']}", number)

    def implementation(self, path: str, number: int) -> Iterator[str]:
        inner = kind_of(self.items[number])[1]
        if inner["trait"] is None:
            yield from self.members(path, inner["items"])
        elif not (inner["blanket_impl"] or inner["is_negative"] or inner["trait"]["path"].endswith(UNSTABLE_TRAITS)):
            title = f"impl {self.spell(inner['trait'])} for {self.spell(inner['for'])} {self.spell(inner['generics'])}"
            yield title
            yield from self.members(title, [one for one in inner["items"] if "assoc_type" in self.items[one]["inner"]])


def main() -> int:
    old = Api(sys.argv[1])
    promises = old.promises()
    broken = sorted(promises - Api(sys.argv[2], old).promises())
    for promise in broken:
        print(f"  no longer true: {promise}")
    print(f"{Path(sys.argv[1]).stem}: {len(promises) - len(broken)} of {len(promises)} promises are kept")
    return 1 if broken or not promises else 0


if __name__ == "__main__":
    sys.exit(main())
