import { createContext, runInContext } from "node:vm";
import { BENCH_FILE } from "../../build/bench-chunk.js";
import type { Image } from "../../build/image.js";
import { messageOf } from "../../errors.js";
import { graphics } from "../../natives/canvas.js";
import { utilities } from "../../natives/strings.js";
import type { Machine } from "../machine.js";
import { HANG_MS, type Engine, type Terminal } from "./engine.js";

type Callback = () => void;

function espruinoGlobals(machine: Machine, terminal: Terminal, callbacks: Map<number, Callback>): object {
  let lastId = 0;
  const cancel = (id: number): void => {
    callbacks.delete(id);
    machine.cancel(id);
  };
  return {
    E: { ...utilities, getTemperature: (): number => machine.getTemperature() },
    Graphics: graphics,
    atob,
    print: (text: unknown): void => terminal.print(String(text)),
    pinMode: (pin: number, mode: string): void => machine.pinMode(pin, mode),
    digitalWrite: (pin: number, value: number): void => machine.digitalWrite(pin, value),
    digitalRead: (pin: number): number => machine.digitalRead(pin),
    SPI1: {
      setup: ({ sck, mosi, baud, mode }: Record<string, number>): void => machine.spiSetup(sck, mosi, baud, mode),
      write: (bytes: number | Uint8Array): void =>
        machine.spiWrite(Uint8Array.from(typeof bytes === "number" ? [bytes] : bytes)),
    },
    SPI: class {
      setup = ({ sck, mosi, mode }: Record<string, number>): void => machine.softwareSpiSetup(sck, mosi, mode);
      write = (byte: number): void => machine.softwareSpiWrite(byte);
    },
    I2C: class {
      setup = ({ scl, sda }: Record<string, number>): void => machine.i2cSetup(scl, sda);
      writeTo = (address: number, bytes: number[]): void => machine.i2cWrite(address, bytes);
      readFrom = (address: number, count: number): number[] => machine.i2cRead(address, count);
    },
    shiftOut: (pins: number[], { clk, clkPol }: { clk: number; clkPol: boolean }, values: Uint8Array): void =>
      machine.shiftOut(pins, clk, clkPol, values),
    getTime: (): number => machine.getTime(),
    setTimeout(callback: Callback, milliseconds: number): number {
      const id = ++lastId;
      callbacks.set(id, () => {
        callbacks.delete(id);
        callback();
      });
      machine.startTimer(id, milliseconds);
      return id;
    },
    setWatch(callback: Callback, pin: number): number {
      callbacks.set(++lastId, callback);
      machine.startWatch(lastId, pin);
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

/** Runs the minified bundle on Node, among stand-ins for Espruino's globals. */
export async function bootNode(image: Image, machine: Machine, terminal: Terminal): Promise<Engine> {
  const callbacks = new Map<number, Callback>();
  const context = createContext({ ...espruinoGlobals(machine, terminal, callbacks), $callbacks: callbacks });
  // Storage holds one module at most, and nothing is cached.
  const storedScript = (name: string): string | undefined => (name === BENCH_FILE ? image.bench?.script : undefined);
  context.Modules = { removeCached: (): void => {} };
  context.require = (name: string): unknown =>
    name === "Storage"
      ? { read: storedScript }
      : runInContext(`(exports => { ${storedScript(name)}; return exports; })({})`, context);
  const evaluate = async (code: string): Promise<void> => {
    try {
      runInContext(code, context, { timeout: HANG_MS });
    } catch (error) {
      terminal.uncaught(messageOf(error));
    }
  };
  await evaluate(`this.global = this; ${image.script}`);
  return {
    evaluate,
    fire: (id: number): Promise<void> => evaluate(`$callbacks.get(${id})()`),
    peakBlocks: (): null => null,
    close: async (): Promise<void> => {},
  };
}
