import { once } from "node:events";
import { createServer } from "node:net";
import { connectAsync } from "mqtt";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { HEAVIEST_PLANS } from "../../../host/bench/loads.js";
import { clockFrame, tagBody } from "../../../host/link/frame.js";
import { isOnGlass, verifyReport } from "../../../host/link/report.js";
import { Sender } from "../../../host/simulator/radio/sender.js";
import { preparePlan } from "../../../host/tags/prepare-plan.js";
import { freePort, hasMosquitto, startBroker } from "../../helpers/broker.js";
import { onEveryEngine } from "../../helpers/engines.js";
import { shopImageOf } from "../../helpers/images.js";
import { boot, expectOnGlass } from "../../helpers/label.js";
import { HOUR_MS, MINUTE_MS, NOON } from "../../helpers/time.js";
import { bodyOf, costsOf, DEAR_MILK, logOf, MILK, PANEL } from "../../helpers/link.js";
import { SLOW } from "../../helpers/slow.js";

const TOPIC = "shelfink/1/f00dcafe";
const ACCESS_POINT = { ssid: "Shop", passphrase: "p4ss word" };
const VISIT_MS = 15 * MINUTE_MS;

async function bootOnline(engine, port, { user = "", password = "", accessPoint = ACCESS_POINT, fields } = {}) {
  const image = await shopImageOf(PANEL, fields, "lilygo-t5");
  const sender = new Sender(image.board, "f00dcafe");
  const network = [ACCESS_POINT.ssid, ACCESS_POINT.passphrase, "127.0.0.1", port, user, password];
  const label = await boot(image, engine, { state: { ...sender.state, network }, accessPoint });
  return { label, sender };
}

/** A broker, a label that knows it, and a client that gathers the label's reports. */
async function openShop(engine, options = {}) {
  const broker = await startBroker({ users: { label: "sésame", shop: "x" } });
  const client = await connectAsync(broker.url, { username: "shop", password: "x" });
  onTestFinished(() => client.endAsync(true).then(broker.stop));
  const password = Buffer.from("sésame").toString("latin1");
  const { label, sender } = await bootOnline(engine, broker.port, { user: "label", password, ...options });
  const reports = [];
  client.on("message", (_, bytes) => reports.push(verifyReport(bytes, sender.key)));
  await client.subscribeAsync(`${TOPIC}/report`);
  const publish = (frame) => client.publishAsync(`${TOPIC}/tag`, frame, { retain: true, qos: 1 });
  return { label, sender, client, reports, publish };
}

async function serve(onSocket) {
  const server = createServer((socket) => onSocket(socket.on("error", () => {}))).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return server.address().port;
}

