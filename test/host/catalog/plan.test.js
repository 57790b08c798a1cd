import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { planOf, readCatalog, tagAtTime, tagOf } from "../../../host/index.js";
import { SEED } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";

const DAY = 86400;
/** Days are those of May 2027, in UTC. */
const timeOf = (day) => Date.UTC(2027, 4, day) / 1000;
const dateOf = (day) => (day ? `2027-05-${String(day).padStart(2, "0")}` : "");
const NOW = timeOf(1);
const ASK = "Please ask for the price";

function readText(text, now = NOW) {
  return readCatalog(scratchFile("p.csv", text), { currency: "EUR", timeZone: "UTC", now });
}

/** Each row is a price, a first day, a last day, and other cells. */
function read(rows, now) {
  const records = rows.map(([price, starts, ends, cells]) => ({
    ...{ sku: "A", name: "Tea", price, starts: dateOf(starts), ends: dateOf(ends) },
    ...cells,
  }));
  const header = Object.keys(Object.assign({}, ...records));
  const lines = [header, ...records.map((record) => header.map((column) => record[column] ?? ""))];
  return readText(lines.map((line) => line.join(";")).join("\n"), now);
}

const planFor = (rows, now = NOW) => planOf(read(rows, now), "A", { now });

/** The whole euros shown on each of the first ten days, with "?" for a notice. */
function shelf(rows) {
  const plan = planFor(rows);
  return Array.from({ length: 10 }, (_, index) => tagAtTime(plan, timeOf(index + 1)).price?.[1] ?? "?").join("");
}

const was = (price) => ({ was_price: price });

// prettier-ignore
describe("rows with one SKU", () => {
  test.each([
    ["an offer", "5533355555", [[5], [3, 3, 5]]],
    ["offers that touch", "5334455555", [[4, 4, 5], [3, 2, 3], [5]]],
    ["a nested offer", "5442244555", [[2, 4, 5], [4, 2, 7], [5]]],
    ["offers that start together", "5224444555", [[2, 2, 3], [4, 2, 7], [5]]],
    ["only ends", "2244455555", [[2, 0, 2], [4, 0, 5], [5]]],
    ["lasting changes", "5566337777", [[7, 7], [6, 3], [3, 5, 6], [5]]],
    ["a change during an offer", "5333366666", [[5], [3, 2, 5], [6, 4]]],
    ["equal offers that cross", "5333335555", [[5], [3, 2, 4], [3, 3, 6]]],
    ["an exact repeat", "5335555555", [[5], [3, 2, 3], [3, 2, 3]]],
    ["old prices that agree", "5335544555", [[3, 2, 3, was(5)], [4, 6, 7, was("5.00")]]],
    ["old prices that differ", "?33??44???", [[3, 2, 3, was(5)], [4, 6, 7, was(6)]]],
    ["no old price", "??333?????", [[3, 3, 5]]],
    ["an old price after a change", "??66336666", [[6, 3], [3, 5, 6, was(6)]]],
    ["old prices on both sides of a change", "5356644666", [[3, 2, 2, was(5)], [6, 4], [4, 6, 7, was(6)]]],
  ])("with %s show %s", (_, shown, rows) => expect(shelf(rows)).toBe(shown));

  test.each([
    [/neither period lies inside/, [[5], [3, 2, 5], [4, 4, 7]]],
    [/for the same period/, [[5], [3, 2, 5], [4, 2, 5]]],
    [/is also in row 3, and its rows differ/, [[5], [6], [4, 2, 5]]],
    [/its price is lower/, [[5], [4, 2, 5], [3, 4]]],
    [/left out until row 3 is mended/, [[5], ["free", 2, 5]]],
    [/left out until row 2 is mended/, [["free"], [3, 2, 5, was(5)]]],
    [/left out until row 3 is mended/, [[5], [3, 2, 32]]],
    [/sells this product by weight/, [[5, 0, 0, { quantity: "kg" }], [3, 2, 5]]],
    [/9 periods that are not over, and a label holds 8/, [[5], ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((day) => [3, day, day])]],
  ])("are all left out, and other products go on: %s", (message, rows) => {
    const catalog = read([...rows, [1, 0, 0, { sku: "B" }]]);
    expect(catalog.products.map(({ sku }) => sku)).toEqual(["B"]);
    expect(catalog.problems.map((problem) => problem.message).join("\n")).toMatch(message);
    expect(new Set(catalog.problems.map(({ row }) => row)).size).toBe(rows.length);
    expect(() => planOf(catalog, "A", { now: NOW })).toThrow(/no product "A"/);
  });

  test.each([
    ["name,price,sku,starts\nTea,5,A,\nTea,3,99,A,2027-05-02"],
    ["name,price,barcode,starts\nTea,5,036000291452,\nTea,free,036000291452,2027-05-02"],
  ])("are left out with a bad row whose SKU is out of place (%#)", (text) => expect(readText(text).products).toEqual([]));

  test.each([
    [/no price is known until 2027-05-03 00:00 \+00:00, or from 2027-05-06 00:00/, [[3, 3, 5]]],
    [/row 3 ends, which holds to its end/, [[5], [3, 2, 5], [6, 4]]],
    [/no unit price: row 2/, [[5, 0, 0, { quantity: "1 l" }], [3, 2, 5]]],
    [/one second page is from row 2/, [[5, 0, 0, { details: "Aisle 4" }], [3, 2, 5, { details: "Aisle 5" }]]],
  ])("warn: %s", (message, rows) => expect(read(rows).warnings).toMatchObject([{ message: expect.stringMatching(message) }]));
});

