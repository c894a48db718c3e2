// The Resistance's arithmetic: from people to the solution's classes, and the chances that follow.
//
// A set of people is a number with a bit for each. People who have been on the same missions form
// a class. The solution lists the classes in order, and knows a set only by how many it takes
// from each, as that class's first places.
/* exported Situation */
"use strict";

/**
 * @typedef {{team: number, failed: boolean}} Mission
 * @typedef {object} Rules
 * @property {number} players
 * @property {number} spies
 * @property {{size: number, fails: number}[]} missions
 * @property {boolean} symmetry
 * @property {Record<string, [places: number, probability: number][] | undefined>} book
 * @property {Record<string, Record<string, number | undefined> | undefined>} restraint
 */

/** A position of the game, as the table sees it. */
class Situation {
  /**
   * The start of the game.
   * @param {Rules} rules
   */
  constructor(rules) {
    const everyone = Array.from({ length: rules.players }, (_, person) => person);
    this.rules = rules;
    this.classes = rules.symmetry ? [everyone] : everyone.map((person) => [person]);
    this.record = "";
    this.passes = 0;
    this.fails = 0;
    /** Whether every team so far is one that the solution sends. */
    this.byTheBook = true;
    /** Each set of spies that logic allows, and how likely it is to give the results so far. */
    this.suspects = Situation.sets(rules.players, rules.spies).map((spies) => ({
      spies,
      weight: 1,
    }));
  }

  /** @type {(set: number) => number} */
  static size = (set) => (set ? (set & 1) + Situation.size(set >> 1) : 0);

  /** @type {(players: number, size: number) => number[]} */
  static sets = (players, size) =>
    Array.from({ length: 1 << players }, (_, set) => set).filter(
      (set) => Situation.size(set) === size,
    );

  /** @type {(people: number[], set: number) => number[]} */
  static within = (people, set) => people.filter((person) => (set >> person) & 1);

  get round() {
    return this.passes + this.fails;
  }

  /** The missions that the side ahead still needs. */
  get needed() {
    return (this.rules.missions.length + 1) / 2 - Math.max(this.passes, this.fails);
  }

  /** The solution's teams here, if the page has them. */
  get advice() {
    return this.rules.book[this.record];
  }

  /**
   * The solution's name for a set of people.
   * @param {number} set
   * @param {number[][]} classes
   * @returns {number}
   */
  places(set, classes = this.classes) {
    let places = 0;
    let first = 0;
    for (const people of classes) {
      places |= ((1 << Situation.within(people, set).length) - 1) << first;
      first += people.length;
    }
    return places;
  }

  /**
   * The classes from which a team of the solution takes anyone, and how many.
   * @param {number} places
   * @returns {{people: number[], count: number}[]}
   */
  shares(places) {
    let first = 0;
    const shares = this.classes.map((people) => {
      first += people.length;
      return {
        people,
        count: Situation.size((places >> (first - people.length)) & ((1 << people.length) - 1)),
      };
    });
    return shares.filter(({ count }) => count > 0);
  }

  /**
   * People for a team of the solution.
   * @param {number} places
   * @param {() => number} random
   * @returns {number}
   */
  fill(places, random) {
    let team = 0;
    for (const { people, count } of this.shares(places)) {
      const left = [...people];
      for (let taken = 0; taken < count; taken++)
        team |= 1 << left.splice(Math.floor(random() * left.length), 1)[0];
    }
    return team;
  }

  /**
   * A team drawn as the solution does, or where the page has none, the likeliest to be safe.
   * @returns {number}
   */
  draw() {
    if (!this.advice) {
      const belief = this.belief();
      /** @type {(team: number) => number} */
      const risk = (team) =>
        belief.reduce(
          (sum, { spies, weight }) => sum + (this.canFail(team, spies) ? weight : 0),
          0,
        );
      const teams = Situation.sets(this.rules.players, this.rules.missions[this.round].size).map(
        (team) => [team, risk(team)],
      );
      return teams.reduce((best, other) => (other[1] < best[1] - 1e-12 ? other : best))[0];
    }
    let point = Math.random();
    const [places] =
      this.advice.find(([, probability]) => (point -= probability) < 0) ?? this.advice[0];
    return this.fill(places, Math.random);
  }

  /**
   * @param {number} team
   * @returns {number[][]}
   */
  divided(team) {
    return this.classes
      .flatMap((people) => [Situation.within(people, team), Situation.within(people, ~team)])
      .filter((people) => people.length);
  }

