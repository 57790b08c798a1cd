import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { currentSeconds } from "../../../host/catalog/time-zone.js";
import { ownPath } from "../../../host/files.js";
import { tagBody, tagFrame } from "../../../host/link/frame.js";
import { LabelKey, newShopKey } from "../../../host/link/keys.js";
import { withKey } from "../../../host/link/label-state.js";
import { peekReport, reportInAdvert } from "../../../host/link/report.js";
import { push } from "../../../host/shop/push.js";
import { brokerRoute } from "../../../host/shop/routes.js";
import { statusOf } from "../../../host/shop/status.js";
import { hasMosquitto } from "../../helpers/broker.js";
import { onEveryEngine, skipOn } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot } from "../../helpers/label.js";
import { CREAM } from "../../helpers/samples.js";
import { scratchFile } from "../../helpers/scratch.js";
import { DAY_MS, MINUTE_MS } from "../../helpers/time.js";
import {
  ADVERT_MS,
  brokerForTest,
  changesOf,
  clientOf,
  devicesFor,
  eventually,
  expectProduct,
  gatewayNear,
  idOf,
  inHours,
  PANEL,
  productFile,
  pushOver,
  resultsOf,
  runIn,
  shopWith,
  startCommand,
  strangerAt,
} from "../../helpers/shop.js";
import { Device, hasNoble } from "../../helpers/simulated-air.js";
import { SLOW } from "../../helpers/slow.js";

const TEA = ["TEA", "Green tea", "1.99"];
const ON_GLASS = "on the glass";
const topicOf = (kind, index = 0) => `shelfink/1/${idOf(index)}/${kind}`;
const reportOf = (device) => peekReport(reportInAdvert(device.advert));
const routeTo = async (mosquitto) => brokerRoute(await clientOf(mosquitto), expect.unreachable);
const pushThrough = async (mosquitto, shop, file, options) => pushOver(await routeTo(mosquitto), shop, file, options);

async function retainedAt(mosquitto, kind) {
  const broker = await clientOf(mosquitto);
  await broker.watch([idOf(0)], [kind]);
  await broker.close();
  return broker.retained(idOf(0), kind);
}

async function teaShop(brokerOptions) {
  const shop = await shopWith("TEA");
  const [device] = await devicesFor(shop);
  return { shop, device, file: productFile(TEA), mosquitto: await brokerForTest(brokerOptions) };
}

