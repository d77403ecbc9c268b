"""A sketch's parts as pieces of SVG, which reflow on a narrow screen."""

import html

import numpy as np

from causalvar.present.sketch.lettering import FAMILY, extent
from causalvar.present.sketch.shapes import Label, Part, Shape, Sketch

_PADDING = 3
_ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def pieces(sketch: Sketch, name: str, *, padded: bool) -> tuple[list[str], float]:
    """Markup that is safe in a page for each part, all of one size, and that width in points.

    ``name`` keeps their identifiers apart from those of the page's other pictures.
    """
    boxes = np.array([part.box for part in sketch.parts])
    if padded:
        reach = np.concatenate([_reach(part) for part in sketch.parts])
        boxes += np.r_[reach[:, :2].min(axis=0) - _PADDING, reach[:, 2:].max(axis=0) + _PADDING]
    markup = [
        _piece(part, box, html.escape(f"{name}-{place}"))
        for place, (part, box) in enumerate(zip(sketch.parts, boxes.tolist(), strict=True))
    ]
    return markup, float(boxes[0, 2] - boxes[0, 0])


def _reach(part: Part) -> np.ndarray:
    labels = [extent(each) for each in (*part.strokes, *part.alone) if isinstance(each, Label)]
    return np.array([part.box, *labels]) - part.box


def _rectangle(left: float, bottom: float, right: float, top: float) -> list[str]:
    """SVG has y downward, so every height here changes its sign."""
    return [f"{each:.2f}" for each in (left, -top, right - left, top - bottom)]


def _piece(part: Part, box: list[float], name: str) -> str:
    # A panel may land anywhere in the page, so it cannot borrow its neighbour's scale.
    strokes = [*part.strokes, *part.alone]
    body = [_text(each) if isinstance(each, Label) else _path(each, name) for each in strokes]
    if any(isinstance(each, Shape) and each.clip for each in strokes):
        edges = 'x="{}" y="{}" width="{}" height="{}"'.format(*_rectangle(*part.box))
        body.insert(0, f'<clipPath id="{name}"><rect {edges}/></clipPath>')
    view = " ".join(_rectangle(*box))
    return f'<svg viewBox="{view}" font-family="\'{FAMILY}\', sans-serif">{"".join(body)}</svg>'


def _text(label: Label) -> str:
    x, y = f"{label.x:.2f}", f"{-label.y:.2f}"
    turn = f' transform="rotate(-90 {x} {y})"' * label.upward
    return (
        f'<text x="{x}" y="{y}" font-size="{label.size}" text-anchor="{_ANCHORS[label.anchor]}" '
        f'fill="{html.escape(label.colour)}"{turn}>{html.escape(label.text)}</text>'
    )


def _path(shape: Shape, clip: str) -> str:
    if not shape.curves:
        return ""
    pattern = "".join(
        "M" + " ".join(["%.2f %.2f"] * len(each)) + "z" * bool(shape.fill) for each in shape.curves
    )
    steps = pattern % tuple((np.concatenate(shape.curves) * [1, -1]).ravel().tolist())
    look = {
        "fill": shape.fill or "none",
        "fill-opacity": shape.opacity if shape.opacity < 1 else "",
        "stroke": shape.stroke,
        "stroke-width": shape.width,
        "stroke-dasharray": " ".join(map(str, shape.dashes)),
        "clip-path": shape.clip and f"url(#{clip})",
    }
    given = "".join(f' {key}="{html.escape(str(value))}"' for key, value in look.items() if value)
    return f'<path d="{steps}"{given}/>'
