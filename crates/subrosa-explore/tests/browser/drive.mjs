// Clicks through an explorer page in headless Chromium, and prints what it showed as JSON.
// Usage: node drive.mjs PAGE.html. CHROMIUM names the browser if it is not `chromium` on the PATH.

import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const MARKUP = "<img src=x onerror=alert(1)> & <b>";
const GAMES = 4;

const url = pathToFileURL(process.argv[2]).href;
const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
/** @type {string[]} */
const faults = [];
page.on("console", (message) => faults.push(`console: ${message.text()}`));
page.on("pageerror", (error) => faults.push(`error: ${error.message}`));
page.on("request", (request) => request.url() !== url && faults.push(`request: ${request.url()}`));
await page.addInitScript(() => {
  let seed = 1;
  Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
});
await page.goto(url);

/** The text of everything that each selector finds, after checking the page's shape.
 * @param {Record<string, string>} selectors */
async function read(selectors) {
  const { texts, isWide, hasMarkup } = await page.evaluate(
    (selectors) => ({
      texts: Object.entries(selectors).map(([name, selector]) => [
        name,
        [...document.querySelectorAll(selector)].map((found) => found.textContent),
      ]),
      isWide: document.documentElement.scrollWidth > innerWidth,
      hasMarkup: document.querySelector("img, b") !== null,
    }),
    selectors,
  );
  if (isWide) faults.push("the page is wider than a phone");
  if (hasMarkup) faults.push("text became markup");
  return Object.fromEntries(texts);
}

/** @type {(key: string) => Promise<number[]>} */
const ticked = (key) =>
  page.$$eval(`input[id^=${key}-]:checked`, (boxes) =>
    boxes.map((box) => Number(box.id.split("-")[1])),
  );

/** @type {(key: string, people: number[]) => Promise<void>} */
async function tick(key, people) {
  const before = await ticked(key);
  for (const person of new Set([...before, ...people])) {
    if (before.includes(person) !== people.includes(person)) await page.click(`#${key}-${person}`);
  }
}

/** Plays from each side with results of all kinds: the Resistance by keyboard, and the Spies by mouse. */
async function guide() {
  const { players, spies: count } = JSON.parse((await page.textContent("#data")) ?? "");
  await page.click("summary");
  await page.fill("#name-0", MARKUP);
  const steps = [];
  for (let game = 0; game < 2 * GAMES; game++) {
    const spies =
      game < GAMES ? null : Array.from({ length: count }, (_, spy) => (game + 2 * spy) % players);
    if (spies) {
      await page.click("#views label:nth-of-type(2)");
      await tick("spies", spies);
    }
    /** @type {{team: number[], failed: boolean}[]} */
    const missions = [];
    while (await page.$("#passed")) {
      // The last game on each side sends teams of its own.
      if (game % GAMES === GAMES - 1)
        await tick(
          "team",
          (await ticked("team")).map((_, place) => place),
        );
      const team = await ticked("team");
      const canFail = await page.isEnabled("#failed");
      const shown = await read({
        chance: "#chance .large",
        suspicion: "#people .probability",
        advice: "#advice",
        named: "#team",
        notices: ".notice",
        first: "#first .probability",
        teams: "#teams .probability",
      });
      steps.push({ spies, missions: [...missions], team, canFail, ...shown });
      const failed = canFail && ((game % GAMES) >> (missions.length % 2)) % 2 === 0;
      missions.push({ team, failed });
      await (spies
        ? page.click(failed ? "#failed" : "#passed")
        : page.press(failed ? "#failed" : "#passed", "Enter"));
      if (await page.evaluate(() => document.activeElement === document.body))
        faults.push("the focus was lost");
    }
    await page.click("#trail button");
  }
  return steps;
}

/** Walks to the end of the game in each view, by a few different moves. */
async function tree() {
  const steps = [];
  for (let view = 0; view < (await page.locator("#views label").count()); view++) {
    await page.locator("#views label").nth(view).click();
    for (let game = 0; game < GAMES; game++) {
      for (const path = /** @type {number[]} */ ([]); ;) {
        const shown = await read({
          heading: "#now h2",
          labels: "#now .name",
          probabilities: "#now .probability",
          values: "#values .figure",
          names: "#values .name",
          notices: ".notice",
        });
        steps.push({ view, path: [...path], ...shown });
        if (!shown.labels.length) break;
        path.push((game + (game >> 1) * path.length) % shown.labels.length);
        await page
          .locator("#now button")
          .nth(path[path.length - 1])
          .click();
      }
      // A player who never moves has no way to go back along.
      if (await page.isEnabled("#trail button")) await page.click("#trail button");
    }
  }
  return steps;
}

/** Enters each stored set of reports with its seats relabelled, and plays on from it. */
async function mediator() {
  /** @type {{players: number, openings: {reports: [number, string, number][]}[]}} */
  const { players, openings } = JSON.parse((await page.textContent("#data")) ?? "");
  const seats = Array.from({ length: players }, (_, seat) => seat);
  const steps = [];
  for (const [game, opening] of openings.entries()) {
    /** @type {(seat: number) => number} */
    const image = (seat) => (game + players - seat) % players;
    const reports = opening.reports.map(([seat, role, sees]) => ({
      seat: image(seat),
      role,
      sees: seats.filter((other) => (sees >> other) & 1).map(image),
    }));
    for (const seat of seats) await page.selectOption(`#role-${seat}`, "");
    for (const { seat, role, sees } of reports) {
      await page.selectOption(`#role-${seat}`, role);
      for (const other of sees) await page.click(`#sees-${seat}-${other}`);
    }
    /** @type {{team: string, failed: boolean}[]} */
    const missions = [];
    for (;;) {
      const shown = await read({
        heading: "#now h2",
        teams: "#teams .name",
        probabilities: "#teams .probability",
        notices: ".notice",
      });
      steps.push({ reports, missions: [...missions], ...shown });
      if (!(await page.$("#passed"))) break;
      const place = game % shown.teams.length;
      const failed = ((game >> missions.length) & 1) === 1;
      missions.push({ team: shown.teams[place], failed });
      await page.locator("#teams input").nth(place).click();
      await page.click(failed ? "#failed" : "#passed");
    }
  }
  return steps;
}

/** Steps back through a review, and then follows each of its buttons, the slider and a tap on a strip. */
async function review() {
  const look = () =>
    read({
      when: "#when",
      what: "#what",
      names: "#seats .name",
      suspicion: "#seats .probability",
      turns: "#turns .text",
      lies: "#lies .text, #bluffs .text",
    });
  const steps = [await look()];
  const last = Number(await page.getAttribute("#time", "max"));
  for (let event = last; event > 0; event--) {
    await page.click("#back");
    steps.push(await look());
  }
  for (const button of await page.locator("#turns button, #lies button, #bluffs button").all()) {
    await button.click();
    steps.push(await look());
  }
  await page.press("#time", "End");
  steps.push(await look());
  await page.click("#seats svg", { position: { x: 1, y: 10 } });
  steps.push(await look());
  return steps;
}

async function drive() {
  if (await page.$("#time")) return review();
  if (await page.$("#names")) return guide();
  return (await page.$("#reports")) ? mediator() : tree();
}

const steps = await drive();
console.log(JSON.stringify({ title: await page.title(), faults, steps }));
await browser.close();
