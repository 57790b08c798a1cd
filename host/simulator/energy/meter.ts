import type { PanelData } from "../../target/panels.js";
import type { BluetoothStack } from "../radio/bluetooth.js";
import type { Hardware } from "../board/hardware.js";
import * as figures from "./figures.js";

export const ENERGY_PARTS = [
  "chip asleep",
  "chip awake",
  "code",
  "SPI",
  "UART",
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

/** What a chip is doing, as far as that decides its current. */
export interface ChipState {
  isInDeepSleep: boolean;
  isUartOn: boolean;
  isWatchingPin: boolean;
  bluetooth: BluetoothStack;
  /** Only where Espruino's idle loop does not really run, and so must be allowed for. */
  idleLoop?: { watchdogSeconds: number | undefined };
}

function idlePassesASecond(watchdogSeconds: number = Infinity, isAdvertising: boolean): number {
  const longestSleep = Math.min(figures.LONGEST_IDLE_SECONDS, figures.WATCHDOG_SHARE * watchdogSeconds);
  if (!isAdvertising) return 1 / longestSleep;
  return Math.ceil(figures.ADVERTS_END_SECONDS / longestSleep) / figures.ADVERTS_END_SECONDS;
}

/** Adds up the charge that a label draws, in µC, from the state of its modelled parts. */
export class Meter {
  private readonly tally = Object.fromEntries(ENERGY_PARTS.map((part) => [part, 0])) as Record<EnergyPart, number>;
  private readonly chipFigures: figures.ChipFigures;
  private isRunning = false;
  /** What the refresh that is under way has drawn. */
  private refreshCharge: number | undefined;
  cycles = 0;

  constructor(
    private readonly hardware: Hardware,
    private readonly panel: PanelData,
    private readonly chip: () => ChipState,
  ) {
    this.chipFigures = figures.CHIPS[hardware.board.chip];
    hardware.clock.onElapse = (milliseconds): void => this.elapse(milliseconds / 1000);
  }

  get charges(): Record<EnergyPart, number> {
    const { runningMicroamps } = this.chipFigures;
    const { erases, bytesWritten } = this.hardware.storage;
    const eraseCount = erases.reduce((sum, count) => sum + count);
    const flashSeconds = eraseCount * figures.ERASE_SECONDS + bytesWritten * figures.WRITE_SECONDS_A_BYTE;
    return {
      ...this.tally,
      code: this.chargeOf(this.cycles),
      flash: flashSeconds * (runningMicroamps + figures.FLASH_MICROAMPS),
    };
  }

  readonly spend = (cycles: number): void => {
    this.cycles += cycles;
  };

  countBoot(): void {
    this.tally["chip awake"] += this.chipFigures.bootSeconds * this.chipFigures.runningMicroamps;
  }

  /** For a frame that comes over Bluetooth. */
  countConnection(): void {
    this.tally.connections += figures.CONNECTION_SECONDS * figures.CONNECTED_MICROAMPS;
    if (this.chip().idleLoop)
      this.tally["chip awake"] += this.chargeOf(figures.CONNECTION_SECONDS * figures.CONNECTED_CYCLES_A_SECOND);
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
    if (socket.isAdrift) this.tally.pins += seconds * figures.FLOATING_MICROAMPS;
    for (const name of board.sensor) {
      const sensor = name === "lm75" ? lm75 : name === "panel-lm75" ? panelLm75 : undefined;
      if (sensor?.isFitted)
        this.tally.sensors += seconds * figures.LM75_MICROAMPS[sensor.isShutDown ? "shutDown" : "awake"];
    }
  }

  private chargeOf(cycles: number): number {
    return (this.chipFigures.runningMicroamps * cycles) / this.chipFigures.cyclesPerSecond;
  }

  private drawForChip(seconds: number): void {
    const { sleepMicroamps, runningMicroamps } = this.chipFigures;
    const { isInDeepSleep, isUartOn, isWatchingPin, bluetooth, idleLoop } = this.chip();
    this.tally["chip asleep"] += seconds * sleepMicroamps;
    if (this.isRunning) this.tally.SPI += seconds * runningMicroamps;
    if (this.hardware.board.chip === "esp32") {
      // It has no idle state but deep sleep.
      if (!this.isRunning && !isInDeepSleep) this.tally["chip awake"] += seconds * runningMicroamps;
      return;
    }
    const adverts = bluetooth.isAdvertising ? (1000 * seconds) / bluetooth.advertMs : 0;
    this.tally.adverts += adverts * figures.ADVERT_MICROCOULOMBS;
    if (isUartOn) this.tally.UART += seconds * figures.UART_MICROAMPS;
    if (isWatchingPin) this.tally.pins += seconds * figures.WATCH_MICROAMPS;
    if (!idleLoop) return;
    const passes = seconds * idlePassesASecond(idleLoop.watchdogSeconds, bluetooth.isAdvertising);
    this.tally["chip awake"] += this.chargeOf(passes * figures.IDLE_PASS_CYCLES + adverts * figures.ADVERT_WAKE_CYCLES);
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
