// How each system's Bluetooth differs. The real noble runs over mocks, and no adapter or bus is touched.
import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Radio } from "../../../host/link/bluetooth.js";
import { startOwnAdapter, stopNoble } from "../../../host/link/noble.js";
import { MockBluez } from "../../helpers/mock-bluez.js";
import { eventually } from "../../helpers/shop.js";
import { Adapter, hasNoble } from "../../helpers/simulated-air.js";

const fromNoble = (file) => createRequire(import.meta.url)(`@stoprocent/noble/lib/${file}.js`);
/** A company id and a report whose last byte is `mark`. */
const advertWith = (mark) => Buffer.from([0x90, 0x05, 0x10, ...Array(22).fill(0), mark]);

async function listening(noble, advertMs) {
  const radio = await Radio.open({ noble, advertMs });
  onTestFinished(() => radio.close());
  const [marks, devices] = [[], []];
  await radio.listen((device, report) => (marks.push(report.at(-1)), devices.push(device)));
  return { radio, marks, devices };
}

describe.runIf(hasNoble && process.platform === "linux")("on Linux", () => {
  /** `direct` stands for the library's default, which resets the adapter. */
  function start(env = {}) {
    for (const name of Object.keys(process.env)) if (/^(NOBLE|HCI|BLUETOOTH_HCI)_/.test(name)) vi.stubEnv(name, "");
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const [direct, warnings] = [new Adapter([], {}), []];
    const library = { default: direct.noble, withBindings: fromNoble("resolve-bindings") };
    const started = startOwnAdapter((warning) => warnings.push(warning), library);
    onTestFinished(() => started.then(stopNoble, () => {}));
    return { started, direct, warnings, reset: vi.spyOn(direct, "start") };
  }

  it("the adapter is shared through BlueZ, and not reset", async () => {
    new MockBluez();
    const { started, reset, warnings } = start();
    expect((await started).state).toBe("poweredOn");
    expect([reset.mock.calls, warnings]).toEqual([[], []]);
  });

  it("an adapter that BlueZ has switched off is left alone", async () => {
    const bluez = new MockBluez({ isPowered: false });
    const { started, direct } = start();
    await expect(started).rejects.toThrow("no Bluetooth: the adapter is switched off");
    expect([bluez.isDiscovering, direct.noble._initialized]).toEqual([false, false]);
  });

  it.each(["BlueZ", "bus"])("with no %s it is driven directly, with a warning", async (absent) => {
    const bluez = new MockBluez({ isRunning: false });
    if (absent === "bus") bluez.getProxyObject = () => new Promise(() => setImmediate(() => bluez.emit("error", {})));
    const { started, direct, warnings } = start();
    expect(await started).toBe(direct.noble);
    expect(warnings).toEqual([expect.stringContaining("resets it under any other program")]);
  });

  it("the user's own choice of bindings stands", async () => {
    new MockBluez();
    const { started, direct, warnings } = start({ NOBLE_BINDINGS: "hci" });
    expect([(await started) === direct.noble, warnings]).toEqual([true, []]);
  });

  it("an advert that BlueZ only remembers is not heard, and the scan outlasts the adapter's power", async () => {
    const bluez = new MockBluez({ remembered: advertWith(1) });
    const { marks } = await listening(fromNoble("resolve-bindings")("dbus"));
    const hears = (mark) => eventually(() => (bluez.advertise(advertWith(mark)), expect(marks).toContain(mark)));
    await hears(2);
    bluez.setPowered(false);
    bluez.setPowered(true);
    await hears(3);
    expect(marks).not.toContain(1);
  });
});

