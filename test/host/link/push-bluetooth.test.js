import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { currentSeconds } from "../../../host/catalog/time-zone.js";
import { Radio } from "../../../host/link/bluetooth.js";
import { ask, deliver } from "../../../host/link/deliver.js";
import { chunksOf, POLL, tagBody, tagFrame } from "../../../host/link/frame.js";
import { LabelKey, newShopKey } from "../../../host/link/keys.js";
import { readState } from "../../../host/link/label-state.js";
import { peekReport, reportInAdvert } from "../../../host/link/report.js";
import { bind } from "../../../host/shop/bindings.js";
import { bluetoothRoute } from "../../../host/shop/routes.js";
import { statusOf } from "../../../host/shop/status.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { enter, expectOnGlass } from "../../helpers/label.js";
import { CREAM, SEED } from "../../helpers/samples.js";
import {
  ADVERT_MS,
  deviceFor,
  devicesFor,
  eventually,
  expectProduct,
  inHours,
  PANEL,
  productFile,
  pushDirectly,
  pushOver,
  radioNear,
  resultsOf,
  shopWith,
} from "../../helpers/shop.js";
import { Adapter, hasNoble } from "../../helpers/simulated-air.js";

const TEA = ["TEA", "Green tea", "1.99"];
const JAM = ["JAM", "Plum jam", "2.49"];
const ON_GLASS = "on the glass";

const reportOf = (device) => peekReport(reportInAdvert(device.advert));
const listenTo = async (shop, devices, timeoutMs = 60_000) =>
  statusOf(shop, bluetoothRoute(await radioNear(devices)), shop.labels(), timeoutMs);

async function showingTea(conditions) {
  const shop = await shopWith("TEA");
  const [device] = await devicesFor(shop, conditions);
  const file = productFile(TEA);
  expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([ON_GLASS]);
  return { shop, device, file };
}

describe.skipIf(!hasNoble)("a radio that loses, repeats and cuts off chunks, and drops connections", () => {
  onEveryEngine((engine) => {
    it.each(engine === "node" ? [0, 1, 2, 3] : [0])("gets every price there with one refresh, seed %i", async (run) => {
      const products = [TEA, ["RESET", '");reset();//', "0.99"], ["THAI", "ข้าวหอมมะลิ ตราฉัตร", "7.50"]];
      const shop = await shopWith(...products.map(([sku]) => sku));
      const devices = await devicesFor(shop, { engine });
      const faults = { loses: 0.08, repeats: 0.08, cuts: 0.08, drops: 0.015 };
      const radio = await radioNear(devices, { faults, seed: SEED + run });
      const file = productFile(...products);
      expect(resultsOf(await pushOver(bluetoothRoute(radio), shop, file))).toEqual([ON_GLASS, ON_GLASS, ON_GLASS]);
      for (const [index, device] of devices.entries()) {
        await expectProduct(device, file, products[index][0]);
        expect(device.label.refreshes).toBe(1);
        expect(Object.values(device.label.halts)).toEqual([0, 0, 0, 0]);
      }
      expect(
        Math.min(radio.adapter.counts.loses, radio.adapter.counts.repeats, radio.adapter.counts.cuts),
      ).toBeGreaterThan(0);
    });
  });
});

describe.skipIf(!hasNoble)("delivering a frame", () => {
  async function connected(partOf) {
    const shop = await shopWith("TEA");
    const [device] = await devicesFor(shop);
    const key = shop.keyOf(shop.labels()[0]);
    const frame = tagFrame(key, 5, tagBody(CREAM));
    const radio = await radioNear([device]);
    const peripheral = await new Promise((resolve) => radio.listen(resolve));
    const first = await radio.connect(peripheral);
    for (const chunk of chunksOf(partOf?.(key) ?? frame, 20).slice(0, 3)) await first.write(chunk);
    await first.close();
    device.writes.length = 0;
    const channel = await radio.connect(peripheral);
    const offsets = () => device.writes.filter((chunk) => !chunk.equals(POLL)).map((chunk) => chunk[0]);
    return { device, frame, channel, offsets };
  }

  it("goes on where an earlier connection ended", async () => {
    const { device, frame, channel, offsets } = await connected();
    await deliver(channel, frame, await ask(channel));
    await channel.close();
    expect(offsets()).toEqual([54, 72, 90, 108].filter((offset) => offset < frame.length));
    expectOnGlass(device.label, PANEL, CREAM);
  });

  it("starts again where the part was of another frame", async () => {
    const { device, frame, channel, offsets } = await connected((key) => tagFrame(key, 4, tagBody(CREAM)));
    await deliver(channel, frame, await ask(channel));
    await channel.close();
    expect(offsets()[0]).toBe(54);
    expect(offsets()).toContain(0);
    expectOnGlass(device.label, PANEL, CREAM);
  });

  it("tells a frame that is refused from chunks that are lost", async () => {
    const { frame, channel } = await connected();
    const forged = Buffer.concat([frame.subarray(0, -1), Buffer.of(~frame.at(-1))]);
    expect((await deliver(channel, forged, await ask(channel)))[0]).toBe("refused");
    expect((await deliver({ ...channel, write: async () => {} }, frame, await ask(channel)))[0]).toBe("stalled");
  });
});

