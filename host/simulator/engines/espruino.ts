import { spawn, type ChildProcess } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf, ShelfinkError } from "../../errors.js";
import { Halted } from "../mcu/chip.js";
import type { Hardware } from "../board/hardware.js";
import type { Machine } from "../mcu/machine.js";
import { toNrf52832Blocks } from "./blocks.js";
import { HANG_MS, type Boot, type Engine, type Terminal } from "./engine.js";
import { harnessBytes } from "./harness-bytes.js";
import { requireInterpreter } from "./interpreter.js";
import { LinuxFlash } from "./linux-flash.js";
import { HarnessPipes, type HarnessMessage } from "./pipes.js";

export class EspruinoEngine implements Engine {
  private readonly pipes: HarnessPipes;
  protected readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private waiter: { resolve(): void; reject(error: Error): void } | undefined;
  private failure: Error | undefined;
  private lastOutput = "";
  private harnessBlocks = 0;
  private blockBytes = 0;
  private peak = 0;
  private writesCompared = 0;

  constructor(
    interpreter: string,
    private readonly folder: string,
    protected readonly flash: LinuxFlash,
    protected readonly hardware: Hardware,
    protected readonly machine: Machine,
    private readonly terminal: Terminal,
  ) {
    this.pipes = new HarnessPipes(folder, (message) => {
      try {
        // The interpreter runs on for a little, but no longer has any effect.
        if (!machine.halt) this.handle(message);
      } catch (error) {
        if (error instanceof Halted) this.waiter?.resolve();
        else this.fail(messageOf(error));
      }
    });
    // With `-e` the interpreter boots from Storage and opens no network port.
    this.child = spawn(interpreter, ["-e", ""], { cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
    this.child.stdout!.on("data", (chunk: Buffer) => (this.lastOutput = (this.lastOutput + chunk).slice(-200)));
    this.exited = new Promise((resolve) => this.child.on("close", () => resolve()));
    this.child.on("error", (error) => this.fail(`the interpreter did not start: ${error.message}`));
    void this.exited.then(() =>
      this.fail(
        this.blockBytes
          ? `the interpreter stopped, after printing ${JSON.stringify(this.lastOutput)}`
          : `${interpreter} did not boot the image: it must be the Linux build of Espruino`,
      ),
    );
  }

  /** `addition` is code that follows the harness. */
  static async boot<Made extends EspruinoEngine>(
    { hardware, machine, terminal }: Boot,
    addition: string,
    make: (...parts: ConstructorParameters<typeof EspruinoEngine>) => Made,
  ): Promise<Made> {
    const interpreter = requireInterpreter();
    const folder = mkdtempSync(join(tmpdir(), "shelfink-"));
    let engine: Made | undefined;
    try {
      const flash = new LinuxFlash(folder, hardware.storage);
      flash.write(await harnessBytes(flash.shift, addition));
      engine = make(interpreter, folder, flash, hardware, machine, terminal);
      await engine.untilIdle();
      return engine;
    } catch (error) {
      await engine?.close();
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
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
    await this.stop();
    this.pipes.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  protected stop(): Promise<void> {
    this.child.kill("SIGKILL");
    return this.exited;
  }

  private fail(message: string): void {
    this.failure ??= new ShelfinkError(message);
    this.waiter?.reject(this.failure);
  }

  /** Espruino's own Storage and Flash make each change too, and so check the model. */
  protected compareFlash(): void {
    const { storage, recorder } = this.hardware;
    if (storage.writes === this.writesCompared) return;
    this.writesCompared = storage.writes;
    if (!this.flash.matchesModel()) recorder.violation("the interpreter's flash differs from the model's");
  }

  protected handle({ call, values, bytes }: HarnessMessage): void {
    const [first, second, third] = values as number[];
    const callMachine = (): unknown => Reflect.apply(Reflect.get(this.machine, call), this.machine, [...values, bytes]);
    switch (call) {
      case "print":
      case "uncaught":
        return this.terminal[call](bytes.toString("latin1"));
      case "spiByte":
        return this.machine.spiWrite(Uint8Array.of(first));
      case "digitalRead":
      case "peek32":
      case "getTime":
      case "getTemperature":
      case "spiSend":
      case "i2cRead":
      case "analogRead":
      case "getAnalogVRef":
      case "getWakeupCause":
      case "joinWifi":
      case "openSocket":
      case "mappedAddress":
        return this.pipes.send(JSON.stringify(callMachine()));
      case "booting":
        [this.harnessBlocks, this.blockBytes] = [first, second];
        return;
      case "idle":
        this.peak = Math.max(this.peak, toNrf52832Blocks(first - this.harnessBlocks, this.blockBytes, second));
        if (/(^| )MEMORY( |$)/.test(String(third))) this.terminal.uncaught("out of memory");
        this.compareFlash();
        return this.waiter?.resolve();
      default:
        if (!(call in this.machine)) throw new Error(`the harness sent an unknown call, ${call}`);
        callMachine();
    }
  }
}

/** Boots the exact flashed bytes from Storage on the Linux build of Espruino. */
export function bootEspruino(boot: Boot): Promise<Engine> {
  return EspruinoEngine.boot(boot, "", (...parts) => new EspruinoEngine(...parts));
}
