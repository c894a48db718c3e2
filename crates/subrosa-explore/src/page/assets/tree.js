// The page that walks any game's tree.
/* global bar, begin, byId, card, element, show, trail */
"use strict";

/**
 * @typedef {[label: string, probability: number, to: number]} Move
 * @typedef {{title?: string, note?: string, moves?: Move[], cut?: boolean}} Fork
 * @typedef {Fork & {values: (number | null)[]}} Position
 * @typedef {{name: string, players: string[], positions: Position[]}} Walk
 */

{
  /** @type {{title: string, source: string, views: Walk[]}} */
  const data = JSON.parse(byId("data").textContent ?? "");
  /** Each view keeps its own place. @type {Move[][]} */
  const paths = data.views.map(() => []);

  /** The size of the largest value. */
  let scale = 0;
  for (const { values } of data.views[0].positions) {
    for (const value of values) scale = Math.max(scale, Math.abs(value ?? 0));
  }

  /** @type {(value: number | null) => string} */
  const figure = (value) => {
    if (value === null) return "–";
    const size = Math.abs(value);
    // Rounding leaves a trace where the value is exactly 0.
    if (size <= 1e-14 * scale) return "0";
    return size < 1e-3 || size >= 1e6 ? value.toExponential(2) : String(Number(value.toFixed(4)));
  };

  /** @type {(index: number) => void} */
  const render = (index) => {
    const view = data.views[index];
    const path = paths[index];
    const position = view.positions[path.at(-1)?.[2] ?? 0];
    /** @type {(steps: Move[]) => void} */
    const go = (steps) => {
      paths[index] = steps;
      render(index);
    };
    /** @type {(move: Move, place: number) => HTMLElement} */
    const option = (move, place) =>
      element(
        "li",
        {},
        element(
          "button",
          { className: move[1] > 0 ? "row" : "row never", onclick: () => go([...path, move]) },
          element("span", { className: "name" }, move[0] || `Move ${place + 1}`),
          ...bar(move[1]),
          element(
            "span",
            { className: "figure wide worth quiet" },
            figure(view.positions[move[2]].values[0]),
          ),
        ),
      );
    const title = position.title ?? (position.cut ? "The page ends here" : "The game is over");
    const now = card(
      "now",
      title,
      path.some((move) => move[1] === 0) &&
        element(
          "p",
          { className: "notice" },
          "Play has left the solution's path: it never comes this way.",
        ),
      position.cut &&
        element(
          "p",
          {},
          "The page holds only the likeliest moves, and leaves some out here. The values count them all.",
        ),
      position.note &&
        element(
          "p",
          { id: "note" },
          element("span", { className: "quiet" }, "Information set "),
          position.note,
        ),
      position.moves &&
        element(
          "p",
          { className: "quiet" },
          `Each with its probability, and then its value to ${view.players[0]}.`,
        ),
      position.moves && element("ul", { className: "rows" }, ...position.moves.map(option)),
    );
    const values = view.players.map((name, player) =>
      element(
        "li",
        { className: "row plain" },
        element("span", { className: "name" }, name),
        element("strong", { className: "figure" }, figure(position.values[player])),
      ),
    );
    const given =
      index === 0
        ? "The expected payoff, given every move so far."
        : `The expected payoff, given only what ${view.name} knows.`;
    show(
      [now],
      [
        card(
          "values",
          "Value",
          element("ul", {}, ...values),
          element("p", { className: "quiet" }, given),
        ),
        trail(
          path.map((move) => move[0] || "Move"),
          (length) => go(path.slice(0, length)),
        ),
      ],
      title,
    );
  };

  begin(
    data,
    data.views.map((view) => view.name),
    render,
  );
}
