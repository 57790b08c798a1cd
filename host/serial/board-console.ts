import { randomInt } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { messageOf, ShelfinkError } from "../errors.js";
import type { ChipName } from "../target/chips.js";
import { adviceForSilence, baudOf, CLEAR_LINE, findEspruino, greet, restoreClock, type Exchange } from "./greeting.js";
import { RESPONSE, speakPackets, type Packets } from "./packets.js";
import { findPort, openPort, type Port } from "./port.js";
import { requireVersion } from "./versions.js";

const CTRL_C = 3;
const CTRL_D = 4;
/** A label runs no command while it draws, and an ESP32 none while it erases its Storage. */
const ANSWER_MS = 60_000;
/** Outlasts the 5 s for which Espruino waits for the rest of a packet, so that it does not become that rest. */
const FOLLOW_UP_MS = 7000;
const MOST_SENDINGS = 3;
/** For the message of an error to follow its refusal, at 9600 baud. */
const MESSAGE_MS = 300;
const PROMPT = /\n[>:]/;
const PROMPT_MS = 5000;
/** At 9600 baud a packet must be whole within Espruino's time limit, and fit its input buffer. */
export const PIECE_BYTES = 384;

type Outcome = { value: unknown } | "lost";

/** A connection to the console of a board that runs Espruino. Nothing that it evaluates is echoed or remembered. */
export class BoardConsole {
  /** Rejects when the port closes or fails. */
  readonly lost: Promise<never>;
  private readonly packets: Packets;
  /** Starts anywhere, so that an answer to an earlier process is not taken for one to this. */
  private lastCall = randomInt(1, 1e5);
  private readonly exchange: Exchange = (line, pattern, milliseconds) =>
    this.waitFor(pattern, milliseconds, () => void this.packets.write(`${line}\n`));

  private constructor(
    readonly name: string,
    private readonly port: Port,
  ) {
    this.packets = speakPackets(port.stream);
    this.lost = new Promise((_, reject) => {
      const fail = (): void =>
        reject(new ShelfinkError(`the connection to ${name} was lost, or something else has it`));
      port.stream.on("error", fail).on("close", fail).on("end", fail);
    });
    this.lost.catch(() => {});
  }

  /** With no `name` it takes the only port. With no `chip` it tries the baud rate of each. */
  static async open(name: string | undefined, chip?: ChipName): Promise<BoardConsole> {
    name ??= await findPort();
    const board = new BoardConsole(name, await openPort(name, baudOf(chip)));
    try {
      const espruino = await findEspruino(board.exchange, board.port.wire, chip);
      if (!espruino) throw new ShelfinkError(`no Espruino answers on ${name}: ${adviceForSilence(chip)}`);
      if (espruino.isEsp32) await restoreClock(board.exchange);
      requireVersion(espruino);
      return board;
    } catch (error) {
      await board.close();
      throw error;
    }
  }

  /** Hears all that the board prints, one character to a byte. Returns a function that ends that. */
  listen(listener: (text: string) => void): () => void {
    this.packets.on("data", listener);
    return () => this.packets.removeListener("data", listener);
  }

  /** Sends bytes as if they were typed. */
  async type(bytes: string): Promise<void> {
    if (bytes) await Promise.race([this.packets.write(bytes), this.lost]);
  }

  /** Types a line, and waits a while for the next prompt. */
  async typeLine(line: string): Promise<void> {
    await this.exchange(line, PROMPT, PROMPT_MS);
  }

  /**
   * The value of an ASCII expression, as JSON keeps it. A failure's message never quotes the expression. It is sent
   * again if it was lost, as bytes are that reach a chip while it erases flash.
   */
  async evaluate<Value>(expression: string): Promise<Value> {
    for (let tries = 0; tries < MOST_SENDINGS; tries++) {
      const outcome = await this.call(expression);
      if (outcome !== "lost") return outcome.value as Value;
      await this.type(CLEAR_LINE);
    }
    throw new ShelfinkError(`commands do not reach the board on ${this.name} whole: check the wiring`);
  }

