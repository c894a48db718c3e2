// The mediator's strategy, which is stored for one labelling of the seats and looked up for any.
/* exported Book */
"use strict";

/**
 * Sets of seats are the bits of a number.
 * @typedef {[seat: number, role: string, sees: number]} Claim
 * @typedef {[team: number, failed: boolean]} Outcome
 * @typedef {[team: number, probability: number]} Choice
 * @typedef {{reports: Claim[], missions: Outcome[]}} Knowledge
 * @typedef {{teams: Choice[], trusts: boolean, wins: number | null}} Advice
 * @typedef {{players: number, symmetry: boolean, entries: (Knowledge & Advice)[]}} Stored
 */

class Book {
  /** @param {Stored} stored */
  constructor({ players, symmetry, entries }) {
    this.seats = Array.from({ length: players }, (_, seat) => seat);
    this.symmetry = symmetry;
    /** The entries by what no relabelling changes, so that few need a canonical form.
     * @type {Map<string, (Knowledge & Advice)[]>} */
    this.shelves = new Map();
    for (const entry of entries) {
      const shape = this.shape(entry);
      const shelf = this.shelves.get(shape) ?? [];
      shelf.push(entry);
      this.shelves.set(shape, shelf);
    }
  }

  /** @type {(set: number) => number[]} */
  members(set) {
    return this.seats.filter((seat) => (set >> seat) & 1);
  }

  /** For each seat, what is known of it that does not name another seat.
   * @type {(known: Knowledge) => string[]} */
  marks({ reports, missions }) {
    return this.seats.map((seat) => {
      const claimed = reports.find(([claimant]) => claimant === seat)?.[1] ?? "";
      const seenBy = reports.filter(([, , sees]) => (sees >> seat) & 1).map(([, role]) => role);
      const teams = missions.map(([team]) => (team >> seat) & 1);
      return `${claimed}/${seenBy.sort()}/${teams.join("")}`;
    });
  }

  /** @type {(known: Knowledge) => string} */
  shape(known) {
    return `${this.marks(known).sort().join(" ")} ${known.missions.map(([, failed]) => failed)}`;
  }

  /** A text that is the same for two positions just if they differ by a relabelling.
   * @type {(known: Knowledge) => string} */
  canonical(known) {
    /** @type {(order: number[]) => string} */
    const written = (order) => {
      /** @type {(set: number) => string} */
      const bitsOf = (set) => order.map((seat) => (set >> seat) & 1).join("");
      const claims = known.reports.map(
        ([seat, role, sees]) => `${order.indexOf(seat)}${role}${bitsOf(sees)}`,
      );
      return `${claims.sort()} ${known.missions.map(([team, failed]) => bitsOf(team) + failed)}`;
    };
    if (!this.symmetry) return written(this.seats);

    // Once the seats that claim a role are in order, the others are told apart by who sees them.
    const claimants = known.reports.map(([seat]) => seat);
    const texts = Book.orders(claimants).map((first) => {
      const sets = [
        ...first.map((claimant) => known.reports[claimants.indexOf(claimant)][2]),
        ...known.missions.map(([team]) => team),
      ];
      /** @type {(seat: number) => number} */
      const rank = (seat) => sets.reduce((sum, set) => 2 * sum + ((set >> seat) & 1), 0);
      const others = this.seats.filter((seat) => !claimants.includes(seat));
      return written([...first, ...others.sort((a, b) => rank(a) - rank(b))]);
    });
    return texts.sort()[0];
  }

  /** Every order of `items`.
   * @type {(items: number[]) => number[][]} */
  static orders(items) {
    if (items.length === 0) return [[]];
    return items.flatMap((first) =>
      Book.orders(items.filter((item) => item !== first)).map((rest) => [first, ...rest]),
    );
  }

  /** What the mediator does, in the labels of `known`, if the book has that position.
   * @type {(known: Knowledge) => Advice | undefined} */
  advice(known) {
    const text = this.canonical(known);
    const shelf = this.shelves.get(this.shape(known));
    const entry = shelf?.find((stored) => this.canonical(stored) === text);
    if (!entry) return undefined;

    /** @type {(before: Knowledge, team: number) => string} */
    const after = ({ reports, missions }, team) =>
      this.canonical({ reports, missions: [...missions, [team, false]] });
    const size = this.members(entry.teams[0][0]).length;
    const offered = Array.from({ length: 1 << this.seats.length }, (_, team) => team)
      .filter((team) => this.members(team).length === size)
      .map((team) => ({ team, text: after(known, team) }));
    const teams = entry.teams.flatMap(([stored, probability]) => {
      const storedText = after(entry, stored);
      const orbit = offered.filter(({ text }) => text === storedText);
      return orbit.map(({ team }) => /** @type {Choice} */ ([team, probability / orbit.length]));
    });
    return { teams: teams.sort((a, b) => b[1] - a[1]), trusts: entry.trusts, wins: entry.wins };
  }
}
