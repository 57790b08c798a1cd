import type { Saved } from "../../../firmware/state/page.js";
import { chunksOf, POLL, tagFrame } from "../../link/frame.js";
import { LabelKey, SHOP_KEY_BYTES } from "../../link/keys.js";
import { withKey } from "../../link/label-state.js";
import { linkOf, type Board } from "../../target/boards.js";
import type { SimulatedLabel } from "../simulated-label.js";

const BLUETOOTH_CHUNK_BYTES = 20;
const WIRE_CHUNK_BYTES = 200;
/** A write and its acknowledgement take two connection intervals. */
const WRITE_MS = 60;

/** Stands for a shop in a simulation: it signs frames for one label, and delivers them without loss. */
export class Sender {
  readonly key: LabelKey;
  /** Of the last frame. */
  counter = 0;

  /** The key is no secret, so that a simulation gives the same bytes each time. */
  constructor(
    private readonly board: Board,
    id: string = "51e1f14c",
  ) {
    this.key = new LabelKey(Buffer.alloc(SHOP_KEY_BYTES, "simulated"), id, board.sha256);
  }

  /** What the label must be booted with. */
  get state(): Saved {
    return withKey({}, this.key, 0);
  }

  frameOf(body: Buffer): Buffer {
    return tagFrame(this.key, ++this.counter, body);
  }

  /** Over Bluetooth where the board has it, and otherwise by wire. */
  async deliver(label: SimulatedLabel, frame: Buffer): Promise<void> {
    if (linkOf(this.board) !== "bluetooth") {
      for (const chunk of chunksOf(frame, WIRE_CHUNK_BYTES))
        await label.type(`label.receive(atob("${chunk.toString("base64")}"))`);
      return;
    }
    label.meter?.countConnection();
    await label.radio.connect();
    // A shop first asks how the label stands.
    for (const chunk of [POLL, ...chunksOf(frame, BLUETOOTH_CHUNK_BYTES)]) {
      // Only the emulated chip is woken by the radio meanwhile.
      if (label.chip) await label.wait(WRITE_MS);
      await label.radio.write(chunk);
    }
    await label.radio.disconnect();
  }

  send(label: SimulatedLabel, body: Buffer): Promise<void> {
    return this.deliver(label, this.frameOf(body));
  }
}
