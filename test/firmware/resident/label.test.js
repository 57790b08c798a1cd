import { spawn } from "node:child_process";
import { describe, expect, onTestFinished, test } from "vitest";
import { INTERRUPTED } from "../../../firmware/job.js";
import { showCommand, stringLiteral } from "../../../host/repl-text.js";
import { interpreter, onEveryEngine, sampleOnChip } from "../../helpers/engines.js";
import { editedImage, imageOf } from "../../helpers/images.js";
import { flashInterpreter } from "../../helpers/interpreter.js";
import { boot, expectOnGlass } from "../../helpers/label.js";
import { CREAM, ONE_PANEL_PER_CONTROLLER } from "../../helpers/samples.js";
import { scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";

onEveryEngine((engine) => {
  sampleOnChip(engine, "refuses a bad tag", "stays a name", "a waiting tag", "a callback that throws");

  describe.each(ONE_PANEL_PER_CONTROLLER)("%s", (panel) => {
    test("shows tags typed by hand, one after another", async () => {
      const label = await boot(imageOf(panel), engine);
      await label.type('label.show({name: "Whole milk 1 L", price: "1.99"})');
      await label.settle();
      expectOnGlass(label, panel, { name: "Whole milk 1 L", price: "1.99" });
      await label.type('label.show({name: "Œufs à l’ancienne", price: "3,49 €"})');
      await label.settle();
      expectOnGlass(label, panel, { name: "Œufs à l'ancienne", price: "3,49 €" });
      expect(label.output).toEqual(["Tag shown", "Tag shown"]);
    });

    test("lets a refresh finish, then shows the newest tag", async () => {
      const label = await boot(imageOf(panel), engine);
      for (const price of ["1.00", "2.00", "3.00"]) {
        await label.type(
          `label.show({name: "Tea", price: "${price}"}, e => print("${price} " + (e ? e.message : "ok")))`,
        );
        await label.run(500);
      }
      await label.settle();
      expect(label.output).toEqual(["2.00 a newer tag took its place", "1.00 ok", "3.00 ok"]);
      expect(label.refreshes).toBe(2);
      expectOnGlass(label, panel, { name: "Tea", price: "3.00" });
    });
  });

  const PANEL = "e0213a189";

  test("refuses a bad tag by naming the cause, and leaves the panel alone", async () => {
    const cases = [
      ["", /needs a name and a price/],
      ["null", /needs a name and a price/],
      ['{name: " ", price: "1"}', /needs a name and a price/],
      ['{name: "Tea", price: 1.9}', /price must be text/],
      ['{name: "Tea", price: "1", unitprice: "2"}', /no unitprice: use name, price, .*unitPrice/],
      ['{name: "Tea", price: "free"}', /price has no digits/],
      ['{name: "Tea", price: "2 for 3.00"}', /price has a character/],
      ['{name: "Tea", price: "₽99"}', /price has a character/],
      ['{name: "Tea", price: "1", unitPrice: "₽9/kg"}', /unitPrice has a character/],
      [`{name: "Tea", price: "${"8".repeat(40)}"}`, /price is too long/],
      ['{name: "Tea", price: "1", barcode: "2055489060372"}', /check digit/],
      ['{name: "Tea", price: "1", wasPrice: "₽9"}', /wasPrice has a character/],
      ['{name: "Tea", price: "1", per: "/кг"}', /per has a character/],
      [`{name: "Tea", price: "1", deal: "${"3 for 2 ".repeat(20)}"}`, /deal is too long/],
      ['{name: "Tea", price: "1", barcode: "PLU-4664"}', /8, 12 or 13 digits/],
      ['{name: "Tea", price: "1", qr: "https://example.com"}', /qr must be encoded by the host/],
      ['{name: "Tea", price: "1", layout: "toString"}', /there is no layout toString: use standard/],
      ['{name: [2, 0, "a", "b", "c"], price: "1"}', /name is attached in an unknown format/],
      ['{name: "Tea", price: [1]}', /price must be text/],
      [`{name: [1, 0, "a", "b", "${"c".repeat(2200)}"], price: "1"}`, /over 2200 bytes/],
      [`{name: "${"a".repeat(201)}", price: "1"}`, /name is over 200 characters/],
    ];
    const label = await boot(imageOf(PANEL), engine);
    await label.settle();
    const sent = label.trace.length;
    for (const [tag] of cases) await label.type(`label.show(${tag})`);
    await label.run(1000);
    expect(label.uncaught).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
    expect(label.trace.slice(sent)).toEqual([]);
  });

  test.each(['");print("ran");//', "`${print('ran')}`\\", "a\0\x03\x10\r\nb"])("%j stays a name", async (name) => {
    expect(stringLiteral(name)).toMatch(/^"[ !#-~]*"$/);
    const label = await boot(imageOf(PANEL), engine);
    await label.type(showCommand({ name, price: "1" }));
    await label.settle();
    expect(label.output).toEqual(["Tag shown"]);
    expectOnGlass(label, PANEL, { name, price: "1" });
  });

  test("a waiting tag that does not fit fails in its turn, and leaves the glass and the queue alone", async () => {
    const label = await boot(imageOf(PANEL), engine);
    await label.type(showCommand(CREAM));
    await label.type(`label.show({name: "Tea", price: "${"8".repeat(40)}"})`);
    await label.settle();
    expect(label.output).toEqual(["Tag shown", "Update failed: price is too long for this panel"]);
    expectOnGlass(label, PANEL, CREAM);
    await label.type('label.show({name: "Tea", price: "1"}, () => label.show({name: "Tea", price: "2"}))');
    await label.settle();
    expectOnGlass(label, PANEL, { name: "Tea", price: "2" });
  });

  test("a callback that throws does not hold up the next tag", async () => {
    const label = await boot(imageOf(PANEL), engine);
    await label.type('label.show({name: "Tea", price: "1"}, () => { throw new Error("oops"); })');
    await label.type(showCommand(CREAM));
    await label.settle();
    expect(label.uncaught).toEqual(["oops"]);
    expectOnGlass(label, PANEL, CREAM);
  });

  test("an error while painting leaves the glass alone and the panel asleep", SLOW, async () => {
    const label = await boot(
      editedImage(PANEL, "raster/painter.ts", /canvas.clear\(\)/, 'throw new Error("oops")'),
      engine,
    );
    await label.type(showCommand(CREAM));
    await label.settle();
    expect(label).toMatchObject({ output: ["Update failed: oops"], refreshes: 0, isPanelAsleep: true });
  });

  test("the image adds one global", async () => {
    const label = await boot(imageOf(PANEL), engine);
    await label.type(showCommand(CREAM));
    await label.settle();
    await label.type('print(Object.keys(global).filter(name => /^[a-z]/.test(name)).join(" "))');
    const standIns =
      /^(atob|btoa|print|global|process|eval|parseInt|quit|interrupt|pinMode|digital.*|shiftOut|(get|set)Time|analogRead|require|(set|clear)(Timeout|Interval|Watch)|p(eek|oke)32)$/;
    expect(label.output[1].split(" ").filter((name) => !standIns.test(name))).toEqual(["label"]);
  });

  test("help names the image and its calls", async () => {
    const label = await boot(imageOf(PANEL), engine);
    await label.type("label.help()");
    expect(label.output.join()).toMatch(/mdbt42q with e0213a189\nlabel\.show\(/);
  });
});

describe.skipIf(!interpreter)("on the real interpreter alone", () => {
  test("an update that is interrupted, as by Ctrl-C, is wound up and the next one works", async () => {
    const label = await boot(imageOf("e0213a189"), "espruino");
    await label.type(
      "global.write = SPI1.write; SPI1.write = b => { if (b.length) { SPI1.write = write; interrupt(); } else write(b); }",
    );
    await label.type(showCommand(CREAM));
    await label.settle();
    expect(label).toMatchObject({ output: [`Update failed: ${INTERRUPTED}`], isPanelAsleep: true });
    await label.type(showCommand(CREAM));
    await label.settle();
    expectOnGlass(label, "e0213a189", CREAM);
  });

  test("updates leak no blocks", async () => {
    const label = await boot(imageOf("e0213a179"), "espruino");
    // The log is full after ten.
    for (let round = 0; round < 15; round++) {
      await label.type(`label.show({name: "Tea", price: "${round % 10}.99"}, () => {})`);
      await label.settle();
      await label.type("print(process.memory().usage)");
    }
    expect(Number(label.output[14])).toBe(Number(label.output[10]));
  });

  // The simulator replaces the console and the timers. Here they are Espruino's own, and only the pins are stand-ins.
  // So are software SPI's setup, shiftOut and I²C, which finds its lines held low.
  test.each([{}, { sensor: "lm75", chipSelectPerByte: true }])(
    "a tag typed in UTF-8 at the real console is shown, on real timers, with %j",
    SLOW,
    async (fields) => {
      const image = await imageOf("e0213a189", fields);
      const folder = scratchFolder();
      const pins = `var busy = 0, edge;
      global.digitalRead = pin => (pin == 17 ? busy : 1);
      global.setWatch = callback => { edge = callback; return 1; };
      global.clearWatch = () => { edge = undefined; };
      E.getTemperature = () => 20;
      global.digitalPulse = global.poke32 = () => {};
      global.peek32 = () => 0;
      global.NRF = { setServices() {}, disconnect() {}, on() {}, setAdvertising() {}, updateServices() {} };
      var shift = shiftOut, sum = 0;
      global.shiftOut = (pins, options, values) => { sum ^= E.CRC32(values); shift(pins, options, values); };
      SPI.prototype.write = SPI.prototype.send = bytes => {
        if (bytes.length) sum ^= E.CRC32(bytes);
        if (bytes === 0x26) print("crc:" + sum + ";");
        if (bytes === 0x24) sum = 0;
        if (bytes === 0x20) { busy = 1; setTimeout(() => { busy = 0; if (edge) edge(); }, 200); }
      };`;
      flashInterpreter(folder, { ".boot0": Buffer.from(pins), ".bootcde": image.bytes });
      const child = spawn(interpreter, [], { cwd: folder });
      onTestFinished(() => child.kill("SIGKILL"));
      const untilOutcome = (line) =>
        new Promise((resolve) => {
          let printed = "";
          child.stdout.on("data", (chunk) => /Tag shown|failed|Uncaught/.test((printed += chunk)) && resolve(printed));
          child.stdin.write(`${line}\n`);
        });
      const typed = await untilOutcome('label.show({name: "Crème Œ", price: "2,35 €"})');
      const escaped = await untilOutcome(showCommand({ name: "Crème Œ", price: "2,35 €" }, { full: true }));
      expect(typed).toContain("Tag shown");
      // Its Storage has no address here, as on a board with external flash.
      expect(typed).toContain("a power cut may lose it");
      expect(typed).not.toMatch(/crc:0;|Uncaught/);
      expect(typed.includes("no temperature from lm75")).toBe(fields.sensor === "lm75");
      expect(typed.match(/crc:-?\d+;/)[0]).toBe(escaped.match(/crc:-?\d+;/)[0]);
    },
  );
});
