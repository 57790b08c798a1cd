// BlueZ as dbus-next shows it, for the real noble's D-Bus bindings. No socket is opened.
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { onTestFinished } from "vitest";

const require = createRequire(import.meta.url);
const ADAPTER = "/org/bluez/hci0";
const DEVICE = `${ADAPTER}/dev_C0_00_00_00_00_01`;

function manufacturerData(advert) {
  return { ManufacturerData: { [advert.readUInt16LE()]: advert.subarray(2) } };
}

export class MockBluez extends EventEmitter {
  isDiscovering = false;
  #interfaces = new Map();

  /** `remembered` is the last advert of a device that it heard earlier. */
  constructor({ isRunning = true, isPowered = true, remembered } = {}) {
    super();
    Object.assign(this, { isRunning, isPowered, remembered });
    const path = require.resolve("dbus-next");
    const real = require.cache[path];
    require.cache[path] = { loaded: true, exports: { systemBus: () => this, Variant: class {} } };
    onTestFinished(() => void (real ? (require.cache[path] = real) : delete require.cache[path]));
  }

  async getProxyObject(_, path) {
    if (!this.isRunning) throw new Error("The name org.bluez was not provided by any .service files");
    return { getInterface: () => this.#interfaceOf(path) };
  }

  disconnect() {}

  advertise(advert) {
    if (this.isDiscovering)
      this.#interfaceOf(DEVICE).emit("PropertiesChanged", "org.bluez.Device1", manufacturerData(advert));
  }

  setPowered(isPowered) {
    this.isDiscovering = false;
    this.#interfaceOf(ADAPTER).emit("PropertiesChanged", "org.bluez.Adapter1", { Powered: isPowered });
  }

  #interfaceOf(path) {
    const calls = {
      GetManagedObjects: async () => ({
        [ADAPTER]: { "org.bluez.Adapter1": { Powered: this.isPowered } },
        ...(this.remembered && { [DEVICE]: { "org.bluez.Device1": manufacturerData(this.remembered) } }),
      }),
      SetDiscoveryFilter: async () => {},
      StartDiscovery: async () => void (this.isDiscovering = true),
      StopDiscovery: async () => void (this.isDiscovering = false),
    };
    if (!this.#interfaces.has(path)) this.#interfaces.set(path, Object.assign(new EventEmitter(), calls));
    return this.#interfaces.get(path);
  }
}