describe.skipIf(!hasNoble)("push over Bluetooth", () => {
  it("connects only to labels that differ", async () => {
    const shop = await shopWith("TEA", "TEA", "JAM");
    const devices = await devicesFor(shop);
    await pushDirectly(shop, productFile(TEA, JAM), devices);
    const before = devices.map(({ connections }) => connections);
    const file = productFile(TEA, ["JAM", "Plum jam", "2.59"]);
    const outcomes = await pushDirectly(shop, file, devices);
    expect(resultsOf(outcomes)).toEqual([ON_GLASS, ON_GLASS, ON_GLASS]);
    expect(outcomes.map(({ isSent }) => isSent)).toEqual([false, false, true]);
    expect(devices.map(({ connections }, index) => connections - before[index])).toEqual([0, 0, 1]);
    await expectProduct(devices[2], file, "JAM");
  });

  it("stores a counter before its frame leaves", async () => {
    const shop = await shopWith("TEA");
    const route = bluetoothRoute(await radioNear([]));
    const counters = [];
    route.send = (_, frame) => counters.push(frame.readUInt32LE(4), shop.labels()[0].counter);
    expect(resultsOf(await pushOver(route, shop, productFile(TEA), { timeoutMs: 0 }))).toEqual([
      "failed: it was not heard",
    ]);
    expect(counters).toEqual([counters[0], counters[0]]);
    expect(counters[0]).toBeGreaterThan(0);
  });

  it("sets the clock and the offset before the tags, so that an offer shows at the first refresh", async () => {
    const shop = await shopWith("TEA");
    const [device] = await devicesFor(shop);
    const file = productFile(TEA, ["TEA", "Green tea", "1.49", inHours(-1), inHours(1)]);
    // The upkeep at three in the morning would be a second refresh.
    const [timeZone, hours] = new Date().getUTCHours() === 21 ? ["Australia/Darwin", 9.5] : ["Asia/Kolkata", 5.5];
    expect(resultsOf(await pushDirectly(shop, file, [device], { timeZone }))).toEqual([ON_GLASS]);
    await expectProduct(device, file, "TEA");
    expect(device.label.refreshes).toBe(1);
    expect(Math.abs(reportOf(device).clock - currentSeconds())).toBeLessThan(30);
    expect(readState(Buffer.from(device.label.hardware.storage.bytes)).utcOffsetSeconds).toBe(hours * 3600);
  });

  it("puts right a label that was typed over", async () => {
    const { shop, device, file } = await showingTea();
    await device.use((label) => enter(label, 'label.show({name: "Free", price: "0.01"})'));
    expect((await listenTo(shop, [device]))[0].attention).toEqual([expect.stringContaining("typed over")]);
    expect(await pushDirectly(shop, file, [device])).toMatchObject([{ result: ON_GLASS, isSent: true }]);
    await expectProduct(device, file, "TEA");
  });

  it("sets the clock after a battery change, with no refresh", async () => {
    const { shop, device, file } = await showingTea();
    await device.use((label) => label.cutPower().then(() => label.wait(10_000)));
    expect((await listenTo(shop, [device]))[0]).toMatchObject({
      isOnGlass: false,
      attention: ["its clock is not set"],
    });
    expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([ON_GLASS]);
    expect(reportOf(device).needsTime).toBe(false);
    expect(device.label.refreshes).toBe(1);
  });

  it("outbids a counter that is ahead of the list's", async () => {
    const shop = await shopWith("TEA");
    const ahead = currentSeconds() + 1e6;
    const [device] = await devicesFor(shop, { counter: ahead });
    const file = productFile(TEA);
    expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([ON_GLASS]);
    expect(reportOf(device).counter).toBeGreaterThan(ahead);
    await expectProduct(device, file, "TEA");
  });

  it("says delivered, and not on the glass, while the cold holds a refresh back", async () => {
    const shop = await shopWith("TEA");
    const [device] = await devicesFor(shop, { temperature: -20 });
    const file = productFile(TEA);
    expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([
      expect.stringMatching(/^delivered: its refresh failed/),
    ]);
    expect(device.label.refreshes).toBe(0);
    Object.assign(device.label.world.celsius, { panel: 20, mcu: 20 });
    expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([ON_GLASS]);
    await expectProduct(device, file, "TEA");
  });

  it("finds the true label among devices that claim its id, and believes none of them", async () => {
    const shop = await shopWith("TEA");
    const [record] = shop.labels();
    const otherShop = { keyOf: ({ id }) => new LabelKey(newShopKey(), id) };
    const impostors = [await deviceFor(otherShop, record), await deviceFor(otherShop, record, { counter: 4e9 })];
    const file = productFile(TEA);
    const alone = await pushDirectly(shop, file, impostors, { timeoutMs: 1500 });
    expect(resultsOf(alone)).toEqual([expect.stringMatching(/^failed: (it refused|only forged)/)]);
    expect((await listenTo(shop, impostors, 1000))[0].attention).toEqual(["only forged reports were heard"]);
    const device = await deviceFor(shop, record);
    expect(resultsOf(await pushDirectly(shop, file, [...impostors, device]))).toEqual([ON_GLASS]);
    await expectProduct(device, file, "TEA");
    expect(shop.labels()[0].counter).toBeLessThan(4e9);
  });

  it("leaves an unbound label white", async () => {
    const { shop, device, file } = await showingTea();
    await bind(shop, [{ label: shop.labels()[0].id }]);
    expect(resultsOf(await pushDirectly(shop, file, [device]))).toEqual([ON_GLASS]);
    expect(new Set(device.label.glass.pixels)).toEqual(new Set([0]));
    expect(await pushDirectly(shop, file, [device])).toEqual([]);
  });

  it("goes on once an adapter that was switched off is back", async () => {
    const shop = await shopWith("TEA");
    const [device] = await devicesFor(shop);
    const radio = await radioNear([device]);
    const file = productFile(TEA);
    device.writes.push = (chunk) => {
      if (chunk[0] !== 36) return;
      delete device.writes.push;
      radio.adapter.setState("poweredOff");
      sleep(3 * ADVERT_MS).then(() => radio.adapter.setState("poweredOn"));
    };
    expect(resultsOf(await pushOver(bluetoothRoute(radio), shop, file))).toEqual([ON_GLASS]);
    expect(device.connections).toBeGreaterThan(1);
  });

  it("gives up on a connection to a label that has gone, and scans on", async () => {
    const devices = await devicesFor(await shopWith("TEA", "JAM"));
    const radio = await radioNear(devices);
    const heard = [];
    await radio.listen((peripheral) => heard.push(peripheral));
    await eventually(() => expect(heard).not.toEqual([]));
    devices.splice(
      devices.findIndex(({ address }) => address === heard[0].id),
      1,
    );
    await expect(radio.connect(heard.splice(0)[0])).rejects.toThrow("connecting failed: no answer");
    heard.length = 0;
    await eventually(() => expect(heard[0].id).toBe(devices[0].address));
  });

  it("reaches a label that advertises more often than usual", async () => {
    const shop = await shopWith("TEA");
    const adapter = new Adapter(await devicesFor(shop), { advertMs: 10 });
    const route = bluetoothRoute(await Radio.open({ noble: adapter.noble, advertMs: 300 }));
    expect(resultsOf(await pushOver(route, shop, productFile(TEA)))).toEqual([ON_GLASS]);
  });

  it.each([
    ["poweredOff", "switched off"],
    ["unauthorized", "cap_net_raw"],
    ["unsupported", "no Bluetooth LE adapter"],
  ])("names the cause where the adapter is %s", async (state, cause) => {
    await expect(Radio.open(new Adapter([], { state }))).rejects.toThrow(new RegExp(`^no Bluetooth: .*${cause}`));
  });
});

describe.skipIf(!hasNoble)("status over Bluetooth", () => {
  it("makes no connection, and marks what needs attention", async () => {
    const shop = await shopWith("TEA", "JAM", "TEA", {});
    const devices = await devicesFor(shop);
    await pushDirectly(shop, productFile(TEA, JAM), devices);
    await bind(shop, [{ label: shop.labels()[1].id, sku: "TEA" }]);
    const before = devices.map(({ connections }) => connections);
    const statuses = await listenTo(shop, devices.toSpliced(2, 1), 1500);
    expect(devices.map(({ connections }) => connections)).toEqual(before);
    expect(statuses[0]).toMatchObject({ isOnGlass: true, isHeard: true, price: "€1.99", report: { battery: "ok" } });
    expect(statuses[1].isOnGlass).toBe(false);
    expect(statuses.map(({ attention }) => attention)).toEqual([
      [],
      ["its product has not been pushed to it"],
      ["it was not heard"],
      ["it is bound to no product", "its clock is not set"],
    ]);
  });
});
