import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { readContent } from "../../../firmware/repl/read-content.js";
import { FIRST_SCHEDULED, PAGE, REGULAR, tagAt } from "../../../firmware/tag/content.js";
import { ownPath } from "../../../host/files.js";
import {
  layoutFaults,
  loadLayout,
  loadPanel,
  planOf,
  preparePlan,
  prepareTag,
  readCatalog,
} from "../../../host/index.js";
import { renderTag, showCommand, tagAtTime } from "../../../host/index.js";
import { toUtf8Bytes, utilities } from "../../../host/natives/strings.js";
import { paintItems } from "../../../host/picture/render.js";
import { layOutContent } from "../../../host/tags/lay-out.js";
import { differingPixels } from "../../helpers/pictures.js";
import { PANELS } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";

const now = Date.UTC(2027, 0, 1) / 1000;
const SMALL = loadPanel("e0213a189");
const TEA = { name: "Tea", price: "€2.00" };

/** What `label.show` gets when the line is typed. */
function typed(line) {
  return runInNewContext(line, { atob, label: { show: (...given) => given } });
}

const contentOf = ({ tag, options }) => readContent(utilities, ...typed(showCommand(tag, options)));

function withFourOffers(name, brand, currency, locale, details) {
  const row = (rest) => `A;${name};${brand};${currency};930 ml;2048172639503;${rest}`;
  const offers = [1, 2, 3, 4].map((month) => row(`7${month},99;89,99;2027-0${month}-02;2027-0${month}-09;`));
  const header = "sku;name;brand;currency;quantity;barcode;price;was_price;starts;ends;details";
  const file = scratchFile("p.csv", [header, row(`89,99;;;;${details}`), ...offers].join("\n"));
  return planOf(readCatalog(file, { locale, timeZone: "UTC", now }), "A", { locale, now });
}

describe.each(PANELS)("on %s", (id) => {
  const panel = loadPanel(id);

  test("the example's tags look as each would alone", () => {
    const catalog = readCatalog(ownPath("examples", "schedule.csv"), { timeZone: "Europe/Berlin", now });
    const plan = planOf(catalog, "COFFEE-500", { now });
    const { tag, options, warnings } = preparePlan(plan, panel, {});
    const lists = layOutContent(tag, options, panel);
    const offers = plan.schedule.map(({ starts }, index) => [FIRST_SCHEDULED + index, tagAtTime(plan, starts)]);
    expect([catalog.problems, catalog.warnings, warnings, offers.length]).toEqual([[], [], [], 4]);
    for (const [place, alone] of [[REGULAR, plan.tag], [PAGE, plan.page], ...offers]) {
      expect(differingPixels(paintItems(lists[place], panel), renderTag(alone, panel))).toBe(0);
    }
  });

  test.each([
    ["Молоко пастеризованное 3,2% 930 мл", "Простоквашино", "RUB", "ru", "На складе 36 шт., ряд 4"],
    ["Żurek śląski z białą kiełbasą", "Łowicz", "PLN", "pl", "Regał 4, 36 sztuk"],
  ])("four offers and a page fit for %s", (...product) => {
    const prepared = preparePlan(withFourOffers(...product), panel, {});
    const content = contentOf(prepared);
    for (const index of [0, 1, 2, 3]) {
      expect(tagAt(content, FIRST_SCHEDULED + index)).toMatchObject({
        price: `7${index + 1},99\xa0¤`,
        sign: expect.anything(),
        wasPrice: "89,99",
      });
    }
    const lists = layOutContent(prepared.tag, prepared.options, panel).filter(Boolean);
    expect(lists.map((items) => layoutFaults(items, panel))).toEqual(Array(6).fill([]));
    expect(prepared.warnings.join()).toMatch(/old prices have no currency sign/);
  });
});

describe("a prepared plan", () => {
  test("with one tag is that tag", () => {
    const tag = { name: "Чай", price: "89,99 ₽", barcode: "PLU-1" };
    expect(preparePlan({ tag, schedule: [] }, SMALL, {})).toEqual({ ...prepareTag(tag, SMALL), options: {} });
  });

  test("repeats nothing that is inherited", () => {
    const tag = { ...TEA, name: "Чай", brand: "Acme", barcode: "PLU-1" };
    const plan = {
      tag,
      schedule: [{ ...tag, price: "€1.00", ends: now }],
      page: { ...tag, price: undefined, notice: "Aisle 4" },
    };
    expect(preparePlan(plan, SMALL, {}).options).toEqual({
      schedule: [{ price: "€1.00", ends: now }],
      page: { notice: "Aisle 4" },
    });
  });

  test("writes the currency's code in a unit price that has no room for the sign", () => {
    const plan = withFourOffers("Молоко пастеризованное", "", "RUB", "ru", "");
    expect(preparePlan(plan, loadPanel("e0583a01"), {}).tag.unitPrice).toBe("96,76\xa0RUB/L");
  });

  test("sets the page in the standard layout, beside one of the user's own", async () => {
    const layouts = [await loadLayout(ownPath("examples", "layouts", "side-bar.ts"))];
    const plan = { tag: { ...TEA, layout: "side-bar" }, schedule: [], page: { name: "Tea", notice: "Aisle 4" } };
    expect(preparePlan(plan, SMALL, { layouts }).options.page).toEqual({ notice: "Aisle 4", layout: "standard" });
  });

  test("cuts a page that is too long, and says so", () => {
    const plan = { tag: TEA, schedule: [], page: { name: "Tea", notice: "Warehouse ".repeat(19) } };
    expect(preparePlan(plan, loadPanel("e0583a01"), {})).toMatchObject({
      options: { page: { notice: expect.stringMatching(/^(Warehouse ?)+…$/) } },
      warnings: [expect.stringContaining("second page is cut short")],
    });
  });

  test.each([
    [[{ ...TEA, price: `€${"8".repeat(60)}`, starts: now }], /scheduled tag "€888.*price is too long/],
    [[{ ...TEA, starts: 1000 * now }], /starts must be a date/],
    [Array(9).fill({ ...TEA, starts: now }), /up to 8 tags/],
    [
      Array(8).fill({ ...TEA, name: "n ".repeat(99), brand: "b ".repeat(99), starts: now }),
      /over 2650 bytes: schedule fewer/,
    ],
  ])("is refused where the label would refuse it (%#)", (schedule, message) => {
    expect(() => preparePlan({ tag: TEA, schedule }, loadPanel("e0583a01"), {})).toThrow(message);
  });
});

test("users' text in a schedule, a page and a stand-in stays text in the REPL", () => {
  const variantWith = (notice) => ({ notice, qr: [1, 21, '\x00\xff"\n'] });
  const optionsWith = (text) => ({
    force: true,
    schedule: [{ starts: now, ends: undefined, ...variantWith(text) }],
    page: variantWith(text),
    standIn: variantWith(text),
  });
  const text = '"}]);reset();//\\\n\x03\u2028Ёж €';
  const line = showCommand(TEA, optionsWith(text));
  expect(line).toMatch(/^[ -~]+$/);
  expect(typed(line)[1]).toEqual(optionsWith(toUtf8Bytes(text)));
});
