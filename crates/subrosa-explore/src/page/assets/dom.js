// What the pages are built from. Strings only ever become text nodes.
/* exported aside, bar, begin, byId, card, element, percent, show, trail */
"use strict";

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) {
    if (child) made.append(child);
  }
  return made;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A remark in small print.
 * @param {string} text
 * @returns {HTMLElement}
 */
function aside(text) {
  return element("p", { className: "quiet" }, text);
}

/**
 * Only what is certain shows as 0% or 100%.
 * @param {number} probability
 * @returns {string}
 */
function percent(probability) {
  if (probability > 1e-9 && probability < 0.0005) return "<0.1%";
  if (probability >= 0.9995 && probability < 1 - 1e-6) return ">99.9%";
  return `${Number((100 * probability).toFixed(1))}%`;
}

/**
 * A bar and its figure.
 * @param {number} probability
 * @param {string} [tone]
 * @returns {HTMLElement[]}
 */
function bar(probability, tone = "") {
  const fill = element("span", {});
  fill.style.width = `${100 * probability}%`;
  return [
    element("span", { className: `bar ${tone}` }, fill),
    element("span", { className: "figure probability" }, percent(probability)),
  ];
}

/**
 * @param {string} id
 * @param {string} heading
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
function card(id, heading, ...children) {
  return element(
    "section",
    { id, className: "card" },
    element("h2", { id: `${id}-heading`, tabIndex: -1 }, heading),
    ...children,
  );
}

/**
 * The steps so far, each a button that goes back to just after it.
 * @param {string[]} steps
 * @param {(length: number) => void} back
 * @returns {HTMLElement}
 */
function trail(steps, back) {
  /** @type {(step: string, length: number) => HTMLElement} */
  const item = (step, length) =>
    element(
      "li",
      {},
      element("button", { disabled: length === steps.length, onclick: () => back(length) }, step),
    );
  return card(
    "trail",
    "The way here",
    element("ol", { className: "trail" }, ...["Start", ...steps].map(item)),
  );
}

/**
 * Replaces the page's two columns. The focus stays where it was, or else goes to the main heading.
 * @param {Child[]} left
 * @param {Child[]} right
 * @param {string} spoken What a screen reader is told.
 */
function show(left, right, spoken) {
  const main = byId("main");
  const focused = document.activeElement;
  const wasInside = main.contains(focused);
  main.replaceChildren(
    ...[left, right].map((cards) => element("div", { className: "column" }, ...cards)),
  );
  if (wasInside) {
    const same = focused?.id ? document.getElementById(focused.id) : null;
    (same && !same.matches(":disabled") ? same : byId("now-heading")).focus();
  }
  byId("spoken").textContent = spoken;
}

/**
 * Fills in the header, and starts on the first view.
 * @param {{title: string, source: string}} heading
 * @param {string[]} views
 * @param {(view: number) => void} choose
 */
function begin({ title, source }, views, choose) {
  document.title = byId("title").textContent = title;
  byId("source").textContent = source;
  const options = views.map((name, view) =>
    element(
      "label",
      {},
      element("input", {
        type: "radio",
        name: "view",
        className: "unseen",
        checked: view === 0,
        onchange: () => choose(view),
      }),
      name,
    ),
  );
  const legend = element("legend", { className: "unseen" }, "Whose view");
  if (views.length > 1) {
    byId("views").append(element("fieldset", { className: "switch" }, legend, ...options));
  }
  choose(0);
}
