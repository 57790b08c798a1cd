import type { BluetoothStack } from "./bluetooth.js";

/** A simulated label as another Bluetooth device meets it. Calls on one label must not overlap. */
export class Radio {
  constructor(
    private readonly stack: () => BluetoothStack,
    private readonly evaluate: (line: string) => Promise<void>,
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
    await this.evaluate('$radio.connect("00:00:00:00:00:01 random")');
  }

  async write(bytes: Uint8Array): Promise<void> {
    if (!this.connected("writable").store(bytes)) throw new Error("the value is too long");
    await this.evaluate(`$radio.write({data: E.toArrayBuffer(atob("${Buffer.from(bytes).toString("base64")}"))})`);
  }

  read(): Buffer {
    return this.connected("readable").value;
  }

  async disconnect(): Promise<void> {
    this.stack().isConnected = false;
  }

  private connected(right: "readable" | "writable"): BluetoothStack {
    const stack = this.stack();
    if (!stack.isConnected) throw new Error("the label is not connected");
    if (!stack.service?.[right]) throw new Error(`the label has no ${right} characteristic`);
    return stack;
  }
}
