import { spawn, type ChildProcess } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { BENCH_FILE } from "../../build/bench-chunk.js";
import type { Image } from "../../build/image.js";
import { pretokenise } from "../../build/pretokenise.js";
import { messageOf, ShelfinkError } from "../../errors.js";
import { ownPath } from "../../files.js";
import type { Machine } from "../machine.js";
import { toNrf52832Blocks } from "./blocks.js";
import { HANG_MS, type Engine, type Terminal } from "./engine.js";
import { flashInterpreter, requireInterpreter } from "./interpreter.js";
import { HarnessPipes, type HarnessMessage } from "./pipes.js";

/** Espruino runs `.boot0` just before `.bootcde`. The harness reports its own size, so that it can be left out. */
function harnessBytes(): Buffer {
  const source = readFileSync(ownPath("host", "simulator", "harness", "harness.ts"), "utf8");
  const script = ts.transpile(source, { target: ts.ScriptTarget.ES2020, removeComments: true, alwaysStrict: false });
  return pretokenise(`global.$usage = process.memory().usage; ${script} $booting($usage); delete global.$usage;`);
}

class EspruinoEngine implements Engine {
  private readonly pipes: HarnessPipes;
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private waiter: { resolve(): void; reject(error: Error): void } | undefined;
  private failure: Error | undefined;
  private lastOutput = "";
  private harnessBlocks = 0;
  private blockBytes = 0;
  private peak = 0;

  constructor(
    interpreter: string,
    private readonly folder: string,
    private readonly machine: Machine,
    private readonly terminal: Terminal,
  ) {
    this.pipes = new HarnessPipes(folder, (message) => {
      try {
        this.handle(message);
      } catch (error) {
        this.fail(messageOf(error));
      }
    });
    // With `-e` the interpreter boots from Storage and opens no network port.
    this.child = spawn(interpreter, ["-e", ""], { cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
    this.child.stdout!.on("data", (chunk: Buffer) => (this.lastOutput = (this.lastOutput + chunk).slice(-200)));
    this.exited = new Promise((resolve) => this.child.on("close", () => resolve()));
    this.child.on("error", (error) => this.fail(`the interpreter did not start: ${error.message}`));
    void this.exited.then(() =>
      this.fail(`the interpreter stopped, after printing ${JSON.stringify(this.lastOutput)}`),
    );
  }

  untilIdle(): Promise<void> {
    const hang = setTimeout(() => this.fail(`the interpreter hung for ${HANG_MS / 1000} s`), HANG_MS);
    return new Promise<void>((resolve, reject) => {
      this.waiter = { resolve, reject };
      if (this.failure) reject(this.failure);
    }).finally(() => clearTimeout(hang));
  }

  evaluate(line: string): Promise<void> {
    this.pipes.send(">");
    this.pipes.send(line);
    return this.untilIdle();
  }

  fire(id: number): Promise<void> {
    this.pipes.send("#");
    this.pipes.send(String(id));
    return this.untilIdle();
  }

  peakBlocks(): number {
    return this.peak;
  }

  async close(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.exited;
    this.pipes.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private fail(message: string): void {
    this.failure ??= new ShelfinkError(message);
    this.waiter?.reject(this.failure);
  }

  private handle({ call, values, bytes }: HarnessMessage): void {
    const [first, second, third] = values as number[];
    const callMachine = (): unknown =>
      Reflect.apply(this.machine[call as keyof Machine], this.machine, [...values, bytes]);
    switch (call) {
      case "print":
      case "uncaught":
        return this.terminal[call](bytes.toString("latin1"));
      case "spiByte":
        return this.machine.spiWrite(Uint8Array.of(first));
      case "digitalRead":
      case "getTime":
      case "getTemperature":
      case "i2cRead":
        return this.pipes.send(JSON.stringify(callMachine()));
      case "booting":
        [this.harnessBlocks, this.blockBytes] = [first, second];
        return;
      case "idle":
        this.peak = Math.max(this.peak, toNrf52832Blocks(first - this.harnessBlocks, this.blockBytes, second));
        if (/(^| )MEMORY( |$)/.test(String(third))) this.terminal.uncaught("out of memory");
        return this.waiter?.resolve();
      default:
        if (!(call in this.machine)) throw new Error(`the harness sent an unknown call, ${call}`);
        callMachine();
    }
  }
}

/** Boots the exact flashed bytes from Storage on the Linux build of Espruino. */
export async function bootEspruino(image: Image, machine: Machine, terminal: Terminal): Promise<Engine> {
  const interpreter = requireInterpreter();
  const folder = mkdtempSync(join(tmpdir(), "shelfink-"));
  let engine: EspruinoEngine | undefined;
  try {
    const bench = image.bench && { [BENCH_FILE]: image.bench.bytes };
    flashInterpreter(interpreter, folder, { ".boot0": harnessBytes(), ".bootcde": image.bytes, ...bench });
    engine = new EspruinoEngine(interpreter, folder, machine, terminal);
    await engine.untilIdle();
    return engine;
  } catch (error) {
    await engine?.close();
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}
