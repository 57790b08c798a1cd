// The planner touches nothing, so its rules are tested as tables, with no simulator.
import { describe, expect, test } from "vitest";
import { batteryLevel } from "../../../firmware/plan/battery.js";
import { conclude } from "../../../firmware/plan/outcome.js";
import { hasRoomForPartial } from "../../../firmware/plan/partial.js";
import { planRefresh } from "../../../firmware/plan/planner.js";
import { fallbackFor, hasHung, keepsResetting, pauseAfter } from "../../../firmware/plan/retries.js";
import { nextChange, priceViewAt } from "../../../firmware/plan/schedule.js";
import { isRedStale, nextUpkeep } from "../../../firmware/plan/upkeep.js";
import { BATTERY_EMPTY as EMPTY, BATTERY_LOW as LOW, BATTERY_OK as OK } from "../../../firmware/state/glass.js";
import { FIRST_SCHEDULED, PAGE, REGULAR, STAND_IN, WHITE } from "../../../firmware/tag/content.js";
import { NOON } from "../../helpers/time.js";

const MINUTE = 60;
const HOUR = 3600;
const TEA = { name: "Tea", price: "1.99" };
const OFFER = { price: "1.49", starts: NOON + HOUR, ends: NOON + 3 * HOUR };
const CONTENT = [TEA, { notice: "Aisle 4" }, {}, OFFER];

describe("the schedule", () => {
  const content = [TEA, {}, {}, { starts: 100, ends: 400 }, { starts: 200, ends: 300 }, { starts: 500 }];
  test.each([
    [99, REGULAR, 100],
    [100, FIRST_SCHEDULED, 200],
    [200, FIRST_SCHEDULED + 1, 300],
    [300, FIRST_SCHEDULED, 400],
    [400, REGULAR, 500],
    [500, FIRST_SCHEDULED + 2, Infinity],
  ])("at %i gives view %i until %d", (now, view, change) => {
    expect([priceViewAt(content, now), nextChange(content, now)]).toEqual([view, change]);
  });
});

test.each([
  [OK, 100, OK],
  [OK, 99, LOW],
  [OK, 0, LOW],
  [OK, -1, EMPTY],
  [EMPTY, 50, EMPTY],
  [LOW, 299, LOW],
  [EMPTY, 300, OK],
  [LOW, NaN, OK],
])("a battery at level %i with %d mV to spare goes to level %i", (before, spare, after) => {
  expect(batteryLevel(before, spare)).toBe(after);
});

describe("retries", () => {
  test("come after growing pauses, and never stop", () => {
    const minutes = [0, 1, 2, 3, 4, 5, 6, 7, 1000].map((failures) => pauseAfter(failures) / MINUTE);
    expect(minutes).toEqual([0, 5, 10, 20, 40, 80, 160, 160, 160]);
  });

  test.each([
    [{ resetCount: 1, picture: 0 }, 200, false, false],
    [{ resetCount: 2, picture: 0 }, 200, true, false],
    [{ resetCount: 2, picture: 0 }, 5, false, false],
    [{ resetCount: 2, picture: 7 }, 200, false, false],
    [{ resetCount: 4, picture: 0 }, 5, false, true],
    [{ resetCount: 4, picture: 7 }, 5, false, false],
  ])("%j, %i s after the try, has hung: %s; keeps resetting: %s", (glass, seconds, isHung, isResetting) => {
    expect([hasHung({ ...glass, triedAt: NOON }, NOON + seconds), keepsResetting(glass)]).toEqual([
      isHung,
      isResetting,
    ]);
  });

  test.each([
    [REGULAR, STAND_IN],
    [FIRST_SCHEDULED, STAND_IN],
    [STAND_IN, WHITE],
    [PAGE, undefined],
    [WHITE, undefined],
  ])("view %i falls back to %s", (view, fallback) => expect(fallbackFor(view)).toBe(fallback));
});

