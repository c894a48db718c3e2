// The page that looks back on a game at a real table.
/* global aside, begin, byId, card, element, percent, show */
"use strict";

/**
 * An event's number, from 1, is also its index among the moments.
 * @typedef {{round: string, text: string, evil: number[], truth: number | null}} Moment
 * @typedef {{event: number, text: string, seat: number, before: number, after: number}} Clue
 * @typedef {{event: number, text: string, is_bluff: boolean}} Lie
 * @typedef {object} Review
 * @property {string[]} names
 * @property {string[] | null} roles
 * @property {boolean[] | null} is_evil
 * @property {Moment[]} moments
 * @property {Clue[]} turning_points
 * @property {Lie[]} lies
 */

{
  /** @type {{title: string, source: string, review: Review}} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const { names, roles, is_evil: evil, moments, turning_points: turningPoints, lies } = data.review;
  const last = moments.length - 1;

  /** The runs of moments that belong to one round. @type {{name: string, first: number, length: number}[]} */
  const rounds = [];
  for (const [index, { round }] of moments.entries()) {
    const current = rounds.at(-1);
    if (current?.name === round) current.length++;
    else rounds.push({ name: round, first: index, length: 1 });
  }

  const slider = element("input", { id: "time", type: "range", min: "0", max: String(last) });
  slider.setAttribute("aria-label", "Event");
  slider.oninput = () => goTo(slider.valueAsNumber);
  const back = element("button", { id: "back", onclick: () => step(-1) }, "Back");
  const next = element("button", { id: "next", onclick: () => step(1) }, "Next");
  const when = element("p", { id: "when", className: "quiet" });
  const what = element("p", { id: "what", className: "event" });
  const truth = element("p", { id: "truth", className: "quiet" });
  const figures = names.map(() => element("span", { className: "figure probability" }));
  /** @type {SVGElement[]} */
  const cursors = [];

  /**
   * @param {string} tag
   * @param {Record<string, string | number>} attributes
   * @param {SVGElement[]} children
   * @returns {SVGElement}
   */
  const shape = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
    made.append(...children);
    return made;
  };

  /**
   * One seat's chance of being evil, as steps. A tap on it goes to that event.
   * @param {number} seat
   * @returns {SVGElement}
   */
  const strip = (seat) => {
    const steps = moments.map((moment, index) => `V${1 - moment.evil[seat]}H${index + 1}`);
    const gaps = rounds.slice(2).map(({ first }) => `M${first} 0V1`);
    const cursor = shape("path", { class: "cursor" });
    cursors.push(cursor);
    const picture = shape(
      "svg",
      { viewBox: `0 0 ${moments.length} 1`, preserveAspectRatio: "none", "aria-hidden": "true" },
      shape("path", { class: "area", d: `M0 1${steps.join("")}V1Z` }),
      shape("path", { class: "gaps", d: gaps.join("") }),
      cursor,
    );
    picture.onclick = (click) => {
      const { left, width } = picture.getBoundingClientRect();
      goTo(Math.floor(((click.clientX - left) / width) * moments.length));
    };
    return picture;
  };

  /** @type {(name: string, seat: number) => HTMLElement} */
  const seatRow = (name, seat) =>
    element(
      "li",
      { className: `strip ${evil ? (evil[seat] ? "bad" : "good") : ""}` },
      element(
        "span",
        { className: "name" },
        name,
        roles && element("small", { className: "role" }, roles[seat]),
      ),
      strip(seat),
      figures[seat],
    );

  /** The number of each round, over its part of the strips. */
  const axis = () => {
    const marks = rounds.map(({ name, length }) => {
      const mark = element("span", {}, name.split(" ")[1]);
      mark.style.flexGrow = String(length);
      return mark;
    });
    const kind = rounds[1]?.name.split(" ")[0];
    const row = element(
      "li",
      { className: "strip quiet" },
      element("span", {}, kind),
      element("span", { className: "axis" }, ...marks),
    );
    row.setAttribute("aria-hidden", "true");
    return row;
  };

  /**
   * A button that goes to an event.
   * @param {number} event
   * @param {string} text
   * @param {string} [remark]
   * @returns {HTMLElement}
   */
  const jump = (event, text, remark) => {
    const onclick = () => {
      goTo(event);
      byId("now").scrollIntoView({ block: "nearest" });
    };
    const place = [moments[event].round, remark].filter(Boolean).join(". ");
    return element(
      "li",
      {},
      element(
        "button",
        { className: "jump", onclick },
        element("span", { className: "text" }, text),
        element("small", { className: "quiet" }, place),
      ),
    );
  };

  /** @type {(items: HTMLElement[], otherwise: string) => HTMLElement} */
  const list = (items, otherwise) =>
    items.length ? element("ol", { className: "rows" }, ...items) : aside(otherwise);

  /** @type {(clue: Clue) => HTMLElement} */
  const turningPoint = ({ event, text, seat, before, after }) =>
    jump(event, text, `${names[seat - 1]} went from ${percent(before)} to ${percent(after)}`);

  /** @type {(isBluff: boolean) => HTMLElement[]} */
  const deceptions = (isBluff) =>
    lies.filter((lie) => lie.is_bluff === isBluff).map((lie) => jump(lie.event, lie.text));

  /** @param {number} wanted */
  const goTo = (wanted) => {
    const index = Math.max(0, Math.min(last, wanted));
    const moment = moments[index];
    slider.valueAsNumber = index;
    slider.setAttribute("aria-valuetext", moment.text);
    when.textContent = index ? `${moment.round}, event ${index} of ${last}` : moment.round;
    what.textContent = byId("spoken").textContent = moment.text;
    if (moment.truth !== null) {
      truth.textContent = `The true evil team had a chance of ${percent(moment.truth)}.`;
    }
    for (const [seat, figure] of figures.entries()) figure.textContent = percent(moment.evil[seat]);
    for (const cursor of cursors) cursor.setAttribute("d", `M${index + 0.5} 0V1`);
  };

  /** @param {number} events */
  const step = (events) => goTo(slider.valueAsNumber + events);

  const render = () => {
    const colours = evil ? " Red seats were evil, and blue ones good." : "";
    const bluffs = deceptions(true);
    const noLies = roles
      ? "The log shows no false claim."
      : "No claims contradict each other. The log has no roles, which would show more.";
    show(
      [
        card(
          "now",
          "Suspicion over time",
          aside(`Each seat's chance of being evil, to an onlooker.${colours}`),
          element("ul", { id: "seats" }, axis(), ...names.map(seatRow)),
          element("div", { className: "strip" }, element("span", {}), slider),
          element("div", { className: "buttons" }, back, next),
          when,
          what,
          truth,
        ),
      ],
      [
        card(
          "turns",
          "Turning points",
          list(turningPoints.map(turningPoint), "No event has weighed much."),
        ),
        card("lies", "Lies", list(deceptions(false), noLies)),
        bluffs.length > 0 && card("bluffs", "Bluffs", list(bluffs, "")),
        element(
          "details",
          { id: "events", className: "card" },
          element("summary", {}, "Every event"),
          list(
            moments.slice(1).map((moment, index) => jump(index + 1, moment.text)),
            "Nothing has happened.",
          ),
        ),
      ],
      "",
    );
    goTo(last);
  };

  begin(data, ["Review"], render);
}