onEveryEngine((engine) => {
  describe.skipIf(!hasMosquitto)("with Mosquitto", () => {
    test("an ESP32 wakes, takes its retained price, reports it on the glass, and sleeps", async () => {
      const { label, sender, reports, publish } = await openShop(engine);
      await publish(sender.frameOf(bodyOf(MILK)));
      await label.wait(5 * MINUTE_MS);
      expectOnGlass(label, PANEL, MILK);
      expect(label.isInDeepSleep).toBe(true);
      await publish(sender.frameOf(bodyOf(DEAR_MILK)));
      await label.wait(VISIT_MS);
      expectOnGlass(label, PANEL, DEAR_MILK);
      await vi.waitFor(() => expect(reports.map(({ counter }) => counter)).toEqual([0, 1, 1, 2]));
      expect(isOnGlass(reports.at(-1), 2)).toBe(true);
      expect([label.isInDeepSleep, label.uncaught]).toEqual([true, []]);
    });

    test(
      "the same frame again, an old one, a forged one and a huge one cost no write and no refresh",
      SLOW,
      async () => {
        const { label, sender, reports, publish } = await openShop(engine);
        const [old, current, next] = [DEAR_MILK, MILK, DEAR_MILK].map((tag) => sender.frameOf(bodyOf(tag)));
        await publish(current);
        await label.wait(5 * MINUTE_MS);
        const before = costsOf(label);
        for (const frame of [current, old, next.fill(0, next.length - 1), Buffer.alloc(200_000, 1)]) {
          await publish(frame);
          await label.wait(VISIT_MS);
          expect([costsOf(label), label.isInDeepSleep]).toEqual([before, true]);
        }
        await vi.waitFor(() => expect(reports).toHaveLength(10));
        expect(label.uncaught).toEqual([]);
      },
    );

    test("the fullest frame arrives, and a signed answer to the report sets the clock first", SLOW, async () => {
      const { label, sender, client, reports, publish } = await openShop(engine);
      const [plan] = HEAVIEST_PLANS;
      const { tag, options } = preparePlan(plan, label.image.panel);
      await publish(sender.frameOf(tagBody(tag, options)));
      client.once("message", () => {
        const setting = { reading: reports[0].clock, time: NOON + 3700, utcOffsetMinutes: 60 };
        client.publish(`${TOPIC}/clock`, clockFrame(sender.key, 1, setting));
      });
      await label.wait(MINUTE_MS);
      await vi.waitFor(() => expect(reports[1]).toMatchObject({ counter: 1, needsTime: false, scheduleIndex: 0 }));
      expect([label.refreshes, label.violations]).toEqual([1, []]);
    });

    test("a label that never sleeps visits too, and its log tells of a wrong password", SLOW, async () => {
      const { label } = await openShop(engine, { password: "wrong", fields: { awakeSeconds: 0 } });
      await label.wait(VISIT_MS + MINUTE_MS);
      expect((await logOf(label)).match(/the broker: it refused the login, with code 5/g)).toHaveLength(2);
    });
  });

  test("with the network down, visits end in time and come ever more rarely", async () => {
    const { label } = await bootOnline(engine, await freePort(), { accessPoint: { ...ACCESS_POINT, isSilent: true } });
    const [starts, ends] = [[], []];
    let wasOn = false;
    const note = () => {
      const isOn = label.machine.wifi.isOn;
      if (isOn !== wasOn) (isOn ? starts : ends).push(label.hardware.clock.now);
      wasOn = isOn;
      return true;
    };
    await label.run(6 * HOUR_MS, note);
    const minutesBetween = starts.slice(1).map((start, index) => Math.round((start - ends[index]) / MINUTE_MS));
    expect(minutesBetween).toEqual([15, 30, 60, 120, 120]);
    expect(ends.map((end, index) => Math.round(end - starts[index]))).toEqual(starts.map(() => 20_000));
    await label.cutPower();
    expect(await logOf(label)).toContain("No visit: Wi-Fi: no answer in 20 s");
  });

  test.each([
    [2, "the broker: "],
    [3, "Wi-Fi: AUTH_EXPIRE"],
  ])("a visit tries three times to join, so after %i misses it logs %j", async (missedTries, cause) => {
    const { label } = await bootOnline(engine, await freePort(), { accessPoint: { ...ACCESS_POINT, missedTries } });
    await label.wait(MINUTE_MS);
    expect(await logOf(label)).toContain(`No visit: ${cause}`);
  });

  test("after a visit the radio is off, though the label is still awake", async () => {
    const { label } = await bootOnline(engine, await freePort());
    await label.wait(MINUTE_MS);
    expect(await logOf(label)).toContain("No visit: the broker");
    expect([label.machine.wifi.isOn, label.isInDeepSleep]).toEqual([false, false]);
  });

  test("the false edges that Wi-Fi makes on the button's pin do not keep the label awake", async () => {
    const { label } = await bootOnline(engine, await freePort());
    await label.wait(VISIT_MS + MINUTE_MS);
    expect([label.halts["deep sleep"], label.isInDeepSleep]).toEqual([2, true]);
  });

  test.each([
    ["a wrong passphrase", "Wi-Fi: 4WAY", freePort, { ...ACCESS_POINT, passphrase: "other" }],
    ["a network out of reach", "Wi-Fi: NO_AP_FOUND", freePort, { ...ACCESS_POINT, ssid: "Other" }],
    ["no broker", "the broker: ", freePort],
    ["a server that hangs up", "the broker: ", () => serve((socket) => socket.destroy())],
    [
      "a refused subscription",
      "subscription",
      () => serve((socket) => socket.write("\x20\x02\0\0\x90\x04\0\x01\x80\x80", "latin1")),
    ],
  ])("%s ends the visit, and is logged", async (_, cause, portOf, accessPoint) => {
    const { label } = await bootOnline(engine, await portOf(), { accessPoint });
    await label.wait(MINUTE_MS);
    expect(await logOf(label)).toContain(cause);
    await label.wait(3 * MINUTE_MS);
    expect([label.isInDeepSleep, label.uncaught, label.violations]).toEqual([true, [], []]);
  });
});
