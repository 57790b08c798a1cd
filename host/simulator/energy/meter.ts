import type { PanelData } from "../../target/panels.js";
import type { Chip } from "../chip.js";
import type { Hardware } from "../hardware.js";
import * as figures from "./figures.js";

export const ENERGY_PARTS = [
  "chip asleep",
  "chip awake",
  "code",
  "SPI",
  "flash",
  "adverts",
  "connections",
  "panel asleep",
  "panel awake",
  "refreshes",
  "pins",
  "sensors",
] as const;
export type EnergyPart = (typeof ENERGY_PARTS)[number];

/** Adds up the charge that a label draws, in µC, from the state of its modelled parts. */
export class Meter {
  private readonly tally = Object.fromEntries(ENERGY_PARTS.map((part) => [part, 0])) as Record<EnergyPart, number>;
  private readonly chipFigures: figures.ChipFigures;
  private isRunning = false;
  /** What the refresh that is under way has drawn. */
  private refreshCharge: number | undefined;
  instructions = 0;

  constructor(
    private readonly hardware: Hardware,
    private readonly panel: PanelData,
    private readonly chip: () => Chip,
  ) {
    this.chipFigures = figures.CHIPS[hardware.board.chip];
    hardware.clock.onElapse = (milliseconds): void => this.elapse(milliseconds / 1000);
  }

  get charges(): Record<EnergyPart, number> {
    const { runningMicroamps, instructionsPerSecond } = this.chipFigures;
    const { erases, bytesWritten } = this.hardware.storage;
    const eraseCount = erases.reduce((sum, count) => sum + count);
    const flashSeconds = eraseCount * figures.ERASE_SECONDS + bytesWritten * figures.WRITE_SECONDS_A_BYTE;
    return {
      ...this.tally,
      code: (runningMicroamps * this.instructions) / instructionsPerSecond,
      flash: flashSeconds * (runningMicroamps + figures.FLASH_MICROAMPS),
    };
  }

  readonly spend = (instructions: number): void => {
    this.instructions += instructions;
  };

  countBoot(): void {
    this.tally["chip awake"] += this.chipFigures.bootSeconds * this.chipFigures.runningMicroamps;
  }

  /** For a frame that comes over Bluetooth. */
  countConnection(): void {
    this.tally.connections += figures.CONNECTION_SECONDS * figures.CONNECTED_MICROAMPS;
  }

  /** While code runs, virtual time passes only on the bus. */
  async whileRunning(work: () => Promise<unknown>): Promise<void> {
    this.isRunning = true;
    await work();
    this.isRunning = false;
  }

  private elapse(seconds: number): void {
    this.drawForChip(seconds);
    this.drawForPanel(seconds);
    const { board, pins, socket, signals, lm75, panelLm75 } = this.hardware;
    const busy = socket.busyLevel;
    const pullsAgainst = Number(busy !== undefined && pins.level(board.pins.busy) === 1 - busy) + +signals.isPressed;
    this.tally.pins += seconds * (pullsAgainst * figures.PULL_MICROAMPS + +signals.isLit * figures.LED_MICROAMPS);
    for (const name of board.sensor) {
      const sensor = name === "lm75" ? lm75 : name === "panel-lm75" ? panelLm75 : undefined;
      if (sensor?.isFitted)
        this.tally.sensors += seconds * figures.LM75_MICROAMPS[sensor.isShutDown ? "shutDown" : "awake"];
    }
  }

  private drawForChip(seconds: number): void {
    const { sleepMicroamps, runningMicroamps } = this.chipFigures;
    const { halt, bluetooth, watchdogSeconds = Infinity } = this.chip();
    this.tally["chip asleep"] += seconds * sleepMicroamps;
    if (this.isRunning) this.tally.SPI += seconds * runningMicroamps;
    else if (this.hardware.board.chip === "esp32") {
      // It has no idle state but deep sleep.
      if (halt !== "deep sleep") this.tally["chip awake"] += seconds * runningMicroamps;
    } else {
      const idlePasses = seconds / Math.min(figures.LONGEST_IDLE_SECONDS, figures.WATCHDOG_SHARE * watchdogSeconds);
      this.tally["chip awake"] += idlePasses * figures.IDLE_PASS_SECONDS * runningMicroamps;
      if (bluetooth.isAdvertising)
        this.tally.adverts += ((1000 * seconds) / bluetooth.advertMs) * figures.ADVERT_MICROCOULOMBS;
      if (this.hardware.scheduler.isWatching) this.tally.pins += seconds * figures.WATCH_MICROAMPS;
    }
  }

  private drawForPanel(seconds: number): void {
    const { controller } = this.hardware;
    const { updateMilliamps, updateMilliampSeconds, sleepMicroamps } = this.panel;
    const active = 1000 * updateMilliamps * seconds;
    if (controller.isRefreshing) {
      // A refresh costs the datasheet's worst case, or its current for as long as it lasts if that is more.
      const least = 1000 * updateMilliampSeconds;
      const counted = this.refreshCharge === undefined ? 0 : Math.max(least, this.refreshCharge);
      this.refreshCharge = (this.refreshCharge ?? 0) + active;
      this.tally.refreshes += Math.max(least, this.refreshCharge) - counted;
      return;
    }
    this.refreshCharge = undefined;
    if (!controller.isPowered) return;
    if (controller.asleep) this.tally["panel asleep"] += seconds * sleepMicroamps;
    else this.tally["panel awake"] += controller.isActive ? active : seconds * figures.PANEL_AWAKE_MICROAMPS;
  }
}