describe("the upkeep", () => {
  test.each([
    [NOON, 3 * HOUR, NOON + 15 * HOUR],
    [NOON, 13 * HOUR, NOON + HOUR],
    [NOON, 12 * HOUR, NOON + 24 * HOUR],
    [NOON, -2 * HOUR, NOON + 10 * HOUR],
    [5, 37 * HOUR, 13 * HOUR],
  ])("after %i, at %i s from midnight, comes at %i", (last, upkeepSeconds, next) => {
    expect(nextUpkeep(last, upkeepSeconds)).toBe(next);
  });

  test.each([
    [100, 199, 100, false],
    [100, 200, 100, true],
    [undefined, 200, 100, false],
    [100, 200, 0, false],
  ])("finds red from %s, at %i with a limit of %i, stale: %s", (redSince, now, limit, isStale) => {
    expect(isRedStale({ redSince }, now, limit)).toBe(isStale);
  });
});

test.each([
  [700, 122, true],
  [701, 122, false],
  [900, 648, true],
  [901, 648, false],
])("%i bytes on a panel of %i sources leave room for a partial refresh: %s", (bytes, sources, hasRoom) => {
  expect(hasRoomForPartial(bytes, sources)).toBe(hasRoom);
});

const pictureOf = (tag, isMarked) => `${tag?.price ?? tag?.notice ?? "white"}${isMarked ? " marked" : ""}`;
/** The regular tag, drawn at noon. */
const AT_REST = Object.freeze({
  ...{ picture: "1.99", shownView: REGULAR, priceView: REGULAR, triedAt: NOON, pauseSeconds: 0 },
  ...{ failureCount: 0, resetCount: 0, batteryLevel: OK, partialsLeft: 0 },
});
const USUAL = { content: CONTENT, now: NOON + MINUTE, spareMillivolts: 400, upkeepSeconds: 3 * HOUR, pictureOf };
const planOf = (glass, situation) => planRefresh(Object.freeze({ ...AT_REST, ...glass }), { ...USUAL, ...situation });
const STAND_IN_WORDS = "Please ask for the price";
const FAILED = { failureCount: 1, pauseSeconds: 5 * MINUTE };
const DEARER = { content: [{ ...TEA, price: "2.49" }], ordered: {}, isNewContent: true };

describe("the planner", () => {
  test.each([
    ["nothing is due", {}, {}, 59 * MINUTE],
    ["the same tags come again", {}, { ordered: {} }, 59 * MINUTE],
    ["only the upkeep is to come", {}, { content: [TEA] }, 15 * HOUR - MINUTE],
    ["the clock is lost during an offer", { picture: "1.49", priceView: FIRST_SCHEDULED }, { now: 5 }, 3 * HOUR - 5],
    ["a retry is waited for", FAILED, {}, 4 * MINUTE],
    ["the page is up", { picture: "Aisle 4", shownView: PAGE }, {}, MINUTE],
    ["the label is shipped", { picture: "white", shownView: WHITE }, { content: [] }, Infinity],
    ["the fallback is there already", { ...FAILED, picture: STAND_IN_WORDS }, { fallbackView: STAND_IN }, 4 * MINUTE],
  ])("sleeps when %s", (_, glass, situation, seconds) => {
    const { refresh, idleSeconds } = planOf(glass, situation);
    expect([refresh, idleSeconds]).toEqual([undefined, seconds]);
  });

  test.each([
    ["a new price comes", {}, DEARER, { picture: "2.49", formerPicture: "1.99" }],
    ["a new price comes in a pause", FAILED, DEARER, { picture: "2.49" }],
    ["a full refresh is ordered", {}, { ordered: { full: true } }, { picture: "1.99" }],
    ["an offer starts", {}, { now: OFFER.starts }, { picture: "1.49", view: FIRST_SCHEDULED }],
    ["the upkeep is due", {}, { now: NOON + 15 * HOUR }, { picture: "1.99", clears: false }],
    ["red is stale", { redSince: NOON }, { now: NOON + 15 * HOUR, clearAfterSeconds: HOUR }, { clears: true }],
    ["a pause has ended", FAILED, { now: NOON + 5 * MINUTE }, { picture: "1.99" }],
    ["the button is pressed", {}, { wantsPage: true }, { view: PAGE }],
    ["the page has had its time", { picture: "Aisle 4", shownView: PAGE }, { now: NOON + 120 }, { view: REGULAR }],
    ["the battery is low", {}, { spareMillivolts: 50 }, { picture: "1.99 marked" }],
    ["the battery is empty", {}, { spareMillivolts: -1 }, { view: STAND_IN, isMarked: true, isFallback: false }],
    ["it is forced past that", {}, { spareMillivolts: -1, ordered: { force: true } }, { picture: "1.99" }],
    ["a price could not be drawn", FAILED, { fallbackView: STAND_IN }, { picture: STAND_IN_WORDS, isFallback: true }],
    ["nor could the stand-in", FAILED, { fallbackView: WHITE }, { picture: "white", wantedTag: undefined }],
    ["three tries were cut short", { picture: 0, resetCount: 3 }, {}, { view: REGULAR }],
    ["four were", { picture: 0, resetCount: 4 }, {}, { view: STAND_IN, isFallback: true }],
    ["the stand-in has followed those", { picture: STAND_IN_WORDS, resetCount: 4 }, {}, { view: REGULAR }],
  ])("refreshes when %s", (_, glass, situation, refresh) => {
    expect(planOf(glass, situation).refresh).toMatchObject(refresh);
  });

  test("notes the try before it is made", () => {
    const { glass } = planOf({ picture: 0, resetCount: 2 }, {});
    expect(glass).toMatchObject({ picture: 0, resetCount: 3, triedAt: USUAL.now, pauseSeconds: 10 * MINUTE });
  });

  test.each([
    ["as a rule", {}, {}, TEA],
    ["with no partials left", { partialsLeft: 0 }, {}, undefined],
    ["where the glass is not what the old tag gives", { picture: "other" }, {}, undefined],
    ["where a full one is ordered", {}, { ordered: { full: true } }, undefined],
    ["once the upkeep is due", {}, { now: NOON + 15 * HOUR }, undefined],
    ["with no RAM for the old tag", {}, { formerContent: undefined }, undefined],
  ])("gives the tag on the glass for a partial refresh, or not, %s", (_, glass, situation, shown) => {
    const { refresh } = planOf({ partialsLeft: 3, ...glass }, { ...DEARER, formerContent: CONTENT, ...situation });
    expect(refresh.shownTag).toEqual(shown);
  });
});