describe.skipIf(!hasMosquitto || !hasNoble)("a gateway", () => {
  it("delivers a frame that was published before it started", async () => {
    const { shop, device, file, mosquitto } = await teaShop();
    const outcomes = await pushThrough(mosquitto, shop, file, { timeoutMs: 0 });
    expect(resultsOf(outcomes)).toEqual(["published: waiting for a gateway: it was not heard"]);
    const { warnings } = await gatewayNear([device], mosquitto);
    await eventually(() => expect(reportOf(device).showing).toBe("tag"));
    await expectProduct(device, file, "TEA");
    expect(warnings[0]).toContain("no push or timekeeper answered");
    // The next push finds the clock unset, and does not wait for the gateway's pause to end.
    expect(resultsOf(await pushThrough(mosquitto, shop, file))).toEqual([ON_GLASS]);
    expect(device.label.refreshes).toBe(1);
  });

  it("shares a label with another, at the cost of no second refresh", async () => {
    const { shop, device, mosquitto } = await teaShop();
    for (const seed of [1, 2]) await gatewayNear([device], mosquitto, { seed, faults: { loses: 0.05, cuts: 0.05 } });
    for (const price of ["1.99", "2.19", "2.39"]) {
      const file = productFile(["TEA", "Green tea", price]);
      expect(resultsOf(await pushThrough(mosquitto, shop, file))).toEqual([ON_GLASS]);
      await expectProduct(device, file, "TEA");
    }
    expect(device.label.refreshes).toBe(3);
  });

  it("backs off from a stream of forged frames, and then delivers a true one", SLOW, async () => {
    const { shop, device, file, mosquitto } = await teaShop();
    await gatewayNear([device], mosquitto);
    await pushThrough(mosquitto, shop, file);
    const stranger = await strangerAt(mosquitto);
    const key = new LabelKey(newShopKey(), idOf(0));
    const [before, start] = [device.connections, performance.now()];
    for (let count = 1; count <= 60 || device.connections === before; count++) {
      await stranger.publishAsync(topicOf("tag"), tagFrame(key, 4e9 + count, tagBody(CREAM)), { retain: true });
      await sleep(ADVERT_MS);
    }
    const adverts = (performance.now() - start) / ADVERT_MS;
    expect(device.connections - before).toBeLessThanOrEqual(3 + Math.log2(adverts));
    await expectProduct(device, file, "TEA");
    const next = productFile(["TEA", "Green tea", "2.19"]);
    expect(resultsOf(await pushThrough(mosquitto, shop, next))).toEqual([ON_GLASS]);
    await expectProduct(device, next, "TEA");
  });

  it("makes no connection for junk, and replaces a forged report", async () => {
    const { shop, device, file, mosquitto } = await teaShop();
    await gatewayNear([device], mosquitto);
    await pushThrough(mosquitto, shop, file);
    const before = device.connections;
    const stranger = await strangerAt(mosquitto);
    for (const junk of ["", "x", Buffer.alloc(24), Buffer.alloc(100_000, 1)]) {
      for (const kind of ["tag", "clock", "report"]) await stranger.publishAsync(topicOf(kind), junk, { retain: true });
      await sleep(3 * ADVERT_MS);
    }
    const forged = Buffer.from(reportInAdvert(device.advert));
    forged[1] |= 2;
    await stranger.publishAsync(topicOf("report"), forged, { retain: true, qos: 1 });
    const [status] = await statusOf(shop, await routeTo(mosquitto), shop.labels(), 60_000);
    expect(status).toMatchObject({ isHeard: true, attention: [] });
    expect(device.connections).toBe(before);
  });

  it("waits for a broker that is not up yet", async () => {
    const { shop, device, file, mosquitto } = await teaShop();
    let starting;
    await mosquitto.restart(() => {
      starting = gatewayNear([device], mosquitto);
      return sleep(300);
    });
    expect((await starting).warnings[0]).toContain("ECONNREFUSED");
    expect(resultsOf(await pushThrough(mosquitto, shop, file))).toEqual([ON_GLASS]);
  });

  it("has clocks set by the timekeeper, after a battery change and when they drift", SLOW, async () => {
    const { shop, device, file, mosquitto } = await teaShop();
    await gatewayNear([device], mosquitto);
    await pushThrough(mosquitto, shop, file);
    const keeper = startCommand(["timekeeper", "--shop", shop.folder, "--broker", mosquitto.url]);
    await eventually(() => expect(keeper.output.stderr).toContain("is running"));
    const expectSet = async () => {
      await eventually(() => expect(Math.abs(reportOf(device).clock - currentSeconds())).toBeLessThan(45));
      await sleep(3 * ADVERT_MS);
    };
    await device.use((label) => label.cutPower().then(() => label.wait(10_000)));
    expect(reportOf(device).needsTime).toBe(true);
    await expectSet();
    for (const drift of [-600, 600]) {
      // The daily refresh renews the advert.
      await device.use(async (label) => {
        await label.type(`label.setTime(${currentSeconds() + drift - DAY_MS / 1000})`);
        await label.wait(DAY_MS);
        await label.type(String.raw`label.receive("\xff\x7f")`);
      });
      await expectSet();
    }
    keeper.child.kill("SIGTERM");
    expect((await keeper.ended).status).toBe(0);
  });
});

describe.skipIf(!hasMosquitto)("push through a broker", () => {
  it("publishes the same frame again when a restart has lost it, and so does a later push", SLOW, async () => {
    const shop = await shopWith("TEA");
    const [file, mosquitto] = [productFile(TEA), await brokerForTest()];
    const running = startCommand(["push", file, "--shop", shop.folder, "--broker", mosquitto.url]);
    await eventually(async () => expect(await retainedAt(mosquitto, "tag")).toBeDefined());
    const frame = await retainedAt(mosquitto, "tag");
    await mosquitto.restart();
    await eventually(async () => expect(await retainedAt(mosquitto, "tag")).toEqual(frame));
    running.child.kill();
    await running.ended;
    await mosquitto.restart();
    expect(await retainedAt(mosquitto, "tag")).toBeUndefined();
    await pushThrough(mosquitto, shop, file, { timeoutMs: 0 });
    expect(await retainedAt(mosquitto, "tag")).toEqual(frame);
  });

  it("does not put an older price back over that of a later push", async () => {
    const shop = await shopWith("TEA");
    const mosquitto = await brokerForTest();
    const broker = await clientOf(mosquitto);
    const options = { timeZone: "UTC", timeoutMs: 60_000 };
    const first = push(shop, brokerRoute(broker), await changesOf(shop, productFile(TEA)), options);
    await eventually(async () => expect(await retainedAt(mosquitto, "tag")).toBeDefined());
    await pushThrough(mosquitto, shop, productFile(["TEA", "Green tea", "2.19"]), { timeoutMs: 0 });
    await Promise.all([once(broker, "back"), mosquitto.restart()]);
    options.timeoutMs = 0;
    await first;
    expect(await retainedAt(mosquitto, "tag")).toBeUndefined();
  });

  onEveryEngine((engine) => {
    skipOn(engine, { nrf52: "is no ESP32" });

    it("gives a Wi-Fi label the time and its offer in one visit", SLOW, async () => {
      const shop = await shopWith({ sku: "TEA", board: "lilygo-t5", link: "wifi" });
      const mosquitto = await brokerForTest();
      const file = productFile(TEA, ["TEA", "Green tea", "1.49", inHours(-1), inHours(1)]);
      const image = await shopImageOf(PANEL, {}, "lilygo-t5");
      const pushed = runIn(shop, ["push", file, "--broker", mosquitto.url]);
      await eventually(async () => expect(await retainedAt(mosquitto, "tag")).toBeDefined());
      const accessPoint = { ssid: "Shop", passphrase: "secret" };
      const network = [...Object.values(accessPoint), "127.0.0.1", mosquitto.port, "", ""];
      const state = withKey({ network }, shop.keyOf(shop.labels()[0]), 0);
      const label = await boot(image, engine, { state, accessPoint });
      await label.wait(5 * MINUTE_MS);
      expect(await pushed).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("€1.49 (1 dated)\ton the glass"),
      });
      await expectProduct(new Device(label), file, "TEA");
      expect(label.refreshes).toBe(1);
    });
  });

  it("never publishes a frame that has only a checksum", async () => {
    const shop = await shopWith({ sku: "TEA", link: "wire", sha256: false });
    const mosquitto = await brokerForTest();
    expect(resultsOf(await pushThrough(mosquitto, shop, productFile(TEA)))).toEqual([
      expect.stringContaining("--port"),
    ]);
    expect(await retainedAt(mosquitto, "tag")).toBeUndefined();
  });
});