  /** Writes a file of Storage in acknowledged packets, which have no checksum. Stop the firmware first. */
  async sendFile(name: string, bytes: Buffer, onProgress: (done: number) => void): Promise<void> {
    const progress = (done: number, total: number): void => onProgress(Math.min(1, done / total) * bytes.length);
    const sent = this.packets.espruinoSendFile(name, bytes.toString("latin1"), { chunkSize: PIECE_BYTES, progress });
    await Promise.race([
      sent.catch((error) => Promise.reject(new ShelfinkError(`cannot write ${name}: ${messageOf(error)}`))),
      this.lost,
    ]);
  }

  /** Runs a call that restarts the chip, and waits for the console to be back. */
  async restart(call: string): Promise<void> {
    // An nRF52 that finds its RX pin low as it starts leaves the console off, so nothing is sent meanwhile.
    await this.waitFor(PROMPT, PROMPT_MS, () => this.sendExpression(call));
    await this.resume();
  }

  /** Waits for the console to be back after `reset()` or a restart. */
  async resume(): Promise<void> {
    if (!(await greet(this.exchange))) throw new ShelfinkError(`the board on ${this.name} did not start again`);
  }

  close(): Promise<void> {
    return this.port.close();
  }

  private async call(expression: string): Promise<Outcome> {
    const call = ++this.lastCall;
    let printed = "";
    let onPacket!: (type: number, text: string) => void;
    let onRefusal!: () => void;
    const outcome = new Promise<Outcome>((resolve, reject) => {
      onPacket = (type, text): void => {
        const [answered, value] = type === RESPONSE ? this.readResponse(text) : [];
        if (answered === call) resolve({ value });
        else if (answered === -call) resolve("lost");
      };
      onRefusal = async (): Promise<void> => {
        await delay(MESSAGE_MS);
        const message = /Uncaught ([ -~]{1,200})/.exec(printed)?.[1];
        if (message) reject(new ShelfinkError(`the board says: ${message}`));
        else resolve("lost");
      };
    });
    const stopListening = this.listen((text) => (printed += text));
    this.packets.on("packet", onPacket);
    this.packets.on("nak", onRefusal);
    // The board answers in order, so an answer to this shows that it was not merely busy.
    const followUp = setInterval(() => this.sendExpression(`"[${-call}]"`), FOLLOW_UP_MS);
    try {
      this.sendExpression(`JSON.stringify([${call},(${expression})])`);
      const result = await this.within(ANSWER_MS, outcome);
      if (result) return result;
      throw new ShelfinkError(`the board on ${this.name} has stopped answering`);
    } finally {
      clearInterval(followUp);
      stopListening();
      this.packets.removeListener("packet", onPacket);
      this.packets.removeListener("nak", onRefusal);
    }
  }

  private readResponse(literal: string): unknown[] {
    try {
      return [JSON.parse(this.packets.parse(literal) as string)].flat();
    } catch {
      return [];
    }
  }

  /** A length that reads as Ctrl-C would break off whatever the label is doing. */
  private sendExpression(expression: string): void {
    while ([CTRL_C, CTRL_D].includes(expression.length & 0xff)) expression += " ";
    void this.packets.espruinoSendPacket("EVAL", expression, { noACK: true });
  }

  private async within<Value>(milliseconds: number, result: Promise<Value>): Promise<Value | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => (timer = setTimeout(resolve, milliseconds, undefined)));
    return Promise.race([result, late, this.lost]).finally(() => clearTimeout(timer));
  }

  private waitFor(pattern: RegExp, milliseconds: number, send: () => void): Promise<string[] | undefined> {
    let printed = "";
    let stopListening!: () => void;
    const found = new Promise<string[]>((resolve) => {
      stopListening = this.listen((text) => {
        const match = pattern.exec((printed = (printed + text).slice(-2000)));
        if (match) resolve(match);
      });
    });
    send();
    return this.within(milliseconds, found).finally(stopListening);
  }
}
