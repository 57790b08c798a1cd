import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { connectAsync } from "mqtt";
import { expect, onTestFinished, vi } from "vitest";
import { readCatalog } from "../../host/catalog/catalog.js";
import { planOf, tagAtTime } from "../../host/catalog/plan.js";
import { currentSeconds } from "../../host/catalog/time-zone.js";
import { ownPath } from "../../host/files.js";
import { Radio } from "../../host/link/bluetooth.js";
import { Broker } from "../../host/link/broker.js";
import { startGateway } from "../../host/link/gateway.js";
import { withKey } from "../../host/link/label-state.js";
import { isConcerned, planChanges } from "../../host/shop/changes.js";
import { push } from "../../host/shop/push.js";
import { bluetoothRoute } from "../../host/shop/routes.js";
import { Shop } from "../../host/shop/shop.js";
import { startBroker } from "./broker.js";
import { shopImageOf } from "./images.js";
import { boot, expectOnGlass } from "./label.js";
import { scratchFile, scratchFolder } from "./scratch.js";
import { Adapter, Device } from "./simulated-air.js";

export const PANEL = "e0213a189";
/** In place of 8 s. Every pause of a courier shrinks with it. */
export const ADVERT_MS = 60;

/** Where it is about noon, so that no test meets a label's daily upkeep, which would be one more refresh. */
const hoursPastNoon = new Date().getUTCHours() - 12;
const NOON_ZONE = `Etc/GMT${hoursPastNoon < 0 ? "" : "+"}${hoursPastNoon}`;

export const idOf = (index) => (0xa0000000 + index).toString(16);

/** A shop with a label for each SKU. An object in place of a SKU gives fields of the record. */
export async function shopWith(...labels) {
  const shop = Shop.open(join(scratchFolder(), "shop"), { create: true });
  const usual = { board: "mdbt42q", panel: PANEL, link: "bluetooth", sha256: true, counter: 0 };
  const own = labels.map((given) => (typeof given === "string" ? { sku: given } : given));
  await shop.update((list) => list.push(...own.map((fields, index) => ({ id: idOf(index), ...usual, ...fields }))));
  return shop;
}

/** The built firmware, with the label's key and no time. */
export async function deviceFor(shop, record, { engine = "node", counter = 0, ...conditions } = {}) {
  const state = withKey({}, shop.keyOf(record), counter);
  const label = await boot(shopImageOf(record.panel), engine, { state, ...conditions });
  await label.wait(6000);
  await label.settle();
  return new Device(label);
}

export async function devicesFor(shop, options) {
  const devices = [];
  for (const record of shop.labels()) devices.push(await deviceFor(shop, record, options));
  return devices;
}

/** Each row is the SKU, the name, the price in euros, and perhaps the start and the end. */
export function productFile(...rows) {
  const cellsOf = ([sku, name, price, starts = "", ends = ""]) => [sku, name, price, "EUR", starts, ends];
  const lines = rows.map((row) => cellsOf(row).map((cell) => `"${cell.replaceAll('"', '""')}"`));
  return scratchFile("products.csv", ["sku,name,price,currency,starts,ends", ...lines].join("\n"));
}

export const inHours = (hours) => new Date(1000 * (currentSeconds() + 3600 * hours)).toISOString().replace(".000", "");

export function changesOf(shop, file, { now = currentSeconds(), ...options } = {}) {
  const usual = { now, maxFactor: 3, isConfirmed: () => false, warn: () => {} };
  const concerned = shop.labels().filter((label) => isConcerned(shop, label));
  return planChanges(readCatalog(file, { now, timeZone: "UTC" }), concerned, shop.labels(), {
    ...usual,
    ...options,
  });
}

export async function pushOver(route, shop, file, options) {
  return push(shop, route, await changesOf(shop, file), { timeZone: NOON_ZONE, timeoutMs: 60_000, ...options });
}

export async function radioNear(devices, options) {
  const adapter = new Adapter(devices, { advertMs: ADVERT_MS, ...options });
  const radio = await Radio.open({ noble: adapter.noble, advertMs: adapter.advertMs });
  onTestFinished(() => radio.close());
  return Object.assign(radio, { adapter });
}

export async function pushDirectly(shop, file, devices, options) {
  return pushOver(bluetoothRoute(await radioNear(devices)), shop, file, options);
}

export const resultsOf = (outcomes) => outcomes.map(({ result, reason }) => (reason ? `${result}: ${reason}` : result));

export async function expectProduct(device, file, sku, panel = PANEL) {
  const now = currentSeconds();
  const tag = tagAtTime(planOf(readCatalog(file, { timeZone: "UTC" }), sku, { now }), now);
  await device.use((label) => expectOnGlass(label, panel, tag));
  expect(device.label.uncaught).toEqual([]);
}

export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 25 });

export async function brokerForTest(options) {
  const mosquitto = await startBroker(options);
  onTestFinished(() => mosquitto.stop());
  return mosquitto;
}

export async function clientOf({ port }, options, login) {
  const broker = await Broker.open({ protocol: "mqtt", host: "127.0.0.1", port, ...login }, options);
  onTestFinished(() => broker.close());
  return broker;
}

/** Someone else who can use the broker. */
export async function strangerAt({ url }) {
  const client = await connectAsync(url, { reconnectPeriod: 0 });
  onTestFinished(() => client.endAsync(true));
  return client;
}

export async function gatewayNear(devices, mosquitto, { login, ...options } = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const broker = await clientOf(mosquitto, { isPatient: true, warn }, login);
  const radio = await radioNear(devices, options);
  const gateway = await startGateway(radio, broker, warn);
  const stop = () => Promise.all([gateway.close(), broker.close()]);
  onTestFinished(stop);
  return { stop, warnings, adapter: radio.adapter };
}

/** Starts a command without blocking this process, in which the labels run. `ended` gives its status and output. */
export function startCommand(args, env = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^SHELFINK_(BROKER|SHOP)/.test(name));
  // No bus listens there, so no test can use a real adapter.
  const noBluetooth = { NOBLE_BINDINGS: "dbus", DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${scratchFolder()}/absent` };
  const options = {
    env: { ...Object.fromEntries(inherited), TZ: NOON_ZONE, ...noBluetooth, ...env },
  };
  const child = spawn(process.execPath, [ownPath("dist/host/cli/main.js"), ...args], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, output, ended: once(child, "close").then(([status]) => ({ status, ...output })) };
}

export const runIn = (shop, args, env) => startCommand([...args, "--shop", shop.folder], env).ended;
