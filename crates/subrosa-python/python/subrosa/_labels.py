"""The keys by which information sets and actions are known."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from . import _native

Actions = TypeVar("Actions")


def by_title(sets: Sequence[tuple[str, str | None, Actions]]) -> dict[str, tuple[str, Actions]]:
    """Each set's label and actions, by its name, or its label if the name is missing or shared."""
    uses = Counter(text for label, name, _ in sets for text in {label, name})
    return {
        name if name and uses[name] == 1 else label: (label, actions)
        for label, name, actions in sets
    }


def by_title_or_label(
    sets: Sequence[tuple[str, str | None, Actions]],
) -> dict[str, tuple[str, str, Actions]]:
    """Each set's title, label and actions, under both of the first two."""
    lookup = {}
    for title, (label, actions) in by_title(sets).items():
        lookup[title] = lookup[label] = (title, label, actions)
    return lookup


def by_action(
    played: Sequence[_native._Action], offered: Sequence[str] | None
) -> dict[str | int, Fraction | float]:
    """Probabilities by label, or by index where the label is blank or shared.

    `offered` has the labels of all the set's actions, if they are known.
    """
    uses = Counter(offered or [label for _, label, _ in played])
    return {
        label if index is None or (label.strip() and uses[label] <= 1) else index: probability
        for index, label, probability in played
    }


def in_order(
    played: Sequence[_native._Action], offered: Sequence[str]
) -> tuple[Fraction | float, ...] | None:
    """A probability for each action that is `offered`, or `None` if another is `played`."""
    is_exact = all(isinstance(probability, Fraction) for _, _, probability in played)
    probabilities: list[Fraction | float] = [Fraction(0) if is_exact else 0.0] * len(offered)
    for index, label, probability in played:
        if index is None and offered.count(label) == 1:
            index = offered.index(label)
        if index is None or index >= len(offered):
            return None
        probabilities[index] = probability
    return tuple(probabilities)
