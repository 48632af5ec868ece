"""Work-precision diagrams as SVG: panels of two curves, on logarithmic axes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

WIDTH, HEIGHT, LEFT, TOP, COLUMNS = 300, 240, 52, 28, 3
ACROSS, DOWN = WIDTH - LEFT - 22, HEIGHT - TOP - 44
STYLES = ('stroke="#c0392b"', 'stroke="#34495e" stroke-dasharray="5 3"')


@dataclass(frozen=True)
class Panel:
    names: tuple[str, str]
    unit: str
    errors: Sequence[float]
    work: tuple[Sequence[float], Sequence[float]]


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(words)}</text>'


def draw_panel(panel: Panel) -> Iterator[str]:
    values = [*panel.work[0], *panel.work[1]]
    least, most = 0.9 * min(values), 1.1 * max(values)

    def x(error: float) -> float:
        first, last = panel.errors[0], panel.errors[-1]
        return LEFT + ACROSS * math.log(error / first) / math.log(last / first)

    def y(work: float) -> float:
        return TOP + DOWN * math.log(most / work) / math.log(most / least)

    for error in panel.errors:
        yield f'<path d="M{x(error):.0f} {TOP}v{DOWN}" stroke="#ddd"/>'
        yield text(x(error), TOP + DOWN + 14, f"1e{round(math.log10(error))}")
    for work in (digit * 10**power for power in range(6) for digit in (1, 2, 3, 5, 7)):
        if least < work < most:
            yield f'<path d="M{LEFT} {y(work):.0f}h{ACROSS}" stroke="#ddd"/>'
            yield text(LEFT - 4, y(work) + 4, str(work), "end")
    yield text(LEFT + ACROSS / 2, TOP + DOWN + 30, "global error")
    yield text(4, TOP - 8, panel.unit, "start")
    for k, (name, curve) in enumerate(zip(panel.names, panel.work)):
        points = " ".join(f"{x(e):.1f} {y(w):.1f}" for e, w in zip(panel.errors, curve))
        path = f"M{points}M{LEFT + 6} {TOP + 10 + 14 * k}h18"
        yield f'<path d="{path}" fill="none" stroke-width="1.6" {STYLES[k]}/>'
        yield text(LEFT + 28, TOP + 14 + 14 * k, name, "start")


def draw(panels: Sequence[Panel]) -> str:
    size = f'width="{WIDTH * COLUMNS}" height="{HEIGHT * math.ceil(len(panels) / COLUMNS)}"'
    font = 'font-family="sans-serif" font-size="11"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>',
             f'<rect {size} fill="white"/>']
    for k, panel in enumerate(panels):
        place = f"{WIDTH * (k % COLUMNS)} {HEIGHT * (k // COLUMNS)}"
        lines += [f'<g transform="translate({place})">', *draw_panel(panel), "</g>"]
    return "\n".join([*lines, "</svg>\n"])
