import { execFileSync } from "node:child_process";
import { constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { join } from "node:path";

export interface HarnessMessage {
  call: string;
  values: unknown[];
  bytes: Buffer;
}

function openPipe(path: string, readable: boolean): Socket {
  execFileSync("mkfifo", [path]);
  // Opened both ways, a named pipe does not wait for its other end.
  return new Socket({ fd: openSync(path, constants.O_RDWR | constants.O_NONBLOCK), readable, writable: !readable });
}

/** The simulator's end of the two named pipes. `harness.ts` describes what goes over them. */
export class HarnessPipes {
  private readonly incoming: Socket;
  private readonly outgoing: Socket;
  private unread: Buffer = Buffer.alloc(0);

  constructor(folder: string, onMessage: (message: HarnessMessage) => void) {
    this.incoming = openPipe(join(folder, "to-host"), true);
    this.outgoing = openPipe(join(folder, "from-host"), false);
    this.incoming.on("data", (chunk: Buffer) => {
      this.unread = Buffer.concat([this.unread, chunk]);
      for (let message = this.take(); message; message = this.take()) onMessage(message);
    });
  }

  send(text: string): void {
    this.outgoing.write(String(text.length).padStart(6, "0") + text, "latin1");
  }

  close(): void {
    this.incoming.destroy();
    this.outgoing.destroy();
  }

  private take(): HarnessMessage | undefined {
    const start = this.unread.indexOf("\n") + 1;
    if (start === 0) return undefined;
    const [call, length, ...values] = JSON.parse(this.unread.toString("latin1", 0, start));
    if (this.unread.length < start + length) return undefined;
    const bytes = this.unread.subarray(start, start + length);
    this.unread = this.unread.subarray(start + length);
    return { call, values, bytes };
  }
}
