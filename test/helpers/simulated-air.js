// A Bluetooth adapter and the air around it, as the bindings under the real noble. They follow its Linux bindings.
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { peekReport, reportInAdvert } from "../../host/link/report.js";

function findNoble() {
  try {
    return createRequire(import.meta.url)("@stoprocent/noble/lib/noble.js");
  } catch (error) {
    if (error.code !== "MODULE_NOT_FOUND") throw error;
  }
}

const Noble = findNoble();
export const hasNoble = Boolean(Noble);

const TICK_MS = 5;
const MOST_WRITE_BYTES = 20;
const REMOTE_ENDED = 0x13;

/** Gives numbers from 0 up to 1. */
function seededRandom(seed) {
  let state = seed % 0x7fffffff || 1;
  return () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
}

/** A simulated label in the air. Its virtual time follows real time, but a refresh takes none. */
export class Device {
  static count = 0;
  address = (0xc00000000000 + ++Device.count).toString(16);
  connections = 0;
  writes = [];
  #turn = Promise.resolve();
  #since = performance.now();

  constructor(label) {
    this.label = label;
  }

  get advert() {
    return this.label.radio.advert;
  }

  /** Runs `work` on the label once nothing else does. */
  use(work) {
    const result = this.#turn.then(async () => {
      const passed = performance.now() - this.#since;
      if (passed > 1000) {
        this.#since += passed;
        await this.label.wait(passed);
      }
      return work(this.label);
    });
    this.#turn = result.catch(() => {});
    return result;
  }

  /** Ends a connection, and lets the label do what it was given. Later waits make up for the time that this takes. */
  release() {
    return this.use(async (label) => {
      await label.radio.disconnect();
      const before = label.hardware.clock.now;
      await label.wait(1);
      if (peekReport(reportInAdvert(this.advert)).isBusy) await label.settle();
      this.#since += label.hardware.clock.now - before;
    });
  }
}

/** `faults` has the chance that a write `loses`, `repeats` or `cuts` its chunk, and that a call `drops` the link. */
export class Adapter extends EventEmitter {
  /** How often each fault has happened. */
  counts = { loses: 0, repeats: 0, cuts: 0, drops: 0 };
  #links = new Map();
  #nextAdverts = new Map();
  #isScanning = false;
  #pending;
  #timer;

  /** With `connectsAtOnce`, a connection does not wait for the device's next advert. */
  constructor(devices, { advertMs, faults = {}, seed = 1, state = "poweredOn", connectsAtOnce }) {
    super();
    Object.assign(this, { devices, advertMs, faults, state, connectsAtOnce, random: seededRandom(seed) });
    this.phase = seededRandom(seed + 1);
    this.noble = new Noble(this);
  }

  start() {
    setImmediate(() => this.setState(this.state));
    this.#timer = setInterval(() => this.#tick(), TICK_MS);
  }

  setState(state) {
    this.#isScanning = false;
    this.#pending = undefined;
    for (const address of this.#links.keys()) this.#end(address, true);
    this.emit("stateChange", state);
  }

  stop() {
    clearInterval(this.#timer);
    this.#isScanning = false;
    for (const address of this.#links.keys()) this.#end(address);
  }

  startScanning(uuids, allowDuplicates) {
    if (this.#pending) throw new Error("a scan was started while a connection was being made");
    // No advert has a service's UUID, and without duplicates a changed advert is not given.
    this.#isScanning = uuids.length === 0 && allowDuplicates;
    setImmediate(() => this.emit("scanStart"));
  }

  stopScanning() {
    this.#isScanning = false;
    setImmediate(() => this.emit("scanStop"));
  }

  connect(address) {
    if (this.#pending) throw new Error("two connections were being made at once");
    this.#isScanning = false;
    this.#pending = this.devices.find((device) => device.address === address) ?? {};
    if (this.connectsAtOnce) this.#advertise(this.#pending);
  }

  cancelConnect() {
    this.#pending = undefined;
  }

  disconnect(address) {
    this.#end(address);
  }

  discoverServices(address, uuids) {
    this.#request(address, ({ radio }) => ["servicesDiscover", uuids.filter((uuid) => uuid === radio.uuids.service)]);
  }

  discoverCharacteristics(address, service, uuids) {
    this.#request(address, ({ radio }) => [
      "characteristicsDiscover",
      service,
      uuids
        .filter((uuid) => uuid === radio.uuids.characteristic)
        .map((uuid) => ({ uuid, properties: ["read", "write"] })),
    ]);
  }

  read(address, service, characteristic) {
    this.#request(address, ({ radio }) => ["read", service, characteristic, Buffer.from(radio.read()), false]);
  }

  write(address, service, characteristic, data) {
    if (data.length > MOST_WRITE_BYTES) throw new Error("a write is longer than the least MTU allows");
    this.#links.get(address)?.writes.push(data);
    const chunk = this.#happens("cuts") ? data.subarray(0, Math.floor(this.random() * data.length)) : data;
    const times = this.#happens("loses") ? 0 : this.#happens("repeats") ? 2 : 1;
    this.#request(address, async ({ radio }) => {
      for (let time = 0; time < times; time++) await radio.write(chunk);
      return ["write", service, characteristic];
    });
  }

  #happens(fault) {
    const happens = this.random() < (this.faults[fault] ?? 0);
    this.counts[fault] += happens;
    return happens;
  }

  /** As in the real bindings, a call on a link that has ended gets no answer. */
  async #request(address, work) {
    const device = this.#links.get(address);
    if (!device || this.#happens("drops")) return this.#end(address);
    const answer = await device.use((label) => label.radio.isConnected && work(label));
    await new Promise(setImmediate);
    if (!answer) this.#end(address);
    else if (this.#links.has(address)) this.emit(answer[0], address, ...answer.slice(1));
  }

  async #end(address, isAtOnce) {
    const device = this.#links.get(address);
    if (!this.#links.delete(address)) return;
    const released = device.release();
    if (!isAtOnce) await released;
    this.emit("disconnect", address, REMOTE_ENDED);
    await released;
    device.isTaken = false;
  }

  #tick() {
    const now = performance.now();
    for (const device of this.devices) {
      const due = this.#nextAdverts.get(device) ?? now + this.phase() * this.advertMs;
      this.#nextAdverts.set(device, due > now ? due : now + this.advertMs);
      if (due <= now) this.#advertise(device);
    }
  }

  async #advertise(device) {
    const { address, advert } = device;
    if (!advert || device.isTaken) return;
    if (this.#isScanning)
      return this.emit("discover", address, address, "random", true, { manufacturerData: advert }, -70, false);
    if (this.#pending !== device) return;
    this.#pending = undefined;
    device.isTaken = true;
    device.connections++;
    this.#links.set(address, device);
    await device.use(({ radio }) => radio.connect());
    if (this.#links.has(address)) this.emit("connect", address, null);
  }
}
