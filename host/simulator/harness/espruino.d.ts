// What the harness uses of the Linux build.

type Callback = () => void;
type Listener = (value: unknown) => void;
interface Pipe {
  read(length: number): string;
  write(data: string | Uint8Array): void;
}

declare const global: Record<string, unknown>;
declare const SPI1: Record<string, unknown>;
declare const E: Record<string, unknown> & { openFile(path: string, mode: string): Pipe; getErrorFlags(): string[] };
/** From an address in the board's flash to the same byte in the interpreter's. */
declare const $flashShift: number;
declare function require(name: string): Record<string, (a?: unknown, b?: unknown, c?: unknown, d?: unknown) => unknown>;
type Methods = Record<string, () => unknown>;
declare const Graphics: {
  prototype: Methods;
  createArrayBuffer(width: number, height: number, bitsPerPixel: number): Methods;
};
declare const Serial1: Record<string, unknown>;
interface MemoryUse {
  usage: number;
  total: number;
  blocksize: number;
}
declare const process: {
  env: object;
  memory(): MemoryUse;
  on(event: "uncaughtException", listener: (error?: Error) => void): void;
};
declare function setTimeout(callback: Callback, milliseconds: number): void;
declare function eval(code: string): unknown;
