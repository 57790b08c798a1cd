import type { BluetoothStack } from "./bluetooth.js";

/** How the firmware hears of what the other device does. */
export interface Central {
  connect(): Promise<void>;
  write(bytes: Uint8Array): Promise<void>;
  disconnect(): Promise<void>;
}

/** A simulated label as another Bluetooth device meets it. Calls on one label must not overlap. */
export class Radio {
  constructor(
    private readonly stack: () => BluetoothStack,
    private readonly central: Central,
  ) {}

  /** Its manufacturer data, with the company id first. */
  get advert(): Buffer | undefined {
    return this.stack().manufacturerData;
  }

  get isConnected(): boolean {
    return this.stack().isConnected;
  }

  /** In small letters and without dashes. */
  get uuids(): { service: string; characteristic: string } | undefined {
    const { service } = this.stack();
    const plain = (uuid: string): string => uuid.replaceAll("-", "").toLowerCase();
    return service && { service: plain(service.service), characteristic: plain(service.characteristic) };
  }

  async connect(): Promise<void> {
    const stack = this.stack();
    if (!stack.isAdvertising || stack.isConnected) throw new Error("the label does not advertise");
    stack.isConnected = true;
    await this.central.connect();
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (!this.connected("writable").store(bytes)) throw new Error("the value is too long");
    await this.central.write(bytes);
  }

  read(): Buffer {
    return this.connected("readable").value;
  }

  disconnect(): Promise<void> {
    return this.central.disconnect();
  }

  private connected(right: "readable" | "writable"): BluetoothStack {
    const stack = this.stack();
    if (!stack.isConnected) throw new Error("the label is not connected");
    if (!stack.service?.[right]) throw new Error(`the label has no ${right} characteristic`);
    return stack;
  }
}
