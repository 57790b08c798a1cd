import crc32 from "crc-32";
import { DIAGNOSTICS_FILE } from "../../../firmware/build.js";
import { graphics } from "../../natives/canvas.js";
import { utilities } from "../../natives/strings.js";
import { Halted } from "../mcu/chip.js";
import { checksumCycles, COLLECTION_CYCLES, meteredGraphics } from "../energy/cycles.js";
import type { Machine } from "../mcu/machine.js";
import type { Boot } from "./engine.js";
import { bytesOf, type NodeRadios } from "./node-radios.js";

export type Callback = () => void;

/** The firmware may catch the error that stops it, so each later call throws again. */
export function runningMachine({ machine }: Boot): () => Machine {
  return (): Machine => {
    if (machine.halt) throw new Halted();
    return machine;
  };
}

/** Stand-ins for what Espruino gives the firmware. `$libraries` are what it can `require`. */
export function espruinoGlobals(boot: Boot, callbacks: Map<number, Callback>, radios: NodeRadios): object {
  const machine = runningMachine(boot);
  let lastId = 0;
  const cancel = (id: number): void => {
    callbacks.delete(id);
    machine().cancel(id);
  };
  const setTimeout = (callback: Callback, milliseconds: number): number => {
    const id = ++lastId;
    callbacks.set(id, () => {
      callbacks.delete(id);
      callback();
    });
    machine().startTimer(id, milliseconds);
    return id;
  };
  return {
    E: {
      ...utilities,
      toString: (...parts: unknown[]): string => bytesOf(parts).toString("latin1"),
      toFlatString: (...parts: unknown[]): string => bytesOf(parts).toString("latin1"),
      CRC32: (bytes: string): number => {
        boot.spend?.(checksumCycles(bytes));
        return crc32.bstr(bytes) >>> 0;
      },
      getTemperature: (): number => machine().getTemperature(),
      getAnalogVRef: (): number => machine().getAnalogVRef(),
      enableWatchdog: (seconds: number): void => machine().enableWatchdog(seconds),
      setFlags: (): void => {},
      reboot: (): void => machine().reboot(),
      memoryArea: (address: number): number => address,
      getAddressOf: (bytes: unknown): number => machine().mappedAddress(typeof bytes === "number" ? bytes : null),
    },
    ...radios.globals,
    ...Object.fromEntries(
      [Uint8Array, Int16Array, Uint32Array].map((type) => [
        type.name,
        new Proxy(type, { apply: (_type, _self, values): object => Reflect.construct(type, values) }),
      ]),
    ),
    process: {
      env: { MODULES: "Flash,Storage,net,Wifi,TelnetServer,crypto" },
      memory(): object {
        boot.spend?.(COLLECTION_CYCLES);
        return { usage: 0 };
      },
    },
    ESP32: {
      getState: (): object => ({ BLE: true, Wifi: true }),
      getWakeupCause: (): number => machine().getWakeupCause(),
      deepSleep: (microseconds: number): void => machine().deepSleep(microseconds),
    },
    $libraries: {
      ...radios.libraries(setTimeout),
      Storage: {
        read(name: string): string | undefined {
          const bytes = boot.hardware.storage.read(name);
          // Node cannot evaluate Espruino's tokens.
          return bytes && name === DIAGNOSTICS_FILE ? boot.image.bench?.script : bytes?.toString("latin1");
        },
        getFree: (): number => boot.hardware.storage.free,
        write: (name: string, _bytes: string, _offset: number, size: number): void => machine().createFile(name, size),
        erase: (name: string): void => machine().eraseFile(name),
      },
      Flash: {
        write: (bytes: string, address: number): void => machine().writeFlash(address, Buffer.from(bytes, "latin1")),
        erasePage: (address: number): void => machine().erasePage(address),
      },
    },
    Graphics: boot.spend ? meteredGraphics(graphics, boot.spend) : graphics,
    atob,
    btoa,
    print: (text: unknown): void => machine() && boot.terminal.print(String(text)),
    pinMode: (pin: number, mode: string): void => machine().pinMode(pin, mode),
    digitalWrite: (pin: number, value: number): void => machine().digitalWrite(pin, value),
    digitalPulse: (pin: number, value: number, milliseconds: number): void =>
      machine().digitalPulse(pin, value, milliseconds),
    peek32: (address: number): number => machine().peek32(address),
    poke32: (address: number, value: number): void => machine().poke32(address, value),
    Serial1: {
      setup: (_baud: number, { tx, rx }: Record<string, number>): void => machine().startUart(tx, rx),
      unsetup: (): void => machine().stopUart(),
    },
    digitalRead: (pin: number): number => machine().digitalRead(pin),
    SPI1: {
      setup: ({ sck, mosi, baud, mode }: Record<string, number>): void => machine().spiSetup(sck, mosi, baud, mode),
      write: (bytes: number | Uint8Array): void =>
        machine().spiWrite(Uint8Array.from(typeof bytes === "number" ? [bytes] : bytes)),
      send: (byte: number, chipSelect?: number): number => machine().spiSend(byte, chipSelect ?? null, false),
    },
    SPI: class {
      setup = ({ sck, mosi, mode, miso }: Record<string, number>): void =>
        machine().softwareSpiSetup(sck, mosi, mode, miso ?? null);
      write = (byte: number): void => void machine().softwareSpiWrite(byte);
      send = (byte: number, chipSelect?: number): number => machine().spiSend(byte, chipSelect ?? null, true);
    },
    I2C: class {
      setup = ({ scl, sda }: Record<string, number>): void => machine().i2cSetup(scl, sda);
      writeTo = (address: number, bytes: number[]): void => machine().i2cWrite(address, bytes);
      readFrom = (address: number, count: number): number[] => machine().i2cRead(address, count);
    },
    shiftOut: (pins: number[], { clk, clkPol }: { clk: number; clkPol: boolean }, values: Uint8Array): void =>
      machine().shiftOut(pins, clk, clkPol, values),
    analogRead: (pin: number): number => machine().analogRead(pin),
    setTime: (seconds: number): void => machine().setTime(seconds),
    getTime: (): number => machine().getTime(),
    setTimeout,
    setInterval(callback: (...values: unknown[]) => void, milliseconds: number, ...values: unknown[]): number {
      const id = ++lastId;
      callbacks.set(id, () => {
        machine().startTimer(id, milliseconds);
        callback(...values);
      });
      machine().startTimer(id, milliseconds);
      return id;
    },
    setWatch(callback: Callback, pin: number): number {
      callbacks.set(++lastId, callback);
      machine().startWatch(lastId, pin);
      return lastId;
    },
    clearTimeout(id: number | undefined): void {
      if (id === undefined) throw new Error("clearTimeout(undefined) is not allowed");
      cancel(id);
    },
    clearWatch(id: number): void {
      if (!callbacks.has(id)) throw new Error(`Unknown Watch ${id}`);
      cancel(id);
    },
  };
}