describe.skipIf(!hasNoble)("programs that drive one adapter directly", () => {
  /** Each sees the others' commands, and every answer. */
  class Controller {
    isScanning = false;
    commands = 0;
    sockets = [];

    setScan(isOn, filters, sender) {
      this.commands++;
      this.isScanning = isOn;
      for (const socket of this.sockets) {
        if (socket !== sender) setImmediate(() => socket.emit("leScanEnableSetCmd", isOn, filters));
        setImmediate(() => socket.emit("leScanEnableSet", 0));
      }
    }

    newNoble() {
      const socket = Object.assign(new EventEmitter(), { setScanParameters() {} });
      socket.setScanEnabled = (isOn, filters) => this.setScan(isOn, filters, socket);
      this.sockets.push(socket);
      const bindings = new (fromNoble("hci-socket/bindings"))({});
      const gap = (bindings._gap = new (fromNoble("hci-socket/gap"))(socket));
      gap.on("scanStart", () => bindings.onScanStart()).on("scanStop", () => bindings.onScanStop());
      bindings.start = () => bindings.emit("stateChange", "poweredOn");
      bindings.stop = () => bindings.stopScanning();
      return new (fromNoble("noble"))(bindings);
    }
  }

  it("do not restart each other's scans", async () => {
    const controller = new Controller();
    for (let programs = 0; programs < 2; programs++) await listening(controller.newNoble(), 60_000);
    for (let turns = 0; turns < 100; turns++) await new Promise(setImmediate);
    expect(controller).toMatchObject({ isScanning: true, commands: 4 });
  });

  it.each([
    ["ends", (controller) => controller.setScan(false, true)],
    ["resets the adapter, and with no word ends", (controller) => (controller.isScanning = false)],
  ])("scan again after another %s the scan", async (_, interfere) => {
    const controller = new Controller();
    await listening(controller.newNoble(), 20);
    interfere(controller);
    await eventually(() => expect(controller.isScanning).toBe(true));
  });
});

describe.skipIf(!hasNoble)("on Windows, which reports a connection before there is one", () => {
  /** It connects at the label's next advert, and answers each search for services with what `search` gives. */
  async function connectWhere(search) {
    let isSearching = false;
    const windows = Object.assign(new EventEmitter(), {
      start: () => windows.emit("stateChange", "poweredOn"),
      startScanning: () => windows.emit("scanStart"),
      stopScanning: () => windows.emit("scanStop"),
      connect: (id) => windows.emit("connect", id),
      disconnect: (id) => windows.emit("disconnect", id),
      async discoverServices(id, uuids) {
        isSearching = true;
        const error = await search();
        isSearching = false;
        windows.emit("servicesDiscover", id, uuids, error);
      },
      discoverCharacteristics: (id, uuid) => windows.emit("characteristicsDiscover", id, uuid, [{ uuid }]),
    });
    const { radio, devices } = await listening(new (fromNoble("noble"))(windows), 8000);
    windows.emit("discover", "c0", "c0", "random", true, { manufacturerData: advertWith(1) }, -70, false);
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
    onTestFinished(() => void vi.useRealTimers());
    let outcome;
    radio.connect(devices[0]).then(
      () => (outcome = "connected"),
      (error) => (outcome = error.message),
    );
    while (!outcome) await (isSearching ? vi.advanceTimersByTimeAsync(500) : sleep(1));
    return outcome;
  }
  const after = (milliseconds, error) => new Promise((resolve) => setTimeout(resolve, milliseconds, error));
  const UNREACHABLE = new Error("Device is unreachable while discovering services");

  it("a label has more than one advert's time to be found", async () => {
    expect(await connectWhere(() => after(16_000))).toBe("connected");
  });

  it("it is sought again where the system gives up sooner", async () => {
    const failures = [UNREACHABLE];
    expect(await connectWhere(() => after(7000, failures.shift()))).toBe("connected");
  });

  it("one that has gone, or that refuses, fails with the cause", async () => {
    expect(await connectWhere(() => after(6000, UNREACHABLE))).toContain("unreachable");
    vi.useRealTimers();
    const search = vi.fn(() => after(10, new Error("Access denied")));
    expect(await connectWhere(search)).toContain("Access denied");
    expect(search).toHaveBeenCalledOnce();
  });
});