// prettier-ignore
describe("a plan", () => {
  test("for an undated row is its tag", () => {
    const catalog = read([[3, 0, 0, { was_price: 5, quantity: "1 l" }]]);
    expect(planOf(catalog, "A", { now: NOW, locale: "de" })).toEqual({ tag: tagOf(catalog.products[0], "de"), schedule: [] });
  });

  test("returns to the old price, with its own unit price and nothing of the offer", () => {
    const plan = planFor([[3, 2, 5, { was_price: 5, quantity: "500 g", deal: "2 for 1" }]]);
    expect(tagAtTime(plan, timeOf(6) - 1)).toMatchObject({ price: "€3.00", unitPrice: "€6.00/kg", saving: "-40%" });
    expect(tagAtTime(plan, timeOf(6))).toEqual({ name: "Tea", brand: "500\xa0g", price: "€5.00", unitPrice: "€10.00/kg" });
  });

  test("drops what is over, clashes included, and makes a change that has begun the regular price", () => {
    const rows = [[5], [3, 1, 3], [4, 2, 4], [6, 6], [2, 8, 9]];
    expect(planFor(rows, timeOf(7))).toEqual({
      tag: { name: "Tea", price: "€6.00" },
      schedule: [{ name: "Tea", price: "€2.00", starts: timeOf(8), ends: timeOf(10) }],
    });
    expect(() => planOf(read(rows, timeOf(7)), "A", { now: NOW })).toThrow(/row 4, starts: is before row 3 ends/);
  });

  test("has no trace of an expired price", () => {
    expect(planFor([[3, 1, 2, { layout: "side-bar" }]], timeOf(3))).toEqual({ tag: { name: "Tea", notice: ASK }, schedule: [] });
  });

  test("gives every tag the regular row's codes, and never another pack's size", () => {
    const regular = { quantity: "500 g", barcode: "20123451", details: "Aisle 4" };
    const { schedule, page } = planFor([[5, 0, 0, regular], [4, 2, 3, { name: "Tea 600 g", quantity: "600 g" }]]);
    expect(schedule).toMatchObject([{ barcode: "20123451", brand: "600\xa0g" }]);
    expect(page).toEqual({ name: "Tea", brand: "500\xa0g", barcode: "20123451", notice: "Aisle 4" });
  });

  test("shows the shortest period that holds, in any order of rows, or else is refused", () => {
    const period = fc.tuple(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 0, max: 9 }));
    const periods = fc.uniqueArray(period, { maxLength: 4, selector: String });
    fc.assert(
      fc.property(periods, fc.integer({ min: 1, max: 20 }), (spans, today) => {
        const offers = spans.map(([first, more], index) => [index + 1, first, first + more]);
        const crosses = offers.some(([, a, b]) => offers.some(([, c, d]) => a < c && c <= b && b < d && b >= today));
        const catalog = read([...offers, [9]], timeOf(today));
        expect(catalog.products.length === 0).toBe(crosses);
        if (crosses) return;
        const plan = planOf(catalog, "A", { now: timeOf(today) });
        for (let day = today; day <= 31; day++) {
          const holding = offers.filter(([, first, last]) => first <= day && day <= last);
          const [[price] = [9]] = holding.sort((a, b) => a[2] - a[1] - (b[2] - b[1]));
          for (const time of [timeOf(day), timeOf(day) + DAY - 1]) expect(tagAtTime(plan, time).price).toBe(`€${price}.00`);
        }
      }),
      { seed: SEED, numRuns: 100 },
    );
  });
});
