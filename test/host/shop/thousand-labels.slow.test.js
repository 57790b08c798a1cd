import { describe, expect, it } from "vitest";
import { readCatalog } from "../../../host/catalog/catalog.js";
import { tagOf } from "../../../host/catalog/tag.js";
import { hasMosquitto } from "../../helpers/broker.js";
import { isOnGlass } from "../../helpers/label.js";
import { brokerForTest, devicesFor, gatewayNear, PANEL, productFile, runIn, shopWith } from "../../helpers/shop.js";
import { hasNoble } from "../../helpers/simulated-air.js";

const COUNT = 1000;
const TIMEOUT_MS = 15 * 60_000;

describe.skipIf(!hasMosquitto || !hasNoble)("1,000 labels behind two gateways", () => {
  it("all end on the right price, although a gateway and the broker restart", { timeout: TIMEOUT_MS }, async () => {
    const rows = Array.from({ length: COUNT }, (_, at) => [`P${at}`, `Product ${at}`, ((101 + at) / 100).toFixed(2)]);
    const file = productFile(...rows);
    const shop = await shopWith(...rows.map(([sku]) => sku));
    const devices = await devicesFor(shop);
    const mosquitto = await brokerForTest();
    // Both hear the hundred in the middle.
    const reaches = [devices.slice(0, 550), devices.slice(450)];
    const faults = { loses: 0.01, repeats: 0.01, cuts: 0.01, drops: 0.002 };
    const startGateway = (index) =>
      gatewayNear(reaches[index], mosquitto, { advertMs: 1000, connectsAtOnce: true, faults, seed: index + 1 });
    const [first] = [await startGateway(0), await startGateway(1)];

    const pushed = runIn(shop, ["push", file, "--broker", mosquitto.url, "--timeout", "120", "--json"]);
    const countShown = () => devices.filter(({ label }) => label.refreshes > 0).length;
    const untilShown = (count) => expect.poll(countShown, { timeout: TIMEOUT_MS }).toBeGreaterThanOrEqual(count);
    await untilShown(250);
    await first.stop();
    // The gateway comes back to a broker that has lost every frame, so its labels depend on the push to notice.
    await untilShown(400);
    await mosquitto.restart();
    expect(devices.slice(0, 450).filter(({ label }) => label.refreshes === 0).length).toBeGreaterThan(100);
    await startGateway(0);

    const { status, stdout } = await pushed;
    expect(JSON.parse(stdout).labels.filter(({ result }) => result !== "on the glass")).toEqual([]);
    expect(JSON.parse(stdout).counts["on the glass"]).toBe(COUNT);
    expect(status).toBe(0);
    const { products } = readCatalog(file);
    const wrong = devices.filter(({ label }, at) => !isOnGlass(label, PANEL, tagOf(products[at])));
    expect(wrong.map(({ address }) => address)).toEqual([]);
    expect(new Set(devices.map(({ label }) => label.refreshes))).toEqual(new Set([1]));
    expect(devices.flatMap(({ label }) => [...label.violations, ...label.uncaught])).toEqual([]);
    const listed = await runIn(shop, ["status", "--broker", mosquitto.url]);
    expect(listed.stdout).toContain("labels: 1000, need attention: 0\n");
  });
});
