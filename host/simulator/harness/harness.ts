// Runs on the real interpreter before the image boots. It hands pins, buses, time, sleep and the console to the simulator
// through two named pipes, and samples the RAM in use.
//
// To the simulator: a line of JSON, [call, byte count, arguments...], then that many bytes.
// From it: six digits for a length, then that much. It is a call's result as a literal; or, when idle, ">" and then
// code to run, or "#" and then the timer or watch that fired.

type Callback = () => void;
type Listener = (value: unknown) => void;
type Services = Record<string, Record<string, Record<string, unknown> & { value: string; onWrite: Listener }>>;
interface Pipe {
  read(length: number): string;
  write(data: string | Uint8Array): void;
}

declare const global: Record<string, unknown>;
declare const SPI1: Record<string, unknown>;
declare const E: Record<string, unknown> & { openFile(path: string, mode: string): Pipe; getErrorFlags(): string[] };
/** From an address in the board's flash to the same byte in the interpreter's. */
declare const $flashShift: number;
declare function require(name: string): Record<string, (a?: unknown, b?: unknown, c?: unknown, d?: unknown) => unknown>;
type Methods = Record<string, () => unknown>;
declare const Graphics: {
  prototype: Methods;
  createArrayBuffer(width: number, height: number, bitsPerPixel: number): Methods;
};
declare const process: {
  env: object;
  memory(): { usage: number; total: number; blocksize: number };
  on(event: "uncaughtException", listener: (error?: Error) => void): void;
};
declare function setTimeout(callback: Callback, milliseconds: number): void;
declare function eval(code: string): unknown;

