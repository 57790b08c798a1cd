import type { Board } from "../../target/boards.js";
import { BluetoothStack } from "../radio/bluetooth.js";
import type { Boot } from "../engines/engine.js";
import { EspruinoEngine } from "../engines/espruino.js";
import { harnessScript } from "../engines/harness-bytes.js";
import { HIDDEN_FILES } from "../engines/linux-flash.js";
import type { HarnessMessage } from "../engines/pipes.js";

const RAM_KB = { nrf52832: 64, nrf52840: 256, esp32: 512 };

/** What lasts from one boot of a listening board to the next. */
export interface Host {
  serial: string;
  /** An ESP32 keeps this setting in its flash. */
  hasBluetooth: boolean;
  onOutput(bytes: Buffer): void;
}

function modulesOf(board: Board): string {
  const network = board.chip === "esp32" ? ["Wifi", "net", "TelnetServer"] : [];
  return ["Flash", "Storage", "crypto", ...network].join();
}

/** The real interpreter with its own console. Its Storage is the true one here, and the model's follows it. */
export class ConsoleEngine extends EspruinoEngine {
  private host!: Host;
  private stopped: Promise<void> | undefined;

  static async start(boot: Boot, host: Host): Promise<ConsoleEngine> {
    const { board, storage } = boot.hardware;
    const storageBytes = storage.bytes.length;
    const env = { BOARD: "SIMULATED", SERIAL: host.serial, RAM: 1024 * RAM_KB[board.chip], STORAGE: storageBytes };
    const facts = {
      ...{ env: { ...env, MODULES: modulesOf(board) }, isEsp32: board.chip === "esp32", hasSha256: board.sha256 },
      ...{ hasBluetooth: host.hasBluetooth, storageBytes, hiddenFiles: HIDDEN_FILES },
    };
    const addition = `global.$board = ${JSON.stringify(facts)}; ${await harnessScript("console.ts")}`;
    return EspruinoEngine.boot(boot, addition, (...parts) => new ConsoleEngine(...parts).connect(host));
  }

  protected override stop(): Promise<void> {
    return (this.stopped ??= super.stop().then(() => this.flash.copyToModel()));
  }

  protected override compareFlash(): void {
    this.flash.copyToModel();
  }

  protected override handle(message: HarnessMessage): void {
    // The interpreter waits for this answer, and asks before each write to a page.
    if (message.call === "mappedAddress") this.flash.copyToModel();
    if (message.call !== "print") return super.handle(message);
    const event = message.bytes.toString();
    if (event === "reset") this.reset();
    else this.host.hasBluetooth = event === "bluetooth on";
  }

  private connect(host: Host): this {
    this.host = host;
    this.child.stdout!.on("data", host.onOutput);
    this.machine.bluetooth.offersRepl = host.hasBluetooth;
    return this;
  }

  /** `reset()` and `load()` start the interpreter afresh, while the chip and its Wi-Fi run on. */
  private reset(): void {
    const { scheduler, pins, recorder } = this.hardware;
    scheduler.cancelAll();
    recorder.excuse(() => pins.releaseAll());
    Object.assign(this.machine.bluetooth, new BluetoothStack(recorder), { offersRepl: this.host.hasBluetooth });
    Object.assign(this.machine.wifi, { hasTelnet: true, openSockets: 0 });
  }
}
