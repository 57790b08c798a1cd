import fc from "fast-check";
import { expect, test } from "vitest";
import { readCatalog } from "../../../host/catalog/catalog.js";
import { planOf, tagAtTime } from "../../../host/catalog/plan.js";
import { ownPath } from "../../../host/files.js";
import { showCommand } from "../../../host/repl-text.js";
import { SimulatedLabel } from "../../../host/simulator/simulated-label.js";
import { preparePlan } from "../../../host/tags/prepare-plan.js";
import { onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot, bootShowing, enter, expectOnGlass, sessionTimes, statusOf, waitUntil } from "../../helpers/label.js";
import { CREAM, SEED } from "../../helpers/samples.js";
import { sweep } from "../../helpers/slow.js";
import { DAY_MS, NOON } from "../../helpers/time.js";

const SSD = "e0213a189";
const HOUR = 3600;
const TEA = { name: "Tea", price: "€1.99" };
const at = (price) => ({ name: "Tea", price });
const offer = (from, to, price) => ({ starts: NOON + from * HOUR, ends: NOON + to * HOUR, price });

onEveryEngine((engine) => {
  sampleOnChip(engine, "falls inside a refresh", "dates after 2038", "a bad schedule or time");

  test.each([SSD, "e0583a01"])("%s switches at each start and end of the example file", async (panel) => {
    const now = Date.UTC(2027, 0, 10) / 1000;
    const catalog = readCatalog(ownPath("examples", "schedule.csv"), { timeZone: "Europe/Berlin", now });
    const plan = planOf(catalog, "COFFEE-500", { now });
    const image = await shopImageOf(panel);
    const { tag, options } = preparePlan(plan, image.panel);
    const label = await boot(image, engine);
    await label.type(`label.setTime(${now})`);
    await enter(label, showCommand(tag, options));
    const times = plan.schedule.flatMap(({ starts, ends }) => [starts, ends]);
    // The third offer starts in winter time and ends in summer time.
    expect(times.slice(4, 6).map((time) => new Date(1000 * time).toISOString())).toEqual([
      "2027-03-11T23:00:00.000Z",
      "2027-03-29T22:00:00.000Z",
    ]);
    for (const time of times) {
      // Jumping ahead spares the months of upkeep in between.
      await label.type(`label.setTime(${time - 200})`);
      await label.wait(199_000);
      expectOnGlass(label, panel, tagAtTime(plan, time - 1));
      await label.wait(10_000);
      expectOnGlass(label, panel, tagAtTime(plan, time));
      expect(tagAtTime(plan, time)).not.toEqual(tagAtTime(plan, time - 1));
    }
    expectOnGlass(label, panel, plan.tag);
  });

  test("an offer takes the name and the codes of its tag, and none of its amounts", async () => {
    const label = await bootShowing(shopImageOf(SSD), engine, CREAM, { schedule: [offer(-1, 1, "€1.99")] });
    expectOnGlass(label, SSD, { name: CREAM.name, barcode: CREAM.barcode, price: "€1.99" });
    expect([label.refreshes, (await statusOf(label)).showing]).toEqual([1, "scheduled"]);
  });

  test("a new tag ends the schedule of the one before", async () => {
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule: [offer(1, 2, "€0.99")] });
    await enter(label, showCommand(CREAM));
    await waitUntil(label, 1.5 * HOUR);
    expectOnGlass(label, SSD, CREAM);
  });

  test("a change that falls inside a refresh follows it", async () => {
    const schedule = [{ starts: NOON + 2, ends: NOON + 6, price: "€0.99" }, offer(1, 2, "€0.49")];
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule });
    expectOnGlass(label, SSD, TEA);
    expect(label.refreshes).toBe(3);
  });

  test("dates after 2038 work", async () => {
    const starts = Date.UTC(2045, 0, 1, 12) / 1000;
    const label = await boot(shopImageOf(SSD), engine);
    await label.type(`label.setTime(${starts - HOUR})`);
    await enter(label, showCommand(TEA, { schedule: [{ starts, ends: starts + HOUR, price: "€0.99" }] }));
    await label.wait(DAY_MS);
    expect(sessionTimes(label).map((time) => Math.round(time / 60))).toEqual([0, 60, 120, 16 * 60]);
  });

  test.each([
    ["start", 0.5, TEA, 1.5, at("€0.99")],
    ["end", 1.5, at("€0.99"), 9, TEA],
  ])("after a battery change no offer comes to its %s until the clock is set", async (_, cutAt, held, setTo, next) => {
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule: [offer(1, 2, "€0.99")] });
    await waitUntil(label, cutAt * HOUR);
    await label.cutPower();
    await label.wait(3 * DAY_MS);
    expectOnGlass(label, SSD, held);
    expect((await statusOf(label)).needsTime).toBe(true);
    await enter(label, `label.setTime(${NOON + setTo * HOUR})`);
    expectOnGlass(label, SSD, next);
    expect((await statusOf(label)).needsTime).toBe(false);
  });

  test("with no clock, a new schedule shows its regular price and says why", async () => {
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule: [offer(-1, 1, "€0.99")] });
    await label.cutPower();
    const printed = await enter(label, showCommand(TEA, { schedule: [{ ends: NOON + HOUR, price: "€0.49" }] }));
    expect(printed).toEqual(["Note: the schedule waits for label.setTime()", "Tag shown"]);
    expectOnGlass(label, SSD, TEA);
  });

  test("a bad schedule or time is refused whole by its cause, and the label keeps what it had", async () => {
    const good = offer(1, 2, "€0.99");
    const cases = [
      [{ schedule: good }, /schedule must be a list of up to 8/],
      [{ schedule: Array(9).fill(good) }, /schedule must be a list of up to 8/],
      [{ schedule: [good, { price: "1" }] }, /needs starts, a later ends, or both/],
      [{ schedule: [offer(2, 1, "1")] }, /needs starts, a later ends, or both/],
      [{ schedule: [{ ...good, starts: 1000 * NOON }] }, /starts must be a date, in seconds/],
      [{ schedule: [{ ...good, ends: "2027-03-02" }] }, /ends must be a date, in seconds/],
      [{ schedule: [{ starts: NOON }] }, /needs a name and a price/],
      [{ schedule: [null] }, /needs a name and a price/],
      [{ schedule: [{ ...good, price: 0.99 }] }, /price must be text/],
      [{ schedule: [good, { ...good, price: "8".repeat(40) }] }, /price is too long/],
      [
        { schedule: Array(8).fill({ ...good, brand: "b".repeat(200), deal: "d".repeat(99) }) },
        /together are over 2650/,
      ],
      [{ page: { starts: NOON, notice: "a" } }, /a tag has no starts/],
      [{ page: "stock" }, /needs a name and a price/],
      [{ standIn: { notice: "W".repeat(200) } }, /notice is too long/],
    ];
    const label = await bootShowing(shopImageOf(SSD), engine, TEA, { schedule: [good] });
    const { writes } = label.hardware.storage;
    for (const [options] of cases)
      await label.type(`label.show({name: "Tea", price: "5"}, ${JSON.stringify(options)})`);
    await label.type(`label.ship({schedule: []})`);
    for (const time of ["", 5, 1000 * NOON, `"${NOON}"`, `${NOON}, 3600`]) await label.type(`label.setTime(${time})`);
    await label.settle();
    const others = [/the options are/, ...Array(4).fill(/the time must be a date/), /UTC offset in minutes/];
    const messages = [...cases.map(([, message]) => message), ...others];
    expect(label.uncaught).toEqual(messages.map((message) => expect.stringMatching(message)));
    expect(label.hardware.storage.writes).toBe(writes);
    await waitUntil(label, 1.5 * HOUR);
    expectOnGlass(label, SSD, at("€0.99"));
  });

  sweep(test).each(["mdbt42q", "lilygo-t5"])("on %s any schedule shows the last tag that holds", async (board) => {
    const image = await shopImageOf(SSD, { partial: true }, board);
    const span = fc.tuple(fc.integer({ min: -2, max: 6 }), fc.integer({ min: 1, max: 4 }), fc.nat(4));
    const property = fc.asyncProperty(fc.array(span, { minLength: 4, maxLength: 8 }), async (spans) => {
      const schedule = spans.map(([from, hours, open], index) => ({
        ...offer(from, from + hours, `€0.${index}9`),
        ...[{ starts: undefined }, { ends: undefined }][open],
      }));
      const label = await SimulatedLabel.boot(image, engine);
      try {
        await label.type(`label.setTime(${NOON})`);
        await enter(label, showCommand(TEA, { schedule }));
        for (let time = 30; time < 11 * HOUR; time += HOUR) {
          await waitUntil(label, time);
          const holds = ({ starts = 0, ends = Infinity }) => starts <= NOON + time && NOON + time < ends;
          expectOnGlass(label, SSD, at((schedule.findLast(holds) ?? TEA).price));
        }
      } finally {
        await label.close();
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: engine === "node" ? 10 : 2, endOnFailure: true });
  });
});
