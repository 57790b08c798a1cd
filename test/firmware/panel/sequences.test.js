import fc from "fast-check";
import { expect, test } from "vitest";
import { WHITE_PIXEL } from "../../../host/picture/picture.js";
import { showCommand } from "../../../host/repl-text.js";
import { SimulatedLabel } from "../../../host/simulator/simulated-label.js";
import { FAULTS } from "../../../host/simulator/world.js";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { imageOf } from "../../helpers/images.js";
import { call, expectOnGlass } from "../../helpers/label.js";
import { CREAM, SEED } from "../../helpers/samples.js";
import { sweep } from "../../helpers/slow.js";
import { HOUR_MS } from "../../helpers/time.js";

const SWITCHED_THREE_WIRE = {
  spiWires: 3,
  pins: { cs: "D14", rst: "D16", busy: "D17", sck: "D19", mosi: "D20", bs: "D3", power: "D4" },
};

const tags = fc.record({
  name: fc.constantFrom("Tea", CREAM.name),
  price: fc.stringMatching(/^€[1-9]\d?\.\d\d$/),
  unitPrice: fc.constantFrom(undefined, "€9.90/kg"),
  barcode: fc.constantFrom(undefined, CREAM.barcode),
});
const action = (weight, kind, fields = {}) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), ...fields }),
});
const actions = fc.oneof(
  action(8, "show", { tag: tags }),
  action(2, "overtake", { tag: tags, first: tags, afterMs: fc.nat(1500) }),
  action(4, "fault", { tag: tags, fault: fc.constantFrom(...FAULTS) }),
  action(1, "cold", { tag: tags }),
  action(2, "rotate", { rotation: fc.constantFrom(0, 90, 180, 270) }),
  action(1, "partial", { isOn: fc.boolean() }),
  action(1, "sleepMode", { mode: fc.constantFrom(1, 2) }),
  action(2, "sleep", { hours: fc.nat(50) }),
  action(1, "powerCut"),
  action(1, "ship"),
);

/** Plays the actions, checking after each update that the glass shows what the label says that it does. */
async function play(label, { id, hasRed, controller }, sequence) {
  let rotation = 0;
  const set = (settings) => label.type(`label.set(${JSON.stringify(settings)})`);
  const show = async (tag) => {
    expect((await call(label, "show", tag)).error).toBeUndefined();
    expectOnGlass(label, id, tag, rotation);
  };
  const performers = {
    show: ({ tag }) => show(tag),
    async overtake({ first, afterMs, tag }) {
      await label.type(showCommand(first));
      await label.wait(afterMs);
      await show(tag);
    },
    async fault({ fault, tag }) {
      const before = label.glassAt(0);
      label.setFaults(fault);
      const { error, result } = await call(label, "show", tag);
      expect(label.isPanelAsleep).toBe(true);
      label.setFaults();
      if (!error && !result.noHighVoltage) expectOnGlass(label, id, tag, rotation);
      else expect(Buffer.compare(label.glassAt(0).pixels, before.pixels)).toBe(0);
    },
    async cold({ tag }) {
      Object.assign(label.world.celsius, { panel: -5, "panel-lm75": -5, lm75: -5 });
      expect((await call(label, "show", tag, { full: true })).error).toMatch(/held back/);
      Object.assign(label.world.celsius, { panel: 5, "panel-lm75": 5, lm75: 5 });
    },
    rotate: (step) => set({ rotation: (rotation = step.rotation) }),
    partial: ({ isOn }) => set({ partial: isOn && !(hasRed && controller === "ssd1680") }),
    sleepMode: ({ mode }) => set(controller === "ssd1680" ? { sleepMode: mode } : {}),
    async sleep({ hours }) {
      await label.wait(hours * HOUR_MS);
      await label.settle();
    },
    powerCut: () => label.cutPower(),
    async ship() {
      await call(label, "ship");
      expect(label.glass.pixels.every((pixel) => pixel === WHITE_PIXEL)).toBe(true);
    },
  };
  for (const step of sequence) await performers[step.kind](step);
  await show(CREAM);
}

onEveryEngine((engine) => {
  skipOn(engine, { nrf52: "would take minutes for each panel" });

  sweep(test).each([
    ["e0213a189", 10, { partial: true, partialsBeforeFull: 3 }],
    ["e0213a216", 6, { partial: true, sensor: "panel-lm75", ...SWITCHED_THREE_WIRE }],
    ["e0213a179", 6, { sensor: "lm75" }],
    ["e0583a01", 3, { partial: true, maxWindowRows: 480, sensor: "panel-lm75" }],
    ["e0583a01-red", 2, { partial: true, maxWindowRows: 480 }],
  ])(
    "any sequence of tags, rotations, partials, sleeps and faults ends right on %s",
    async (panel, numRuns, fields) => {
      const image = await imageOf(panel, fields);
      const kinds = new Set();
      const sequences = fc.array(actions, { minLength: 12, maxLength: 20 });
      const property = fc.asyncProperty(sequences, fc.boolean(), async (sequence, pingPong) => {
        const label = await SimulatedLabel.boot(image, engine, { quirks: { pingPong } });
        try {
          await play(label, image.panel, sequence);
          const history = label.refreshLog.map(({ kind }) => kind[0]).join("");
          expect(history).not.toContain("p".repeat((fields.partialsBeforeFull ?? 10) + 1));
          for (const kind of history) kinds.add(kind);
        } finally {
          await label.close();
        }
      });
      const seed = Number(process.env.SEED ?? SEED);
      await fc.assert(property, { seed, numRuns: numRuns * Number(process.env.MORE_RUNS ?? 1), endOnFailure: true });
      expect([...kinds]).toEqual(fields.partial ? ["f", "p"] : ["f"]);
    },
  );
});
