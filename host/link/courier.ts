import { currentSeconds } from "../catalog/time-zone.js";
import { ShelfinkError } from "../errors.js";
import { hangUp, type Radio } from "./bluetooth.js";
import { CLOCK_SLACK } from "./clocks.js";
import { within } from "./deadline.js";
import { DELIVERY_FAULTS, frameOwed, visit, type Mail } from "./deliver.js";
import { peekFrame } from "./frame.js";
import type { Peripheral } from "./noble.js";
import { peekReport, type LabelReport } from "./report.js";

const MOST_CONNECTIONS = 4;
const MOST_DEVICES = 20_000;
const LONGEST_VISIT_MS = 60_000;
/** These times are in adverts, of 8 s each. */
const FIRST_TAG_PAUSE = 0.25;
const FIRST_CLOCK_PAUSE = 4;
const LONGEST_PAUSE = 450;
const FORGET_AFTER = 2 * LONGEST_PAUSE;
const LONGEST_REFRESH = 8;
const GONE_AFTER = 40;
/** A connection begins at an advert, and scanning stops until then. So it is asked for just before one is due. */
const LEAST_LEAD = 1 / 80;
const MOST_LEAD = 1 / 16;

/** The pause doubles with each try. */
class Backoff {
  private tries = 0;
  private until = 0;

  constructor(private readonly firstPause: number) {}

  isOver(now: number): boolean {
    return now >= this.until;
  }

  noteTry(now: number): void {
    this.until = now + Math.min(this.firstPause * 2 ** this.tries++, LONGEST_PAUSE);
  }

  reset(): void {
    this.tries = this.until = 0;
  }
}

/** Kept by address and not by id, so that a device that poses as a label cannot hold the true one back. */
interface Device {
  peripheral: Peripheral;
  bytes: Buffer;
  report: LabelReport;
  heardAt: number;
  changedAt: number;
  isClockWrong: boolean;
  /** The counter of the tag frame that it was last offered. */
  offered: number;
  tags: Backoff;
  clock: Backoff;
}

export interface CourierMail extends Mail {
  /** Whether this label is one to connect to. */
  serves(id: string): boolean;
  heard(report: Buffer): void;
  trouble(id: string, message: string): void;
  /** It has not been heard for hours. */
  forget?(id: string): void;
}

/** Takes frames to the labels that a radio hears, and connects only to those that need one. It holds no key. */
export class Courier {
  private readonly devices = new Map<string, Device>();
  /** Each with the time of the advert at which it began to wait. */
  private readonly waiting = new Map<Device, number>();
  private readonly visits = new Set<Device>();
  private isConnecting = false;
  private isClosed = false;
  private timer?: NodeJS.Timeout;
  private sweeper?: NodeJS.Timeout;

  constructor(
    private readonly radio: Radio,
    private readonly mail: CourierMail,
  ) {}

  async start(): Promise<void> {
    await this.radio.listen((peripheral, report) => this.onAdvert(peripheral, report));
    this.sweeper = setInterval(() => this.sweep(), GONE_AFTER * this.radio.advertMs);
  }