describe.skipIf(!hasMosquitto || !hasNoble)("a broker with TLS, passwords and the manual's ACL", () => {
  const PASSWORD = "s3cret/:@ word";
  const users = { office: PASSWORD, gateway: "another" };
  const acl = /```\n(user office[^`]*)```/.exec(readFileSync(ownPath("docs", "shop.md"), "utf8"))[1];

  it("carries a price from the command line to the glass", SLOW, async () => {
    const { shop, device, file, mosquitto } = await teaShop({ users, acl, tls: true });
    const login = { protocol: "mqtts", username: "gateway", password: "another", ca: readFileSync(mosquitto.ca) };
    await gatewayNear([device], mosquitto, { login });
    const flags = ["--broker", mosquitto.url, "--ca", mosquitto.ca, "--user", "office"];
    const pushed = await runIn(shop, ["push", file, ...flags], { SHELFINK_BROKER_PASSWORD: PASSWORD });
    expect(pushed).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('a0000000\t"TEA"\t€1.99\ton the glass\n'),
    });
    await expectProduct(device, file, "TEA");
    const passwordFile = scratchFile("password", `${PASSWORD}\r\n`);
    const listed = await runIn(shop, ["status", "--json", ...flags, "--password-file", passwordFile]);
    expect(JSON.parse(listed.stdout)).toMatchObject({
      labels: [{ id: idOf(0), price: "€1.99", onGlass: true, heard: true, stale: false, battery: "ok" }],
      needAttention: 0,
    });
  });

  it("names what is wrong, and never prints a password", SLOW, async () => {
    const { shop, file, mosquitto } = await teaShop({ users, acl, tls: true });
    const urlWith = (login, protocol = "mqtts") => `${protocol}://${login}@127.0.0.1:${mosquitto.port}`;
    const trusting = ["--ca", mosquitto.ca];
    const right = `office:${encodeURIComponent(PASSWORD)}`;
    const cases = [
      [[urlWith("office:s3cret-not"), ...trusting], 1, /Not authorized|Bad User/i],
      [[urlWith(right)], 1, /self.signed certificate/],
      [[urlWith(right, "mqtt")], 1, /cannot connect to the broker mqtt:\/\/127/],
      [[urlWith(`office:${PASSWORD}`)], 2, /give a URL/],
      [[urlWith(right, "http")], 2, /give a URL/],
      [[urlWith(right, "mqtt"), ...trusting], 2, /mqtts/],
      [[urlWith(right), "--ca", file], 1, /not a certificate/],
      [[urlWith("gateway:another"), ...trusting], 1, /failed\tthe broker refused the topic/],
      [[urlWith(right), ...trusting, "--timeout", "0"], 1, /\tpublished\t/],
    ];
    for (const [flags, expected, message] of cases) {
      const { status, stdout, stderr } = await runIn(shop, ["push", file, "--broker", ...flags]);
      expect([status, stdout + stderr]).toEqual([expected, expect.stringMatching(message)]);
      expect(stdout + stderr).not.toMatch(/s3cret|another|\n +at /);
    }
  });
});
