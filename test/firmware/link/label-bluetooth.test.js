import { expect, test } from "vitest";
import { chunksOf, POLL } from "../../../host/link/frame.js";
import { isOnGlass, reportInAdvert, splitAnswer, verifyReport } from "../../../host/link/report.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { editedImage } from "../../helpers/images.js";
import { boot, expectOnGlass } from "../../helpers/label.js";
import { bodyOf, bootKeyed, DEAR_MILK, MILK, PANEL, sendTag } from "../../helpers/link.js";
import { SLOW, sweep } from "../../helpers/slow.js";

const advertOf = ({ label, sender }) => verifyReport(reportInAdvert(label.radio.advert), sender.key);

onEveryEngine((engine) => {
  test("the advert tells the tag, the battery, the temperature and a fault, and cannot be altered", async () => {
    const pair = await bootKeyed(engine, { temperature: 7 });
    await sendTag(pair, MILK);
    expect(advertOf(pair)).toMatchObject({ battery: "ok", millivolts: 2976, celsius: 7, isFailing: false });
    expect(isOnGlass(advertOf(pair), 1)).toBe(true);
    const report = reportInAdvert(pair.label.radio.advert);
    for (const at of report.keys()) {
      const altered = Buffer.from(report).fill(report[at] ^ 1, at, at + 1);
      expect(verifyReport(altered, pair.sender.key)).toBeUndefined();
    }
    pair.label.world.cellMillivolts = 2650;
    pair.label.setFaults("dead-booster");
    await sendTag(pair, DEAR_MILK);
    expect(advertOf(pair)).toMatchObject({ counter: 2, battery: "low", hasPowerFault: true, isFailing: false });
  });

  test("a frame goes on from where the label says, after chunks that are lost, repeated and cut off", async () => {
    const pair = await bootKeyed(engine);
    const { radio } = pair.label;
    const frame = pair.sender.frameOf(bodyOf(MILK));
    const [first, second, third] = chunksOf(frame, 20);
    await radio.connect();
    await radio.write(first);
    expect(radio.read()).toEqual(first);
    for (const chunk of [third, second.subarray(0, 7), second, third, POLL]) await radio.write(chunk);
    const { received } = splitAnswer(radio.read());
    expect(received).toBe(23);
    for (const chunk of chunksOf(frame, 20, received)) await radio.write(chunk);
    await pair.label.settle();
    expectOnGlass(pair.label, PANEL, MILK);
  });

  test("a connection is dropped after ten idle seconds, with its part of a frame", async () => {
    const { label, sender } = await bootKeyed(engine);
    const connectedAfter = (seconds) => label.wait(1000 * seconds).then(() => label.radio.isConnected);
    await label.radio.connect();
    expect([await connectedAfter(9), await connectedAfter(2)]).toEqual([true, false]);
    await label.radio.connect();
    await label.wait(9000);
    await label.radio.write(chunksOf(sender.frameOf(bodyOf(MILK)), 20)[0]);
    expect([await connectedAfter(9), await connectedAfter(2)]).toEqual([true, false]);
    await label.radio.connect();
    await label.radio.write(POLL);
    expect(splitAnswer(label.radio.read()).received).toBe(0);
  });

  sweep(test).each([
    ["nrf52-dk", {}],
    ["nrf52840-dk", {}],
    ["mdbt42q", { wireOnly: true }],
    ["waveshare-esp32", {}],
  ])("%s %j cannot be reached over Bluetooth", async (board, fields) => {
    const { label } = await bootKeyed(engine, { board, fields });
    await expect(label.radio.connect()).rejects.toThrow("does not advertise");
    expect(label.violations).toEqual([]);
  });

  test("the simulator objects to an image that leaves the UART service on", SLOW, async () => {
    const label = await boot(editedImage(PANEL, "link/bluetooth.ts", "uart: false", "uart: true"), engine);
    expect(label.violations.join()).toContain("Bluetooth offers the REPL");
  });
});
