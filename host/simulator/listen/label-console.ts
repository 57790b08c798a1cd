import { STATE_FILE } from "../../../firmware/state/page.js";
import type { Image } from "../../build/image.js";
import { readState } from "../../link/label-state.js";
import type { Boot, Engine } from "../engines/engine.js";
import { SimulatedLabel, type Conditions } from "../simulated-label.js";
import { ConsoleEngine, type Host } from "./console-engine.js";
import type { ConsoleServer } from "./console-server.js";

/** Of virtual time that the chip may run ahead between two looks at the input. */
const LONGEST_SPURT_MS = 100;
/** More than the line carries in that time. */
const ENOUGH_WAITING_BYTES = 200;

/** A label whose console is joined to a server. To a shop the same port is the same board, from one run to the next. */
export interface LabelConsole {
  label: SimulatedLabel;
  /** Whether it has more to do, even with no new input. */
  readonly isBusy: boolean;
  /** Gives the label some of the server's input, and the server what the label has printed. */
  exchange(): Promise<void>;
}

export async function bootLinuxConsole(
  image: Image,
  conditions: Conditions,
  server: ConsoleServer,
): Promise<LabelConsole> {
  const host: Host = {
    serial: `simulated-${server.port}`,
    hasBluetooth: true,
    onOutput: (bytes) => server.send(bytes),
  };
  const startEngine = (boot: Boot): Promise<Engine> => {
    const { storage, world } = boot.hardware;
    // Whatever network it was flashed for is in reach.
    const network = readState(storage.read(STATE_FILE) ?? Buffer.alloc(0))?.network;
    world.accessPoint = network && { ssid: network[0], passphrase: network[1] };
    return ConsoleEngine.start(boot, host);
  };
  const label = await SimulatedLabel.boot(image, startEngine, conditions);
  return {
    label,
    isBusy: false,
    async exchange(): Promise<void> {
      const input = server.take();
      if (!label.isInDeepSleep) await label.type(input.length > 0 ? `$type(atob("${input.toString("base64")}"))` : "0");
    },
  };
}

/** The bytes go through the chip's UART at 9600 baud. While they do, virtual time runs as fast as it can. */
export async function bootChipConsole(
  image: Image,
  conditions: Conditions,
  server: ConsoleServer,
): Promise<LabelConsole> {
  const label = await SimulatedLabel.boot(image, "nrf52", { ...conditions, serial: server.port });
  const chip = label.chip!;
  const printed: number[] = [];
  chip.adapter.onByte = (byte): unknown => printed.push(byte);
  return {
    label,
    get isBusy(): boolean {
      return !chip.isQuiet;
    },
    async exchange(): Promise<void> {
      while (server.hasInput && chip.adapter.bytesWaiting < ENOUGH_WAITING_BYTES) chip.adapter.send(server.take());
      await label.run(LONGEST_SPURT_MS, () => !chip.isQuiet);
      if (printed.length > 0) server.send(Buffer.from(printed.splice(0)));
    },
  };
}