((): void => {
  const output = E.openFile("to-host", "w");
  const input = E.openFile("from-host", "r");
  const realSetTimeout = setTimeout;
  const callbacks: Record<number, Callback> = {};
  let lastId = 0;
  let peak = 0;
  let largestBuffer = 0;

  function sample(): void {
    peak = Math.max(peak, process.memory().usage);
  }

  function send(call: string, values: unknown[], bytes?: string | Uint8Array): void {
    output.write(JSON.stringify(([call, bytes ? bytes.length : 0] as unknown[]).concat(values)) + "\n");
    if (bytes) output.write(bytes);
  }

  function receive(): string {
    return input.read(parseInt(input.read(6), 10));
  }

  function ask(call: string, values: unknown[]): unknown {
    send(call, values);
    return eval(receive());
  }

  function cancel(id: number): void {
    delete callbacks[id];
    send("cancel", [id]);
  }

  global.print = (text: unknown): void => send("print", [], "" + text);
  global.pinMode = (pin: number, mode: string): void => send("pinMode", [pin, mode]);
  global.digitalWrite = (pin: number, value: number): void => send("digitalWrite", [pin, value]);
  global.digitalRead = (pin: number): unknown => ask("digitalRead", [pin]);
  global.getTime = (): unknown => ask("getTime", []);
  E.getTemperature = (): unknown => ask("getTemperature", []);
  global.setTime = (seconds: number): void => send("setTime", [seconds]);
  global.analogRead = (pin: number): unknown => ask("analogRead", [pin]);
  E.getAnalogVRef = (): unknown => ask("getAnalogVRef", []);
  E.enableWatchdog = (seconds: number): void => send("enableWatchdog", [seconds]);
  E.reboot = (): unknown => ask("reboot", []);
  E.memoryArea = (address: number): number => address;
  E.getAddressOf = (bytes: unknown): unknown => ask("mappedAddress", [typeof bytes == "number" ? bytes : null]);
  // Espruino holds on to the services, the advert and their options, so these do too.
  const held: Record<string, unknown> = {};
  const listeners: Record<string, Listener> = {};
  const firstKey = (fields: object): string => Object.keys(fields)[0];
  global.NRF = {
    setServices(services: Services, options: { uart?: boolean }): void {
      const service = firstKey(services);
      const characteristic = service && firstKey(services[service]);
      const fields = service && services[service][characteristic];
      held.s = services;
      held.o = options;
      if (fields) listeners.w = fields.onWrite;
      const given = fields && { readable: fields.readable, writable: fields.writable, maxLen: fields.maxLen };
      send("setServices", [given ? Object.assign(given, { service, characteristic }) : null, options.uart !== false]);
    },
    updateServices(services: Services): void {
      const service = firstKey(services);
      const characteristic = firstKey(services[service]);
      sample();
      send("updateService", [service, characteristic], services[service][characteristic].value);
    },
    setAdvertising(packet: Uint8Array, options: Record<string, number>): void {
      held.a = packet;
      held.i = options;
      send("setAdvertising", [options.interval], packet);
    },
    on: (_event: string, listener: Listener): unknown => (listeners.c = listener),
    disconnect: (): void => send("disconnect", []),
    sleep: (): void => send("sleepBluetooth", []),
  };
  global.$radio = {
    connect: (address: string): unknown => listeners.c && listeners.c(address),
    write: (event: object): void => listeners.w(event),
    // Its own idle loop serves the sockets.
    deliver: (): void => {},
  };
  global.ESP32 = {
    getState: (): object => ({ BLE: true }),
    getWakeupCause: (): unknown => ask("getWakeupCause", []),
    deepSleep: (microseconds: number): unknown => ask("deepSleep", [microseconds]),
  };
  // Each change to flash is reported, and then made by Espruino itself.
  const realRequire = require;
  const realStorage = require("Storage");
  const realFlash = require("Flash");
  const realNet = require("net");
  const realSha256 = require("crypto").SHA256;
  const libraries: Record<string, object> = {
    crypto: {
      SHA256(message: unknown): unknown {
        sample();
        send("requireSha256", []);
        return realSha256(message);
      },
    },
    TelnetServer: { setOptions: (options: { mode: string }): void => send("setTelnet", [options.mode]) },
    Wifi: {
      stopAP: (): void => {},
      connect(ssid: string, options: { password: string }, done: Listener): void {
        const outcome = ask("joinWifi", [ssid, options.password]) as [number, unknown] | null;
        if (outcome) (global.setTimeout as typeof setTimeout)((): void => done(outcome[1]), outcome[0]);
      },
      disconnect: (): void => send("leaveWifi", []),
    },
    net: {
      connect(to: { host: string }, onOpen: Callback): unknown {
        if (!ask("openSocket", [to.host])) throw new Error("Unable to locate host");
        const onClose = (): void => send("closeSocket", []);
        try {
          const socket = realNet.connect(to, onOpen) as { on(event: string, listener: Callback): void };
          socket.on("close", onClose);
          return socket;
        } catch (error) {
          onClose();
          throw error;
        }
      },
    },
    Storage: {
      read: realStorage.read,
      getFree: realStorage.getFree,
      write(name: string, bytes: string, offset: number, size: number): void {
        send("createFile", [name, size]);
        realStorage.write(name, bytes, offset, size);
      },
      erase(name: string): void {
        send("eraseFile", [name]);
        realStorage.erase(name);
      },
    },
    Flash: {
      write(bytes: string, address: number): void {
        sample();
        send("writeFlash", [address], bytes);
        realFlash.write(bytes, address + $flashShift);
      },
      erasePage(address: number): void {
        send("erasePage", [address]);
        // Its pages are a quarter of a board's.
        for (let at = 0; at < 4096; at += 1024) realFlash.erasePage(address + $flashShift + at);
      },
    },
  };
  process.env = Object.assign(process.env, { MODULES: "Flash,Storage,net,Wifi,TelnetServer,crypto" });
  global.require = (name: string): unknown => libraries[name] || realRequire(name);
  global.shiftOut = (pins: number[], options: Record<string, unknown>, values: Uint8Array): void => {
    sample();
    send("shiftOut", [pins, options.clk, options.clkPol], values);
  };
  const softwareSpi = {
    setup: (spi: Record<string, number>): void => send("softwareSpiSetup", [spi.sck, spi.mosi, spi.mode]),
    write: (byte: number): void => send("softwareSpiWrite", [byte]),
    send: (byte: number, chipSelect: number): void => send("spiSend", [byte, chipSelect, true]),
  };
  global.SPI = function (): object {
    return softwareSpi;
  };
  const i2c = {
    setup: (wires: Record<string, number>): void => send("i2cSetup", [wires.scl, wires.sda]),
    writeTo: (address: number, bytes: number[]): void => send("i2cWrite", [address, bytes]),
    readFrom: (address: number, count: number): unknown => ask("i2cRead", [address, count]),
  };
  global.I2C = function (): object {
    return i2c;
  };
  SPI1.setup = (spi: Record<string, number>): void => send("spiSetup", [spi.sck, spi.mosi, spi.baud, spi.mode]);
  SPI1.send = (byte: number, chipSelect: number): void => send("spiSend", [byte, chipSelect, false]);
  SPI1.write = (bytes: number | Uint8Array): void => {
    if (typeof bytes == "number") return send("spiByte", [bytes]);
    sample();
    send("spiWrite", [], bytes);
  };
  global.setTimeout = (callback: Callback, milliseconds: number): number => {
    const id = ++lastId;
    callbacks[id] = (): void => {
      delete callbacks[id];
      callback();
    };
    send("startTimer", [id, milliseconds]);
    return id;
  };
  global.setWatch = (callback: Callback, pin: number): number => {
    callbacks[++lastId] = callback;
    send("startWatch", [lastId, pin]);
    return lastId;
  };
  global.clearTimeout = (id?: number): void => {
    if (id === undefined) throw new Error("clearTimeout(undefined) is not allowed");
    cancel(id);
  };
  global.clearWatch = (id: number): void => {
    if (!callbacks[id]) throw new Error("Unknown Watch " + id);
    cancel(id);
  };

  // RAM peaks inside these calls, when the stack is deepest and a polygon's points are unpacked, or a tag is read
  // or stored.
  const sampled = (native: () => unknown): (() => unknown) =>
    function (this: unknown): unknown {
      sample();
      return native.apply(this, arguments);
    };
  for (const name of ["fillPoly", "drawString", "stringMetrics"]) {
    Graphics.prototype[name] = sampled(Graphics.createArrayBuffer(8, 1, 1)[name]);
  }
  for (const name of ["CRC32", "decodeUTF8"]) E[name] = sampled(E[name] as () => unknown);
  const createArrayBuffer = Graphics.createArrayBuffer;
  Graphics.createArrayBuffer = function (width: number, height: number): Methods {
    largestBuffer = Math.max(largestBuffer, (width * height) / 8);
    return createArrayBuffer.apply(Graphics, arguments) as Methods;
  };

  process.on("uncaughtException", (error?: Error): void =>
    send("uncaught", [], "" + ((error && error.message) || error)),
  );

  function serve(): void {
    sample();
    send("idle", [peak, largestBuffer, E.getErrorFlags().join(" ")]);
    // No band outlives a wake, so each wake's peak is converted with its own.
    peak = largestBuffer = 0;
    // Read apart from the rest, so that RAM holds one copy of a typed line, as it does at a real console.
    const isTimer = receive() == "#";
    const order = receive();
    // Going through the idle loop lets Espruino report errors and run what it has queued.
    realSetTimeout(serve, 0);
    if (isTimer) callbacks[+order]();
    else eval(order);
  }

  global.$booting = (usageBefore: number): void => {
    delete global.$booting;
    const before = process.memory();
    // A build with the chip's blocks is left as many of them as the smallest board has, beside the harness's own.
    const spare = before.total - (before.usage - usageBefore) - 2630;
    if (before.blocksize == 13 && spare > 0) held.b = new Int16Array((13 * spare) >> 1);
    const memory = process.memory();
    send("booting", [memory.usage - usageBefore, memory.blocksize]);
    realSetTimeout(serve, 0);
  };
})();
