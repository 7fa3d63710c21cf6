"""Tells an observer what each node of a graph does in each round, and what it holds.

Values go as short texts, since a protocol's own objects may change later, or may not be fit to send to another rank.
"""

import reprlib
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import attrs
import numpy as np

from agents.framework.nodes import GraphNode
from agents.framework.values import unsealed
from transport.messages import DEGREE, RETURN, SEND, Outbox

MOST_FIELDS = 16
LONGEST_TEXT = 80

_brief = reprlib.Repr()
_brief.maxlevel, _brief.maxstring, _brief.maxother = 3, LONGEST_TEXT, LONGEST_TEXT


class Acted(NamedTuple):
    """A note for observers: a node's call or return, the receivers of a send, and its state if that has changed."""

    node: int
    call: str
    value: str
    to: Sequence[int]
    state: Mapping[str, str] | None


class RoundBegan(NamedTuple):
    """A note for observers: the simulated time at which the round began."""

    tick: int


class NodeNotes:
    """Adds a note of what a node did to each of its outboxes."""

    __slots__ = ("_node", "_state")

    def __init__(self, node: GraphNode) -> None:
        self._node = node
        self._state: Mapping[str, str] = {}

    def added_to(self, outbox: Outbox) -> Outbox:
        """The outbox, which holds one call or one verdict, with its note."""
        call, value = outbox.calls[0][1:] if outbox.calls else (RETURN, outbox.verdicts[0][1])
        to = sorted(value.keys() & self._node.neighbours) if call == SEND else []
        if call == SEND:
            value = {each: unsealed(sent) for each, sent in value.items()}
        before, self._state = self._state, fields_of(self._node.state)
        text = "" if call == DEGREE else text_of(unsealed(value))
        note = Acted(self._node.id, call, text, to, None if self._state == before else self._state)
        return attrs.evolve(outbox, notes=[*outbox.notes, note])


def fields_of(state: Any) -> dict[str, str]:
    """The first entries of a mapping, as texts."""
    entries = state.items() if isinstance(state, Mapping) else [("state", state)]
    return {text_of(key): text_of(value) for key, value in islice(entries, MOST_FIELDS)}


def text_of(value: Any) -> str:
    """Any value in a few characters. A string stands without its quotes."""
    try:
        text = str(value) if isinstance(value, str | np.generic) else _brief.repr(value)
    except Exception:
        text = f"<{type(value).__name__}>"
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…"