  /**
   * @param {number} team
   * @param {number} spies
   * @returns {boolean}
   */
  canFail(team, spies) {
    return Situation.size(team & spies) >= this.rules.missions[this.round].fails;
  }

  /**
   * The chance that the solution fails a team, as a function of who the spies are.
   * @param {number} team
   * @returns {(spies: number) => number}
   */
  failing(team) {
    const chances = this.rules.restraint[`${this.record}${this.places(team)}`];
    const classes = this.divided(team);
    return (spies) =>
      this.canFail(team, spies) ? (chances?.[this.places(spies, classes)] ?? 1) : 0;
  }

  /**
   * @param {Mission} mission
   * @returns {Situation}
   */
  after({ team, failed }) {
    const places = this.places(team);
    const failing = this.failing(team);
    const possible = this.suspects.filter(({ spies }) => !failed || this.canFail(team, spies));
    return Object.assign(Object.create(Situation.prototype), this, {
      classes: this.divided(team),
      record: `${this.record}${places}${failed ? "f" : "p"}`,
      passes: this.passes + Number(!failed),
      fails: this.fails + Number(failed),
      byTheBook: this.byTheBook && Boolean(this.advice?.some(([sent]) => sent === places)),
      suspects: possible.map(({ spies, weight }) => ({
        spies,
        weight: weight * (failed ? failing(spies) : 1 - failing(spies)),
      })),
    });
  }

  /** Whether spies who play the solution could have given these results. */
  get isExplained() {
    return this.suspects.some(({ weight }) => weight > 0);
  }

  /**
   * The chance of each set of spies. If none explains the results, all that logic allows are alike.
   * @returns {{spies: number, weight: number}[]}
   */
  belief() {
    const total = this.suspects.reduce((sum, { weight }) => sum + weight, 0);
    return this.suspects.map(({ spies, weight }) => ({
      spies,
      weight: total > 0 ? weight / total : 1 / this.suspects.length,
    }));
  }

  /**
   * The Resistance's chance if both sides play the solution from here. It is NaN if the page
   * lacks part of that.
   * @param {{spies: number, weight: number}[]} belief It must treat the people of a class alike.
   * @returns {number}
   */
  wins(belief) {
    /** @type {Situation} */
    const start = Object.assign(Object.create(Situation.prototype), this, {
      suspects: belief.filter(({ weight }) => weight > 0),
    });
    if (!start.suspects.length) return 0;
    if (this.needed === 0)
      return this.passes > this.fails ? belief.reduce((sum, { weight }) => sum + weight, 0) : 0;
    /** @type {(places: number, failed: boolean) => number} */
    const branch = (places, failed) => {
      const next = start.after({ team: this.fill(places, () => 0), failed });
      return next.wins(next.suspects);
    };
    return (
      this.advice?.reduce(
        (sum, [places, probability]) =>
          sum + probability * (branch(places, false) + branch(places, true)),
        0,
      ) ?? NaN
    );
  }

  /**
   * The same when the spies are known, though not to the Resistance.
   * @param {number} spies
   * @returns {number}
   */
  winsAgainst(spies) {
    const alike = this.suspects.filter((other) => this.places(other.spies) === this.places(spies));
    return alike.length
      ? this.wins(alike.map((other) => ({ spies: other.spies, weight: 1 / alike.length })))
      : NaN;
  }

  /**
   * At the start, by the number of spies on the first mission: its chance, and the Resistance's.
   * @returns {{aboard: number, probability: number, wins: number}[]}
   */
  byFirstMission() {
    const rows = Array.from({ length: this.rules.spies + 1 }, (_, aboard) => ({
      aboard,
      probability: 0,
      wins: 0,
    }));
    for (const [places, probability] of this.advice ?? []) {
      const team = this.fill(places, () => 0);
      for (const next of [false, true].map((failed) => this.after({ team, failed }))) {
        for (const row of rows) {
          const part = next.suspects.filter(
            ({ spies }) => Situation.size(spies & team) === row.aboard,
          );
          row.probability +=
            (probability * part.reduce((sum, { weight }) => sum + weight, 0)) /
            this.suspects.length;
          row.wins += (probability * next.wins(part)) / this.suspects.length;
        }
      }
    }
    return rows
      .filter(({ probability }) => probability > 0)
      .map((row) => ({ ...row, wins: row.wins / row.probability }));
  }
}