  /** Also closes the radio. */
  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    clearInterval(this.sweeper);
    await Promise.all([...this.visits].map(({ peripheral }) => hangUp(peripheral)));
    this.radio.close();
  }

  private get now(): number {
    return performance.now() / this.radio.advertMs;
  }

  private onAdvert(peripheral: Peripheral, bytes: Buffer): void {
    const report = peekReport(bytes)!;
    if (this.isClosed || !this.mail.serves(report.id)) return;
    let device = this.devices.get(peripheral.id);
    if (device?.report.id !== report.id) {
      if (device) this.drop(device);
      if (this.devices.size >= MOST_DEVICES) return;
      device = {
        ...{ peripheral, report, bytes: Buffer.alloc(0), heardAt: -Infinity, changedAt: 0, offered: 0 },
        ...{ isClockWrong: false, tags: new Backoff(FIRST_TAG_PAUSE), clock: new Backoff(FIRST_CLOCK_PAUSE) },
      };
      this.devices.set(peripheral.id, device);
    }
    // An advert can be a day old, but one that has changed is newer than the last that was heard.
    this.note(device, bytes, ((this.now - device.heardAt) * this.radio.advertMs) / 1000);
    Object.assign(device, { peripheral, heardAt: this.now });
    this.mail.heard(bytes);
    if (this.waiting.has(device) || !this.errandFor(device)) return;
    this.waiting.set(device, device.heardAt);
    this.lookIn(0);
  }

  private note(device: Device, bytes: Buffer, mostSecondsOld: number): void {
    if (bytes.equals(device.bytes)) return;
    const report = peekReport(bytes)!;
    const ahead = report.clock - currentSeconds();
    const isClockWrong =
      report.needsTime || ahead > CLOCK_SLACK.toTrust || -ahead > mostSecondsOld + CLOCK_SLACK.toTrust;
    // Only a frame that was taken ends the pauses. A new one does not, or a run of forgeries would drain the cell.
    if (report.counter > device.report.counter && report.counter >= device.offered) device.tags.reset();
    if (!isClockWrong) device.clock.reset();
    Object.assign(device, { bytes, report, isClockWrong, changedAt: this.now });
  }

  private errandFor(device: Device): "tags" | "clock" | undefined {
    const { now } = this;
    if (this.visits.has(device) || now - device.heardAt > GONE_AFTER) return;
    if (device.report.isBusy && now - device.changedAt < LONGEST_REFRESH) return;
    if (device.tags.isOver(now) && frameOwed(this.mail, device.report)) return "tags";
    if (device.isClockWrong && device.clock.isOver(now)) return "clock";
  }

  private lookIn(adverts: number): void {
    clearTimeout(this.timer);
    if (!this.isClosed) this.timer = setTimeout(() => this.visitNext(), adverts * this.radio.advertMs);
  }

  private visitNext(): void {
    if (this.isConnecting || this.visits.size >= MOST_CONNECTIONS) return;
    const { now } = this;
    let next: { device: Device; wait: number; rank: number } | undefined;
    for (const [device, since] of this.waiting) {
      const errand = this.errandFor(device);
      const wait = 1 - ((now - since + LEAST_LEAD) % 1);
      // Prices go before clocks.
      const rank = wait + Number(errand === "clock");
      if (!errand) this.waiting.delete(device);
      else if (!next || rank < next.rank) next = { device, wait, rank };
    }
    if (!next) return;
    const { device, wait } = next;
    if (wait > MOST_LEAD) return this.lookIn(wait - MOST_LEAD);
    this.waiting.delete(device);
    void this.visit(device);
  }

  private async visit(device: Device): Promise<void> {
    const { id } = device.report;
    const frame = frameOwed(this.mail, device.report);
    const isForTags = this.errandFor(device) === "tags";
    if (isForTags) device.offered = peekFrame(frame!)!.counter;
    // A visit for the clock must not carry a frame that is waiting out its pause.
    const mail: Mail = {
      frameFor: (asked) => (isForTags && asked === id ? this.mail.frameFor(id) : undefined),
      clockFor: async (report) => (peekReport(report)!.id === id ? this.mail.clockFor(report) : undefined),
    };
    this.visits.add(device);
    this.isConnecting = true;
    try {
      const channel = await this.radio.connect(device.peripheral).finally(() => {
        this.isConnecting = false;
        this.lookIn(0);
      });
      const [delivery, answer] = await within(LONGEST_VISIT_MS, "it took too long", visit(channel, mail)).finally(() =>
        channel.close(),
      );
      if (answer.report.id !== id) throw new ShelfinkError("it answered as another label");
      this.note(device, answer.bytes, 0);
      this.mail.heard(answer.bytes);
      if (DELIVERY_FAULTS[delivery]) throw new ShelfinkError(DELIVERY_FAULTS[delivery]);
    } catch (error) {
      if (!(error instanceof ShelfinkError)) throw error;
      if (!this.isClosed) this.mail.trouble(id, error.message);
    } finally {
      if (isForTags && device.report.counter < device.offered) device.tags.noteTry(this.now);
      if (device.isClockWrong) device.clock.noteTry(this.now);
      this.visits.delete(device);
      this.lookIn(0);
    }
  }

  private drop(device: Device): void {
    this.devices.delete(device.peripheral.id);
    this.waiting.delete(device);
    this.mail.forget?.(device.report.id);
  }

  private sweep(): void {
    for (const device of this.devices.values()) if (this.now - device.heardAt > FORGET_AFTER) this.drop(device);
  }
}
