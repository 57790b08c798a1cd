import type { Recorder } from "../board/recorder.js";

/** Espruino's own, until the firmware sets another. */
const USUAL_ADVERT_MS = 375;
const MOST_ADVERT_BYTES = 31;
const MANUFACTURER_DATA = 0xff;

/** One characteristic, as `NRF.setServices` is given it. */
export interface Service {
  service: string;
  characteristic: string;
  readable?: boolean;
  writable?: boolean;
  maxLen?: number;
}

/** Espruino's Bluetooth stack, for one boot. It starts by advertising a UART service that leads to the REPL. */
export class BluetoothStack {
  offersRepl = true;
  isAdvertising = true;
  isConnected = false;
  advertMs = USUAL_ADVERT_MS;
  service: Service | undefined;
  value: Buffer = Buffer.alloc(0);
  private packet: Buffer = Buffer.alloc(0);

  constructor(private readonly recorder: Recorder) {}

  /** As a scanner reports it, with the company id first. A connected label does not advertise. */
  get manufacturerData(): Buffer | undefined {
    const { packet } = this;
    if (!this.isAdvertising || this.isConnected) return;
    for (let at = 0; at < packet.length; at += 1 + packet[at]) {
      if (packet[at + 1] === MANUFACTURER_DATA) return packet.subarray(at + 2, at + 1 + packet[at]);
    }
  }

  setServices(service: Service | null, hasUart: boolean): void {
    const uuids = service ? [service.service, service.characteristic] : [];
    if (!uuids.every((uuid) => /^[0-9a-f]{32}$/i.test(uuid.replaceAll("-", "")))) throw new Error("Invalid UUID");
    this.service = service ?? undefined;
    this.offersRepl = hasUart;
  }

  updateService(service: string, characteristic: string, value: Uint8Array): void {
    if (service !== this.service?.service || characteristic !== this.service.characteristic)
      throw new Error(`Unable to find service with UUID ${characteristic}`);
    if (!this.store(value)) this.recorder.violation("a characteristic was given more than its maxLen");
  }

  setAdvertising(intervalMs: number, packet: Uint8Array): void {
    let end = 0;
    while (end < packet.length) end += 1 + packet[end];
    if (end !== packet.length || end > MOST_ADVERT_BYTES) this.recorder.violation("an advert that is not well formed");
    this.advertMs = intervalMs;
    this.packet = Buffer.from(packet);
  }

  /** A write replaces the value before the firmware hears of it. Returns whether it fits. */
  store(value: Uint8Array): boolean {
    const fits = value.length <= (this.service?.maxLen || 1);
    if (fits) this.value = Buffer.from(value);
    return fits;
  }

  sleep(): void {
    this.isAdvertising = this.isConnected = false;
  }
}
