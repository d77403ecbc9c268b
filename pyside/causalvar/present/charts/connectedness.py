"""Connectedness: what each variable receives from each other one, and its net."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from causalvar.core.arguments import flag
from causalvar.dynamics.connectedness import Connectedness
from causalvar.present import diagrams
from causalvar.present.chart import (
    INK,
    Band,
    Chart,
    Diagram,
    Edge,
    Line,
    Panel,
    Points,
    Rule,
    colour,
    display_names,
    grid_columns,
)

_MOST_PANELS, _MOST_NODES, _MOST_FLOWS, _MOST_NUMBERS = 12, 16, 30, 10


def chart(
    result: Connectedness, labels: Mapping[str, str] | None = None, network: bool | None = None
) -> Chart | Diagram:
    """One panel for each receiver, and one for the nets; or, as for many series, a network."""
    if len(result.names) > _MOST_PANELS if network is None else flag(network, "network"):
        return _network(result, display_names(result.names, labels))
    shown, frame = display_names(result.names, labels), result.to_frame()
    k = len(shown)
    titles = [*(f"{name} receives from" for name in shown), "Given less received"]
    panels = [_panel(frame[i * k : (i + 1) * k], shown, title) for i, title in enumerate(titles)]
    lines = f" Lines: {result.method}" if result.method else ""
    return Chart(
        panels=panels,
        columns=min(grid_columns(panels), 2 if k <= 5 else 1),
        title=f"Connectedness at {result.steps} steps: {result.total:.1f}% in all",
        caption=f"Dots: generalised shares, in percent. Shaded: their range by order.{lines}",
    )


def _panel(rows: pd.DataFrame, names: list[str], title: str) -> Panel:
    marks: list[Any] = [Rule(at=0.0)]
    for place, row in enumerate(rows.itertuples()):
        if row.measure == "share":
            ends: dict[str, Any] = {"lower": np.full(2, row.least), "upper": np.full(2, row.most)}
            marks.append(Band(x=place + np.array([-0.3, 0.3]), opacity=0.35, **ends))
        if "lower" in rows:
            marks.append(
                Line(
                    x=np.full(2, float(place)),
                    y=np.array([row.lower, row.upper]),
                    colour=INK,
                    width=0.8,
                )
            )
    marks.append(
        Points(x=np.arange(len(rows), dtype=float), y=rows["point"].to_numpy(), colour=INK)
    )
    ticks = {float(place): name for place, name in enumerate(names)}
    return Panel(marks=marks, title=title, x_ticks=ticks, x_range=(-0.5, len(rows) - 0.5))


def _network(result: Connectedness, shown: list[str]) -> Diagram:
    """The largest net flows, among the series in the order of what they give."""
    flows, net = result.pairwise.to_numpy().T, result.net.to_numpy()
    cells = np.argwhere(flows > 0)
    pairs: list[list[int]] = []
    for pair in cells[np.argsort(-flows[flows > 0], kind="stable")].tolist():
        if len(pairs) == _MOST_FLOWS or len(np.unique([*pairs, pair])) > _MOST_NODES:
            break
        pairs.append(pair)
    members = np.unique(pairs) if len(net) > _MOST_NODES and pairs else np.arange(len(net))
    members = members[np.argsort(-net[members], kind="stable")].tolist()
    edges = [
        Edge(
            start=members.index(giver),
            end=members.index(receiver),
            label=f"{flows[giver, receiver]:.1f}" if len(pairs) <= _MOST_NUMBERS else "",
            width=float(0.4 + 2.2 * flows[giver, receiver] / flows.max()),
        )
        for giver, receiver in pairs
    ]
    nodes, edges = diagrams.on_a_ring([shown[place] for place in members], edges)
    chosen = f"The {len(pairs)} largest net" if len(pairs) < len(cells) else "Net"
    return Diagram(
        nodes=[
            dataclasses.replace(node, colour=colour(int(net[place] > 0)))
            for node, place in zip(nodes, members, strict=True)
        ],
        edges=edges,
        title=f"Connectedness at {result.steps} steps: {result.total:.1f}% in all",
        caption=f"{chosen} flows, up to {flows.max():.1f} points. They are not causal effects.\n"
        "Orange series give more than they receive, and blue ones less.",
    )
