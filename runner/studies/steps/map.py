"""A column of a table on a map, from the user's GeoJSON."""

import itertools
import json
from typing import Any

import numpy as np

from ....outputs import words
from ....outputs.page import Picture
from ....schemas.base import Section
from ....schemas.errors import Fault, InputError, suggest
from ...data.formats import as_utf8
from ...data.ledger import Content, Ledger
from ...data.names import fold, present_name
from ..intervals import grouped, interval_of, label_of
from ..tables import columns, need_column
from . import File, Finding, Step

Polygons = list[list[np.ndarray]]
Feature = tuple[dict[str, Any], Polygons]


class Settings(Section):
    geojson: File | None = None
    """The regions' outlines. Without it no map is drawn."""
    region: str = "region"
    """The column that names the region."""
    value: str
    """The column to colour by."""
    property: str | None = None
    """The features' property that names them; by default, the one that names the most of our regions."""


def run(step: Step, settings: Settings) -> Finding:
    if not settings.geojson:
        return Finding(text=f"No map was drawn. For one, add stages.{step.name}.geojson=FILE.")
    from ....outputs.figures.choropleth import Shape, draw_choropleth

    for column in (settings.region, settings.value):
        need_column(step.rows, column)
    rows = {_spelling(row[settings.region]): row for row in step.rows}
    if len(rows) < len(step.rows):
        hint = "Choose among them with `where`."
        raise InputError(Fault("E205", "a region has several rows, and a map shows one", hint=hint))
    content = Ledger().read(settings.geojson, f"stages.{step.name}.geojson")
    features = _read(content)
    naming = _naming_property(content, features, set(rows), settings.property)
    shapes, drawn = [], set()
    for properties, polygons in features:
        row = rows.get(name := _spelling(properties.get(naming)), {})
        value = interval_of(row, settings.value)[0]
        shapes.append(Shape(str(row.get(settings.region)), polygons, value if np.isfinite(value) else None))
        drawn.add(name)
    if all(shape.value is None for shape in shapes):
        raise InputError(Fault("E404", f"no region on the map has a {settings.value}", hint="See the table."))
    # The leading columns that all rows share, such as the IFR, say which map this is.
    others = [name for name in columns(step.rows) if name not in (settings.region, settings.value)]
    shared = list(itertools.takewhile(lambda name: len(grouped(step.rows, [name])) == 1, others[:2]))
    title = f"{words.label(settings.value)}, {label_of(step.rows[0], shared)}".rstrip(", ")
    draw_choropleth(step.figure(), shapes, title, settings.value in words.PERCENTAGES)
    text = f"Drew {step.figure().relative_to(step.folder).as_posix()}."
    if absent := [str(row[settings.region]) for name, row in rows.items() if name not in drawn]:
        text += f" The property '{naming}' of {content.name} does not name {words.listed(absent)}."
    return Finding(blocks=[Picture(step.figure(), "A region with no value is grey.")], text=text)


def _spelling(name: Any) -> str:
    return fold(present_name(str(name)))


def _read(content: Content) -> list[Feature]:
    hint = "Give a GeoJSON FeatureCollection of polygons."
    try:
        whole = json.loads(as_utf8(content)[0])
    except json.JSONDecodeError as error:
        raise content.refuse("E402", f"this is not JSON: {error.msg}", hint, error.lineno) from None
    except (ValueError, RecursionError):
        raise content.refuse("E402", "this is not JSON", hint) from None
    listed = whole.get("features", [whole]) if isinstance(whole, dict) else None
    features = []
    for number, feature in enumerate(listed if isinstance(listed, list) else [], 1):
        try:
            if polygons := _polygons(feature.get("geometry")):
                features.append(({"id": feature.get("id")} | (feature.get("properties") or {}), polygons))
        except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
            raise content.refuse("E402", f"the outline of feature {number} cannot be read", hint) from None
    if not features:
        raise content.refuse("E402", "the file has no feature with a polygon", hint)
    return features


def _polygons(geometry: Any) -> Polygons:
    match geometry and geometry["type"]:
        case "GeometryCollection":
            return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
        case "MultiPolygon":
            return [[_ring(ring) for ring in polygon] for polygon in geometry["coordinates"] if polygon]
        case "Polygon":
            return _polygons({"type": "MultiPolygon", "coordinates": [geometry["coordinates"]]})
    return []


def _ring(points: Any) -> np.ndarray:
    ring = np.array([point[:2] for point in points], dtype=float)
    if ring.shape[1:] != (2,) or len(ring) < 3 or not np.isfinite(ring).all():
        raise ValueError
    return ring


def _naming_property(content: Content, features: list[Feature], regions: set[str], given: str | None) -> str:
    known = list(dict.fromkeys(key for properties, _ in features for key in properties))
    if given and given not in known:
        raise content.refuse("E403", f"the features have no property '{given}'", suggest(given, known))
    named = {
        key: len(regions & {_spelling(properties.get(key)) for properties, _ in features})
        for key in ([given] if given else known)
    }
    if not any(named.values()):
        hint = "One of their properties must hold the names as the table has them."
        raise content.refuse("E406", "no feature is named after any of the regions", hint)
    return max(named, key=named.__getitem__)