describe("the outcome", () => {
  const TRYING = { ...AT_REST, picture: 0, resetCount: 1, partialsLeft: 3 };
  const REFRESH = { view: REGULAR, picture: "2.49", formerPicture: "1.99" };
  const DRAWN = { hasFailed: false, kind: "full", doubts: 0, mostPartials: 10, hasRed: false };
  test.each([
    [
      "a full refresh",
      { failureCount: 2 },
      {},
      {},
      { picture: "2.49", resetCount: 0, failureCount: 0, partialsLeft: 10 },
    ],
    ["a partial one", {}, {}, { kind: "partial" }, { partialsLeft: 2 }],
    ["one that is doubted", {}, {}, { doubts: 32 }, { picture: "2.49", doubts: 32, failureCount: 0, partialsLeft: 0 }],
    ["one that is held back", {}, {}, { hasFailed: true, kind: undefined }, { picture: "1.99", ...FAILED }],
    ["one that fails on the glass", {}, {}, { hasFailed: true }, { picture: 0, resetCount: 0, ...FAILED }],
    ["a fallback", { failureCount: 1 }, { view: STAND_IN, isFallback: true }, {}, FAILED],
    ["one forced on a weak cell", { batteryLevel: LOW }, { isForced: true }, {}, { pauseSeconds: 10 * MINUTE }],
    ["the first red", {}, {}, { hasRed: true }, { redSince: NOON }],
    ["more red", { redSince: 5 }, {}, { hasRed: true }, { redSince: 5 }],
    ["red after a clearing", { redSince: 5 }, { clears: true }, { hasRed: true }, { redSince: NOON }],
    ["white", { redSince: 5 }, { view: WHITE }, { hasRed: true }, { redSince: undefined }],
  ])("of %s is stored", (_, glass, refresh, outcome, after) => {
    const before = Object.freeze({ ...TRYING, ...glass });
    expect(conclude(before, { ...REFRESH, ...refresh }, { ...DRAWN, ...outcome })).toMatchObject(after);
  });
});
