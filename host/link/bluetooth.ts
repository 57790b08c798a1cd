import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { ANSWER_BYTES, UUID } from "../../firmware/link/format.js";
import { messageOf, ShelfinkError } from "../errors.js";
import type { Channel } from "./channel.js";
import { within } from "./deadline.js";
import { POLL } from "./frame.js";
import { startNoble, startOwnAdapter, stopNoble, type Characteristic, type Noble, type Peripheral } from "./noble.js";
import { reportInAdvert } from "./report.js";

const ADVERT_MS = 8000;
/** A connection can only begin at an advert. */
const ADVERTS_TO_CONNECT = 2.5;
/** With nothing at all heard for this long, the scan is taken to have stopped. */
const ADVERTS_OF_SILENCE = 1.5;
/** What Windows says when it has given up waiting for an advert. */
const UNREACHABLE = /unreachable/i;
const RETRY_PAUSE_MS = 50;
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

/** Windows reports a connection at once, and makes it only for this. So it has what is left of the time to connect. */
async function findCharacteristic(peripheral: Peripheral, connectedBy: number): Promise<Characteristic> {
  for (; ; await sleep(RETRY_PAUSE_MS)) {
    try {
      const { characteristics } = await call(
        "finding its service",
        peripheral.discoverSomeServicesAndCharacteristicsAsync([UUID], [UUID]),
        CALL_MS + Math.max(0, connectedBy - performance.now()),
      );
      if (characteristics.length > 0) return characteristics[0];
      throw new ShelfinkError("it has no characteristic for frames");
    } catch (error) {
      const mayYetConnect = peripheral.state === "connected" && performance.now() < connectedBy;
      if (!mayYetConnect || !UNREACHABLE.test(messageOf(error))) throw error;
    }
  }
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
  /** As a scan starts, BlueZ gives the last advert of each device that it remembers, however old. */
  private isScanning = false;
  private silence?: NodeJS.Timeout;

  private constructor(
    private readonly noble: Noble,
    readonly advertMs: number,
    private readonly warn: RadioOptions["warn"],
  ) {}

  static async open({ noble, advertMs = ADVERT_MS, warn }: RadioOptions = {}): Promise<Radio> {
    return new Radio(await (noble ? startNoble(noble) : startOwnAdapter(warn)), advertMs, warn);
  }

  /** Gives every advert that holds a report, repeats included. Any device can claim any label's id. */
  async listen(onAdvert: (device: Peripheral, report: Buffer) => void): Promise<void> {
    this.noble.on("discover", (device: Peripheral) => {
      if (!this.isScanning) return;
      this.silence?.refresh();
      const data = device.advertisement.manufacturerData;
      const report = data && reportInAdvert(data);
      if (report && !this.isClosed) onAdvert(device, Buffer.from(report));
    });
    this.noble.on("stateChange", (state: string) => {
      if (this.isClosed) return;
      this.warn?.(state === "poweredOn" ? "Bluetooth is back" : `Bluetooth has stopped (${state})`);
      this.keepScanning();
    });
    this.noble.on("warning", (message: string) => this.isClosed || this.warn?.(`Bluetooth: ${message}`));
    await this.inTurn(() => this.scan());
  }

  async connect(device: Peripheral): Promise<Channel> {
    const connectMs = ADVERTS_TO_CONNECT * this.advertMs;
    try {
      const connectedBy = await this.inTurn(async () => {
        if (this.isClosed) throw new ShelfinkError("the radio is closed");
        await this.pauseScan();
        const askedAt = performance.now();
        await call("connecting", device.connectAsync(), connectMs).finally(() => {
          if (device.state === "connecting") device.cancelConnect();
        });
        return askedAt + connectMs;
      }).finally(() => this.keepScanning());
      return channelOf(device, await findCharacteristic(device, connectedBy));
    } catch (error) {
      await hangUp(device);
      throw error;
    }
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearTimeout(this.silence);
    stopNoble(this.noble);
  }

  private async pauseScan(): Promise<void> {
    clearTimeout(this.silence);
    this.silence = undefined;
    this.isScanning = false;
    await call("pausing the scan", this.noble.stopScanningAsync());
  }

  /**
   * Another program can end the scan, and the library does not always say so. It does say so whenever one starts a
   * scan, so two that answered that would restart each other's without end. Only silence counts.
   */
  private async scan(): Promise<void> {
    if (this.isClosed || this.noble.state !== "poweredOn") return;
    // The library starts no scan while it believes that one runs.
    if (this.isScanning) await this.pauseScan();
    if (this.isClosed) return;
    // An advert has no room for the service's UUID, so the adapter cannot filter by it.
    await call("scanning", this.noble.startScanningAsync([], true));
    this.isScanning = true;
    this.silence = setTimeout(() => this.keepScanning(), ADVERTS_OF_SILENCE * this.advertMs).unref();
  }

  private keepScanning(): void {
    this.inTurn(() => this.scan()).catch((error) => {
      if (this.isClosed) return;
      this.warn?.(messageOf(error));
      setTimeout(() => this.keepScanning(), this.advertMs).unref();
    });
  }
}
