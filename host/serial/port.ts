import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { messageOf, quote, ShelfinkError, UsageError } from "../errors.js";

const CONNECT_MS = 10_000;
const RESET_PULSE_MS = 100;

/** A serial device or a TCP connection that leads to a board's console. */
export interface Port {
  stream: Duplex;
  /** Only a serial device has these. */
  wire?: { setBaud(baud: number): Promise<void>; resetEsp32(): Promise<void> };
  close(): Promise<void>;
}

interface Device {
  path: string;
  vendorId?: string;
}

async function listDevices(): Promise<Device[]> {
  try {
    return await (await import("serialport")).SerialPort.list();
  } catch (error) {
    throw new UsageError(`cannot list the serial ports (${messageOf(error)}): give one with --port`);
  }
}

/** The only USB serial device. A computer's built-in ports are listed whether or not anything is there. */
export async function findPort(list: () => Promise<Device[]> = listDevices): Promise<string> {
  const paths = (await list()).filter(({ vendorId }) => vendorId).map(({ path }) => path);
  if (paths.length === 1) return paths[0];
  throw new UsageError(
    paths.length === 0
      ? "found no USB serial port: plug the board in, or give --port with a device or tcp://host:port"
      : `found several serial ports: choose one of ${paths.join(", ")} with --port`,
  );
}

function openSocket(name: string): Promise<Port> {
  const [, host, digits] = /^tcp:\/\/(\[[\da-f:]+\]|[\w.-]+):(\d{1,5})\/?$/i.exec(name) ?? [];
  if (!(Number(digits) > 0 && Number(digits) < 65536))
    throw new UsageError(`--port ${quote(name)} is not like tcp://127.0.0.1:2323`);
  const stream = connect({ host: host.replace(/^\[|\]$/g, ""), port: Number(digits), noDelay: true });
  const closed = new Promise((resolve) => stream.once("close", resolve));
  stream.setTimeout(CONNECT_MS, () => stream.destroy(new Error("it does not answer")));
  const close = async (): Promise<void> => {
    stream.destroySoon();
    await closed;
  };
  return new Promise((resolve, reject) => {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      const cause = error.code === "ECONNREFUSED" ? "nothing listens there" : messageOf(error);
      reject(new ShelfinkError(`cannot connect to ${name}: ${cause}`));
    });
    stream.once("connect", () => resolve({ stream: stream.setTimeout(0), close }));
  });
}

function adviceFor(message: string): string {
  if (/permission|denied/i.test(message)) return "; on Linux, join the group that owns it, which is often dialout";
  return /lock|busy/i.test(message) ? "; close the program that has it open" : "";
}

async function openDevice(path: string, baudRate: number): Promise<Port> {
  const { SerialPort } = await import("serialport");
  const stream = new SerialPort({ path, baudRate, autoOpen: false });
  await promisify(stream.open.bind(stream))().catch((error) => {
    const cause = messageOf(error).replace(/^Error:? |, cannot open .*/g, "");
    throw new ShelfinkError(`cannot open ${path}: ${cause}${adviceFor(cause)}`);
  });
  // A pseudo-terminal has no such lines, and a board that they do not reach simply stays silent.
  const setLines = (dtr: boolean, rts: boolean): Promise<unknown> =>
    new Promise((done) => stream.set({ dtr, rts }, done));
  return {
    stream,
    wire: {
      setBaud: (baud) => new Promise((done) => stream.update({ baudRate: baud }, () => done())),
      // On the usual circuit, RTS without DTR holds the chip's EN low.
      async resetEsp32(): Promise<void> {
        await setLines(false, true);
        await delay(RESET_PULSE_MS);
        await setLines(false, false);
      },
    },
    async close(): Promise<void> {
      // A driver that drops DTR before RTS would reset an ESP32, and wipe the clock that was just set.
      await setLines(true, false);
      await new Promise((done) => stream.close(done));
    },
  };
}

/** `name` is a device's path, or tcp://host:port. */
export async function openPort(name: string, baud: number): Promise<Port> {
  if (!name.trim()) throw new UsageError("--port is empty: give a device or tcp://host:port");
  return /^\w+:\/\//.test(name) ? openSocket(name) : openDevice(name, baud);
}
