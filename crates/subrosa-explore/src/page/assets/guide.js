// The page that guides a table of The Resistance.
/* global Situation, aside, bar, begin, byId, card, element, percent, show, trail */
"use strict";

{
  /** @type {Rules & {title: string, source: string, againstUniform: number[]}} */
  const rules = JSON.parse(byId("data").textContent ?? "");
  const opening = new Situation(rules);
  const everyone = opening.classes.flat();
  const byFirstMission = opening.byFirstMission();
  const typed = everyone.map(() => "");
  const state = {
    isSpy: false,
    /** @type {Mission[]} */
    missions: [],
    spies: 0,
    team: opening.draw(),
    /** The spies' luck for this mission, so that changing the team does not roll again. */
    luck: Math.random(),
  };

  /** @type {(person: number) => string} */
  const name = (person) => typed[person].trim() || `Player ${person + 1}`;
  /** @type {(set: number) => string} */
  const names = (set) => Situation.within(everyone, set).map(name).join(", ");
  const position = () => state.missions.reduce((now, mission) => now.after(mission), opening);

  /** Ambrose, Gila and Laprade letter the pairs of five, and a team of three by the pair left out.
   * @type {(team: number) => string} */
  const letter = (team) => {
    const pairs = everyone.flatMap((low) =>
      everyone.slice(low + 1).map((high) => (1 << low) | (1 << high)),
    );
    const leftOut = (1 << rules.players) - 1 - team;
    const index = rules.players === 5 ? Math.max(pairs.indexOf(team), pairs.indexOf(leftOut)) : -1;
    return index < 0 ? "" : ` (${"ABCDEFGHIJ"[index]})`;
  };

  /** @type {(missions: Mission[]) => void} */
  const go = (missions) => {
    state.missions = missions;
    const now = position();
    state.team = now.needed > 0 ? now.draw() : 0;
    state.luck = Math.random();
    render();
  };

  /** A box to tick for each person.
   * @type {(key: "team" | "spies", extra: (person: number) => Child[]) => HTMLElement[]} */
  const pickers = (key, extra) =>
    everyone.map((person) => {
      const toggle = () => {
        state[key] ^= 1 << person;
        render();
      };
      const box = element("input", {
        type: "checkbox",
        id: `${key}-${person}`,
        checked: Boolean((state[key] >> person) & 1),
        onchange: toggle,
      });
      return element(
        "label",
        { className: "row" },
        box,
        element("span", { className: "name" }, name(person)),
        ...extra(person),
      );
    });

  /** Whether the spies' view is on, and has its spies. */
  const knowsSpies = () => state.isSpy && Situation.size(state.spies) === rules.spies;

  /** @type {(now: Situation) => string[]} */
  const notices = (now) => {
    const own = now.suspects.find(({ spies }) => spies === state.spies);
    const left = "Play has left the equilibrium's path: ";
    return [
      knowsSpies() &&
        !own &&
        "These cannot be the spies: a mission failed without enough of them on it.",
      !now.byTheBook && `${left}a team went that it never sends.`,
      !now.isExplained &&
        `${left}its spies never give these results. Every set of spies that logic allows now counts alike.`,
      now.isExplained &&
        knowsSpies() &&
        own?.weight === 0 &&
        `${left}it never gives these results with these spies.`,
    ].filter((notice) => typeof notice === "string");
  };

  /** @type {(now: Situation) => string} */
  const spyAdvice = (now) => {
    if (!knowsSpies()) return `First tick the ${rules.spies} spies.`;
    if (!now.canFail(state.team, state.spies)) return "You cannot fail this mission.";
    const probability = now.failing(state.team)(state.spies);
    const cards = rules.missions[now.round].fails;
    const fail = cards > 1 ? `Fail it, with ${cards} cards.` : "Fail it.";
    const drawn = state.luck < probability ? fail : "Let it pass.";
    return probability > 0 && probability < 1
      ? `${drawn} (Drawn: fail ${percent(probability)} of the time.)`
      : drawn;
  };

  /** @type {(now: Situation) => Child[]} */
  const controls = (now) => {
    const { size, fails } = rules.missions[now.round];
    const isWhole = Situation.size(state.team) === size;
    const canFail = knowsSpies()
      ? now.canFail(state.team, state.spies)
      : now.suspects.some(({ spies }) => now.canFail(state.team, spies));
    /** @type {(failed: boolean) => () => void} */
    const enter = (failed) => () => go([...state.missions, { team: state.team, failed }]);
    const isAdvised = now.advice?.some(([places]) => places === now.places(state.team));
    const remarks = [
      fails > 1 && `This mission needs ${fails} fail cards.`,
      !now.advice &&
        "The page has no equilibrium teams for this position, and suggests the likeliest to be safe.",
      now.advice && isWhole && !isAdvised && "The equilibrium never sends this team.",
    ];
    return [
      element(
        "p",
        { id: "team", className: "large" },
        isWhole ? names(state.team) + letter(state.team) : `Tick ${size} players`,
      ),
      state.isSpy &&
        isWhole &&
        element("p", { id: "advice" }, element("strong", {}, spyAdvice(now))),
      ...remarks.map((remark) => remark && aside(remark)),
      element(
        "div",
        { className: "buttons" },
        element(
          "button",
          { id: "passed", className: "good", disabled: !isWhole, onclick: enter(false) },
          "Passed",
        ),
        element(
          "button",
          { id: "failed", className: "bad", disabled: !isWhole || !canFail, onclick: enter(true) },
          "Failed",
        ),
        element("button", { id: "draw", onclick: redraw }, "Redraw"),
      ),
    ];
  };

  const redraw = () => {
    state.team = position().draw();
    render();
  };

  /** @type {(now: Situation) => HTMLElement} */
  const missionCard = (now) => {
    const isOver = now.needed === 0;
    const marks = rules.missions.map(({ size }, round) => {
      if (round >= now.round) {
        return element(
          "li",
          { className: round === now.round && !isOver ? "now" : "" },
          String(size),
        );
      }
      const { failed } = state.missions[round];
      return element("li", { className: failed ? "bad" : "good" }, failed ? "✗" : "✓");
    });
    const belief = now.belief();
    /** @type {(person: number) => Child[]} */
    const suspicion = (person) =>
      bar(
        belief.reduce((sum, { spies, weight }) => sum + ((spies >> person) & 1) * weight, 0),
        "bad",
      );
    const people = element(
      "fieldset",
      { id: "people", disabled: isOver },
      element(
        "legend",
        { className: "quiet" },
        `${isOver ? "Each" : "Tick who goes. Each"} bar is the chance of being a spy, as the Resistance sees it.`,
      ),
      element("div", { className: "rows" }, ...pickers("team", suspicion)),
    );
    const made = card(
      "now",
      isOver
        ? now.passes > now.fails
          ? "The Resistance wins"
          : "The Spies win"
        : `Mission ${now.round + 1}`,
      ...notices(now).map((notice) => element("p", { className: "notice" }, notice)),
      ...(isOver
        ? [
            element(
              "div",
              { className: "buttons" },
              element("button", { onclick: () => go([]) }, "New game"),
            ),
          ]
        : controls(now)),
      people,
    );
    made.prepend(element("ol", { className: "score", ariaHidden: "true" }, ...marks));
    return made;
  };

  /** @type {(now: Situation) => HTMLElement} */
  const chanceCard = (now) => {
    const wins = knowsSpies() ? now.winsAgainst(state.spies) : now.wins(now.belief());
    const chance = Number.isNaN(wins) ? "Not known here" : percent(state.isSpy ? 1 - wins : wins);
    return card(
      "chance",
      state.isSpy ? "The Spies' chance" : "The Resistance's chance",
      element("p", { className: "large" }, chance),
      aside("Before this mission's team is drawn, if both sides play the equilibrium from here."),
    );
  };

  /** @type {(text: string, probability: number, tone?: string) => HTMLElement} */
  const line = (text, probability, tone) =>
    element(
      "li",
      { className: "row plain" },
      element("span", { className: "name" }, text),
      ...bar(probability, tone),
    );

  /** @type {(now: Situation) => Child} */
  const teamsCard = (now) => {
    /** @type {(places: number) => string} */
    const describe = (places) => {
      const shares = now.shares(places);
      const parts = shares.map(({ people, count }) => {
        const listed =
          people.length === rules.players ? "the players" : people.map(name).join(", ");
        return count === people.length ? listed : `any ${count} of ${listed}`;
      });
      return (
        parts.join(" + ") +
        (shares.every(({ people, count }) => count === people.length)
          ? letter(now.fill(places, () => 0))
          : "")
      );
    };
    const lines =
      now.needed > 0 &&
      now.advice?.map(([places, probability]) => line(describe(places), probability));
    return (
      lines &&
      card(
        "teams",
        "The equilibrium's teams",
        element("ul", {}, ...lines),
        rules.players === 5 && aside("The letters are those of Ambrose, Gila and Laprade."),
      )
    );
  };

  const mistakesCard = () =>
    card(
      "mistakes",
      "Against mistakes",
      aside(
        "How often this advice wins a whole game if the other side picks at random among its distinct moves.",
      ),
      element(
        "ul",
        {},
        line("The Resistance", rules.againstUniform[0]),
        line("The Spies", rules.againstUniform[1], "bad"),
      ),
    );

  const namesCard = () => {
    const boxes = everyone.map((person) => {
      const box = element("input", {
        type: "text",
        id: `name-${person}`,
        value: typed[person],
        placeholder: `Player ${person + 1}`,
        ariaLabel: `Name of player ${person + 1}`,
        autocomplete: "off",
      });
      box.oninput = () => {
        typed[person] = box.value;
        render();
      };
      return box;
    });
    return element(
      "details",
      { id: "names", className: "card" },
      element("summary", {}, "Name the players"),
      element("div", { className: "grid" }, ...boxes),
    );
  };

  const render = () => {
    const now = position();
    const spies = element(
      "fieldset",
      { className: "spies grid", ariaLabel: "The spies" },
      ...pickers("spies", () => []),
    );
    const steps = state.missions.map(
      ({ team, failed }) => `${names(team)}${letter(team)} ${failed ? "failed" : "passed"}`,
    );
    const rows = byFirstMission.map(({ aboard, wins }) =>
      line(`${aboard} aboard`, 1 - wins, "bad"),
    );
    show(
      [state.isSpy && card("spies", `Tick the ${rules.spies} spies`, spies), missionCard(now)],
      [
        chanceCard(now),
        teamsCard(now),
        trail(steps, (length) => go(state.missions.slice(0, length))),
        card(
          "first",
          "The Spies' win rate",
          aside(
            "By how many are on the first mission. Other equilibria split it differently, around the same mean.",
          ),
          element("ul", {}, ...rows),
        ),
        mistakesCard(),
      ],
      now.needed > 0 ? `Mission ${now.round + 1}: ${names(state.team)}` : "The game is over",
    );
  };

  // It stays outside what is drawn again, so that typing is never interrupted.
  byId("main").before(namesCard());
  begin(rules, ["Resistance", "Spies"], (view) => {
    state.isSpy = view === 1;
    render();
  });
}
