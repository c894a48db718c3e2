// The page that shows what Avalon's mediator does with a set of reports.
/* global Book, aside, bar, begin, byId, card, element, percent, show, trail */
"use strict";

/**
 * @typedef {{reports: Claim[], probability: number}} Opening
 * @typedef {{missions: {size: number, fails: number}[], value: number, openings: Opening[]}} Facts
 */

{
  /** @type {Stored & Facts & {title: string, source: string, cut: boolean}} */
  const data = JSON.parse(byId("data").textContent ?? "");
  const book = new Book(data);
  const openings = [...data.openings].sort((a, b) => b.probability - a.probability);
  /** The most sets of reports that are listed. */
  const LISTED = 40;
  const majority = (data.missions.length + 1) / 2;
  /** For each role that can be claimed, the number of seats that it sees. */
  const sights = new Map(
    openings.flatMap(({ reports }) =>
      reports.map(([, role, sees]) => /** @type {const} */ ([role, book.members(sees).length])),
    ),
  );
  const state = {
    reports: openings[0].reports,
    /** @type {Outcome[]} */
    missions: [],
    /** The team that is picked, if it is among those on offer. */
    team: 0,
  };

  /** @type {(set: number) => string} */
  const numbers = (set) =>
    book
      .members(set)
      .map((seat) => seat + 1)
      .join(", ");
  /** @type {(role: string) => string} */
  const capital = (role) => role[0].toUpperCase() + role.slice(1);

  /** @type {(reports: Claim[]) => string} */
  const describe = (reports) =>
    reports
      .map(
        ([seat, role, sees]) =>
          `${seat + 1} is ${capital(role)}${sees ? ` and sees ${numbers(sees)}` : ""}`,
      )
      .join("; ") || "All are servants";

  /** @type {(reports: Claim[], missions: Outcome[]) => void} */
  const go = (reports, missions) => {
    Object.assign(state, { reports, missions, team: 0 });
    render();
  };

  /** One seat's role, and a box to tick for each seat that it may see.
   * @type {(seat: number) => HTMLElement} */
  const reportRow = (seat) => {
    const [, role, sees] = state.reports.find(([claimant]) => claimant === seat) ?? [seat, "", 0];
    /** @type {(role: string, sees: number) => void} */
    const claim = (role, sees) => {
      const reports = state.reports.filter(([claimant]) => claimant !== seat);
      if (role) reports.push([seat, role, sees]);
      go(
        reports.sort((a, b) => a[0] - b[0]),
        [],
      );
    };
    const options = ["", ...sights.keys()].map((value) =>
      element("option", { value, selected: value === role }, capital(value || "servant")),
    );
    const menu = element(
      "select",
      { id: `role-${seat}`, ariaLabel: `Role that seat ${seat + 1} claims` },
      ...options,
    );
    menu.onchange = () => claim(menu.value, 0);
    const boxes = book.seats.map((other) =>
      element(
        "label",
        { className: "row" },
        element("input", {
          type: "checkbox",
          id: `sees-${seat}-${other}`,
          checked: Boolean((sees >> other) & 1),
          onchange: () => claim(role, sees ^ (1 << other)),
        }),
        String(other + 1),
      ),
    );
    return element(
      "li",
      { className: "claim" },
      element("strong", {}, `Seat ${seat + 1}`),
      menu,
      Boolean(sights.get(role)) &&
        element(
          "fieldset",
          {},
          element("legend", { className: "quiet" }, `Sees (tick ${sights.get(role)})`),
          ...boxes,
        ),
    );
  };

  /** Why the book has nothing for the position. */
  const excuse = () => {
    for (const [seat, role, sees] of state.reports) {
      const wanted = sights.get(role);
      if (book.members(sees).length !== wanted) {
        return `Tick ${wanted} that seat ${seat + 1} claims to see.`;
      }
    }
    if (state.missions.length === 0) {
      return "The solved game has no such reports. Either no deal gives them, or a claim gives its maker away whatever the deal. The mediator takes such a claim for a servant's, so enter it as one.";
    }
    const impossible =
      "no deal with these reports gives these results, if evil fails every mission it can once either side is one from winning.";
    return data.cut
      ? `Either the page leaves this rare position out, or ${impossible}`
      : `The solved game never gets here: ${impossible}`;
  };

  /** @type {(advice: Advice) => Child[]} */
  const teamPicker = ({ teams, trusts }) => {
    const picked = teams.some(([team]) => team === state.team) ? state.team : teams[0][0];
    /** @type {(choice: Choice) => HTMLElement} */
    const row = ([team, probability]) =>
      element(
        "label",
        { className: trusts ? "row plain" : "row" },
        !trusts &&
          element("input", {
            type: "radio",
            name: "team",
            id: `team-${team}`,
            checked: team === picked,
            onchange: () => {
              state.team = team;
              render();
            },
          }),
        element("span", { className: "name" }, numbers(team)),
        ...bar(probability),
      );
    /** @type {(failed: boolean) => () => void} */
    const enter = (failed) => () => go(state.reports, [...state.missions, [picked, failed]]);
    const { fails } = data.missions[state.missions.length];
    return [
      aside(
        trusts
          ? "One more fail would lose. The mediator draws one of these sets of seats, and takes every team that is left from it."
          : "The mediator draws one of these teams. Pick the one that went.",
      ),
      !trusts && fails > 1 && aside(`This mission needs ${fails} fail cards.`),
      element("fieldset", { id: "teams", className: "rows" }, ...teams.map(row)),
      !trusts &&
        element(
          "div",
          { className: "buttons" },
          element("button", { id: "passed", className: "good", onclick: enter(false) }, "Passed"),
          element("button", { id: "failed", className: "bad", onclick: enter(true) }, "Failed"),
        ),
    ];
  };

  /** How the missions ended, if they have. */
  const ending = () => {
    const fails = state.missions.filter(([, failed]) => failed).length;
    if (fails === majority) return "Evil wins";
    if (state.missions.length - fails < majority) return "";
    return sights.has("merlin") ? "Good wins, unless evil names Merlin" : "Good wins";
  };

  const openingsCard = () => {
    const rows = openings
      .slice(0, LISTED)
      .map(({ reports, probability }) =>
        element(
          "li",
          {},
          element(
            "button",
            { className: probability > 0 ? "row" : "row never", onclick: () => go(reports, []) },
            element("span", { className: "name" }, describe(reports)),
            element("span", { className: "figure" }, percent(probability)),
          ),
        ),
      );
    const which = openings.length > LISTED ? `The likeliest ${LISTED}` : "Each";
    const labels = data.symmetry ? ", up to a relabelling of the seats" : "";
    return card(
      "openings",
      "Sets of reports",
      aside(`${which}${labels}, with how often it comes when evil plays its own strategy.`),
      element("ul", { className: "rows" }, ...rows),
    );
  };

  const render = () => {
    const ended = ending();
    const advice = ended ? undefined : book.advice(state);
    const heading = ended || `Mission ${state.missions.length + 1}`;
    const now = card(
      "now",
      heading,
      !ended && !advice && element("p", { className: "notice" }, excuse()),
      ...(advice ? teamPicker(advice) : []),
    );
    const chance = card(
      "chance",
      "Good's chance",
      advice &&
        element(
          "p",
          { className: "large" },
          advice.wins === null ? "Evil never plays this way" : percent(advice.wins),
        ),
      aside(
        `${advice ? "That is given what the mediator knows. " : ""}Before the deal it is ${percent(data.value)}. Messages are private, and evil acts as one.`,
      ),
    );
    const steps = state.missions.map(
      ([team, failed]) => `${numbers(team)} ${failed ? "failed" : "passed"}`,
    );
    const hasRoles = sights.size > 0;
    show(
      [
        hasRoles &&
          card(
            "reports",
            "What the seats tell the mediator",
            element("ul", { className: "rows" }, ...book.seats.map(reportRow)),
          ),
        now,
      ],
      [
        chance,
        trail(steps, (length) => go(state.reports, state.missions.slice(0, length))),
        hasRoles && openingsCard(),
      ],
      heading,
    );
  };

  begin(data, ["The mediator"], render);
}
