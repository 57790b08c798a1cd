/** An open connection to one label, over which a frame goes in chunks. A call that fails throws a `ShelfinkError`. */
export interface Channel {
  /** The most that one chunk may hold, with its header. */
  chunkBytes: number;
  write(chunk: Buffer): Promise<void>;
  /** Sends `POLL`, and gives the label's answer of 26 bytes. */
  ask(): Promise<Buffer>;
  close(): Promise<void>;
}
