import { once } from "node:events";
import { createServer, type AddressInfo, type Server, type Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";
import { messageOf, ShelfinkError } from "../../errors.js";

export const LOOPBACK = "127.0.0.1";
/** Any web page can make a browser send these here, and the interpreter would run their lines. */
const WEB_REQUEST = /^[A-Z]{3,7} [/*]/;
const TLS_HANDSHAKE = 0x16;
const CTRL_C = 3;
/** Fits the interpreter's input buffer. */
const MOST_BYTES_AT_ONCE = 400;
/** For the end of one connection to be heard of, where the next follows at once. */
const HANDOVER_MS = 500;
const MOST_WAITING_BYTES = 64 * 1024;

/** A TCP port on loopback that stands for a serial line, and so serves one program at a time. */
export class ConsoleServer {
  /** Told of input and of a new connection. */
  onActivity: (isNew: boolean) => void = () => {};
  private client: Socket | undefined;
  private input: Buffer = Buffer.alloc(0);
  private readonly server: Server = createServer({ noDelay: true }, (socket) => this.accept(socket));

  static async open(port: number): Promise<ConsoleServer> {
    const opened = new ConsoleServer();
    await once(opened.server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
      const cause = error.code === "EADDRINUSE" ? "it is in use; --listen 0 finds a free one" : messageOf(error);
      throw new ShelfinkError(`cannot listen on port ${port}: ${cause}`);
    });
    return opened;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  get hasInput(): boolean {
    return this.input.length > 0;
  }

  /** The next piece of input. Only its first byte can be Ctrl-C, whose meaning depends on all that came before. */
  take(): Buffer {
    const next = this.input.indexOf(CTRL_C, 1);
    const piece = this.input.subarray(0, Math.min(MOST_BYTES_AT_ONCE, next < 0 ? Infinity : next));
    this.input = this.input.subarray(piece.length);
    if (this.input.length < MOST_WAITING_BYTES) this.client?.resume();
    return piece;
  }

  /** As on a serial line, output that no one reads is lost. */
  send(bytes: Buffer): void {
    if (this.client?.writable && this.client.writableLength < MOST_WAITING_BYTES) this.client.write(bytes);
  }

  close(): void {
    this.client?.destroy();
    this.server.close();
  }

  private async accept(socket: Socket): Promise<void> {
    socket.on("error", () => {});
    if (this.client?.readable) await delay(HANDOVER_MS);
    if (this.client?.readable || !this.server.listening) return void socket.destroy();
    this.client = socket;
    let isFirst = true;
    socket.on("data", (bytes: Buffer) => {
      if (isFirst && (bytes[0] === TLS_HANDSHAKE || WEB_REQUEST.test(bytes.toString("latin1"))))
        return socket.destroy();
      isFirst = false;
      this.input = Buffer.concat([this.input, bytes]);
      if (this.input.length >= MOST_WAITING_BYTES) socket.pause();
      this.onActivity(false);
    });
    this.onActivity(true);
  }
}
