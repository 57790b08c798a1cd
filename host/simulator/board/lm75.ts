import type { Clock } from "./clock.js";
import type { Recorder } from "./recorder.js";
import type { World } from "../world.js";

const CONVERSION_MS = 300;
const STEPS_PER_DEGREE = 8;

/** An LM75 with 11 bits. It powers up converting, and keeps its last reading while it is shut down. */
export class Lm75 {
  private pointer = 0;
  private configuration = 0;
  private awakeSince = 0;
  private lastCelsius = 0;
  private hasBeenUsed = false;

  constructor(
    private readonly place: "lm75" | "panel-lm75",
    private readonly world: World,
    private readonly clock: Clock,
    private readonly recorder: Recorder,
  ) {}

  get isFitted(): boolean {
    return !this.world.faults.has("no-lm75");
  }

  get isShutDown(): boolean {
    return (this.configuration & 1) === 1;
  }

  /** The bytes after its address: a pointer, then the register's new value. */
  write([pointer, value]: number[]): void {
    if (!this.isFitted || pointer === undefined) return;
    this.convert();
    this.hasBeenUsed = true;
    this.pointer = pointer & 3;
    if (this.pointer !== 1 || value === undefined) return;
    if (this.isShutDown) this.awakeSince = this.clock.now;
    this.configuration = value;
  }

  /** The two bytes of the register that is pointed at. */
  read(): number[] {
    if (this.pointer === 1) return [this.configuration, this.configuration];
    if (this.pointer === 0 && !this.convert()) this.recorder.violation("the LM75 was read before a fresh conversion");
    const celsius = [this.lastCelsius, 0, 75, 80][this.pointer];
    const word = Math.max(-1024, Math.min(1023, Math.floor(celsius * STEPS_PER_DEGREE))) << 5;
    return [(word >> 8) & 0xff, word & 0xff];
  }

  checkAtRest(): void {
    if (this.isFitted && this.hasBeenUsed && !this.isShutDown) this.recorder.violation("the LM75 was left awake");
  }

  private convert(): boolean {
    const isFresh = !this.isShutDown && this.clock.now >= this.awakeSince + CONVERSION_MS;
    if (isFresh) this.lastCelsius = this.world.celsius[this.place];
    return isFresh;
  }
}
