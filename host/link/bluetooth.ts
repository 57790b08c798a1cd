import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { ANSWER_BYTES, UUID } from "../../firmware/link/format.js";
import { messageOf, ShelfinkError } from "../errors.js";
import type { Channel } from "./channel.js";
import { within } from "./deadline.js";
import { POLL } from "./frame.js";
import { loadNoble, startNoble, stopNoble, type Characteristic, type Noble, type Peripheral } from "./noble.js";
import { reportInAdvert } from "./report.js";

const ADVERT_MS = 8000;
/** A connection can only begin at an advert. */
const ADVERTS_TO_CONNECT = 2.5;
const CHUNK_BYTES = 20;
const CALL_MS = 5000;
const MOST_READS = 15;
const READS_FOR_EACH_POLL = 3;
const READ_PAUSE_MS = 15;

/** The library waits for ever where a device says nothing, and some of its failures are plain strings. */
async function call<Result>(what: string, work: Promise<Result>, milliseconds: number = CALL_MS): Promise<Result> {
  try {
    return await within(milliseconds, "no answer", work);
  } catch (error) {
    throw new ShelfinkError(`${what} failed: ${messageOf(error)}`);
  }
}

/** Ends a connection, or the attempt at one. */
export async function hangUp(peripheral: Peripheral): Promise<void> {
  if (peripheral.state === "connecting") peripheral.cancelConnect();
  // A label drops an idle connection by itself.
  if (peripheral.state === "connected") await call("disconnecting", peripheral.disconnectAsync()).catch(() => {});
}

function channelOf(peripheral: Peripheral, characteristic: Characteristic): Channel {
  const requireConnection = (): void => {
    if (peripheral.state !== "connected") throw new ShelfinkError("the connection was lost");
  };
  const write = async (chunk: Buffer): Promise<void> => {
    requireConnection();
    await call("a write", characteristic.writeAsync(chunk, false));
  };
  const ask = async (): Promise<Buffer> => {
    for (let reads = 0; reads < MOST_READS; reads++) {
      if (reads % READS_FOR_EACH_POLL === 0) await write(POLL);
      else await sleep(reads * READ_PAUSE_MS);
      requireConnection();
      const value = await call("a read", characteristic.readAsync());
      if (value.length === ANSWER_BYTES) return value;
    }
    throw new ShelfinkError("it gave no answer");
  };
  return { chunkBytes: CHUNK_BYTES, write, ask, close: () => hangUp(peripheral) };
}

export interface RadioOptions {
  /** By default the computer's own adapter. */
  noble?: Noble;
  /** How often labels advertise. */
  advertMs?: number;
  warn?: (message: string) => void;
}

/** A Bluetooth adapter that hears labels' adverts and connects to them. */
export class Radio {
  /** An adapter either scans or makes one connection. */
  private readonly inTurn = pLimit(1);
  private isClosed = false;

  private constructor(
    private readonly noble: Noble,
    readonly advertMs: number,
    private readonly warn: RadioOptions["warn"],
  ) {}

  static async open({ noble, advertMs = ADVERT_MS, warn }: RadioOptions = {}): Promise<Radio> {
    noble ??= await loadNoble();
    await startNoble(noble);
    return new Radio(noble, advertMs, warn);
  }

  /** Gives every advert that holds a report, repeats included. Any device can claim any label's id. */
  async listen(onAdvert: (device: Peripheral, report: Buffer) => void): Promise<void> {
    this.noble.on("discover", (device: Peripheral) => {
      const data = device.advertisement.manufacturerData;
      const report = data && reportInAdvert(data);
      if (report && !this.isClosed) onAdvert(device, Buffer.from(report));
    });
    this.noble.on("stateChange", (state: string) => {
      if (this.isClosed) return;
      this.warn?.(state === "poweredOn" ? "Bluetooth is back" : `Bluetooth has stopped (${state})`);
      this.keepScanning();
    });
    // Another program can stop the scan too.
    this.noble.on("scanStop", () => this.inTurn.activeCount === 0 && this.keepScanning());
    await this.inTurn(() => this.scan());
  }

  async connect(device: Peripheral): Promise<Channel> {
    try {
      await this.inTurn(async () => {
        if (this.isClosed) throw new ShelfinkError("the radio is closed");
        await call("pausing the scan", this.noble.stopScanningAsync());
        await call("connecting", device.connectAsync(), ADVERTS_TO_CONNECT * this.advertMs).finally(() => {
          if (device.state === "connecting") device.cancelConnect();
        });
      }).finally(() => this.keepScanning());
      const found = await call(
        "finding its service",
        device.discoverSomeServicesAndCharacteristicsAsync([UUID], [UUID]),
      );
      if (found.characteristics.length === 0) throw new ShelfinkError("it has no characteristic for frames");
      return channelOf(device, found.characteristics[0]);
    } catch (error) {
      await hangUp(device);
      throw error;
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    stopNoble(this.noble);
  }

  private async scan(): Promise<void> {
    // An advert has no room for the service's UUID, so the adapter cannot filter by it.
    if (!this.isClosed && this.noble.state === "poweredOn")
      await call("scanning", this.noble.startScanningAsync([], true));
  }

  private keepScanning(): void {
    this.inTurn(() => this.scan()).catch((error) => {
      if (this.isClosed) return;
      this.warn?.(messageOf(error));
      setTimeout(() => this.keepScanning(), this.advertMs).unref();
    });
  }
}
