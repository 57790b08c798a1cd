import type { Board, Signal } from "../../target/boards.js";
import { floatingLines, restingLevel } from "../../target/floating-lines.js";
import type { Controller } from "../controllers/controller.js";
import type { Pins } from "./pins.js";
import type { Recorder } from "./recorder.js";
import { SerialPort, type Edge } from "./serial-port.js";
import type { World } from "../world.js";

/** The wires between the MCU's pins and the panel, with their faults and the panel's power switch. */
export class PanelSocket {
  /** The rate of the edges that follow. */
  hertz = 0;

  private readonly port: SerialPort;
  private clockLevel = 0;
  private resetLevel = 1;

  constructor(
    private readonly board: Board,
    private readonly pins: Pins,
    private readonly controller: Controller,
    private readonly world: World,
    private readonly recorder: Recorder,
  ) {
    this.port = new SerialPort(controller, recorder, world.quirks.needsChipSelectPerByte ?? false);
    pins.onChange = (pin): void => (pin === board.pins.sck ? this.followClock() : this.follow());
    this.follow();
  }

  get isSelected(): boolean {
    return this.level("cs") === 0;
  }

  /** Whether a line that keeps the panel asleep, or off, is neither driven nor held by a resistor. */
  get isAdrift(): boolean {
    return floatingLines(this.board).some((signal) => this.level(signal) === undefined);
  }

  /** What the panel, or a fault, drives onto BUSY. */
  get busyLevel(): number | undefined {
    const { faults } = this.world;
    if (faults.has("busy-high")) return 1;
    if (faults.has("busy-low")) return 0;
    return this.controller.isPowered && !faults.has("busy-unwired") ? this.controller.busyLevel : undefined;
  }

  /** What reaches the MCU from the panel on SDA. */
  get dataLevel(): number | undefined {
    return this.world.faults.has("sda-unreadable") ? undefined : this.port.output;
  }

  /** Brings the panel up to date with the pins and the faults. */
  follow(): void {
    const { faults } = this.world;
    this.controller.setPower(this.isSwitchedOn && !faults.has("no-panel"));
    this.port.select(this.isSelected && this.controller.isPowered);
    // A floating RST is taken not to reset the controller. What it may cost is in `isAdrift`.
    const wanted = this.level("rst") ?? 1;
    const isUnwired = faults.has("rst-unwired");
    if (isUnwired && wanted < this.resetLevel) this.controller.missReset();
    this.resetLevel = wanted;
    this.controller.setResetLine(isUnwired ? 1 : wanted);
  }

  /** Bytes from hardware SPI, in mode 0. */
  burst(bytes: Uint8Array): void {
    const edge = { ...this.edge(), dataIsDriven: true };
    for (const byte of bytes) {
      for (let bit = 7; bit >= 0; bit--) {
        edge.data = (byte >> bit) & 1;
        this.port.clockRises(edge);
      }
    }
    this.port.clockFalls();
  }

  /** Checks what would drain the cell of a label left like this. */
  checkAtRest(): void {
    const expect = (signal: Signal, level: number): void => {
      if (typeof this.board.pins[signal] !== "number" || this.level(signal) === level) return;
      const why = level ? "high" : "low, so it feeds the unpowered panel";
      this.recorder.violation(`${signal.toUpperCase()} was not left ${why}`);
    };
    const hasSwitch = typeof this.board.pins.power === "number";
    // Only where RST also cuts the module's power may it rest low.
    if (hasSwitch || (this.controller.isHeldInReset && this.world.quirks.longestResetMs !== undefined)) {
      if (hasSwitch && this.isSwitchedOn) this.recorder.violation("the panel's power switch was left on");
      for (const signal of ["cs", "dc", "rst", "sck", "mosi", "bs"] as const) expect(signal, 0);
    } else {
      expect("rst", 1);
      expect("cs", 1);
    }
    if (this.level("mosi") === undefined) this.recorder.violation("SDA was left floating");
    if (this.controller.isPowered && this.level("busy") === 1 - this.controller.busyLevel) {
      this.recorder.violation("BUSY was left pulled against its level");
    }
    this.controller.checkAtRest();
  }

  private get isSwitchedOn(): boolean {
    return typeof this.board.pins.power !== "number" || this.level("power") === Number(!this.board.powerActiveLow);
  }

  private level(signal: Signal): number | undefined {
    const pin = this.board.pins[signal];
    return typeof pin === "number" ? (this.pins.level(pin) ?? restingLevel(this.board, signal)) : undefined;
  }

  /** DC and BS are tied where the board has no pin for them. */
  private edge(): Edge {
    const { pins, spiWires } = this.board;
    const busSelect = typeof pins.bs === "number" ? this.level("bs") : Number(spiWires === 3);
    if (busSelect === undefined) this.recorder.violation("a byte was clocked while BS floats");
    return {
      isThreeWire: busSelect === 1,
      dataCommand: typeof pins.dc === "number" ? this.level("dc") : 0,
      data: this.level("mosi"),
      dataIsDriven: this.pins.drivenLevel(pins.mosi) !== undefined,
      hertz: this.hertz,
    };
  }

  private followClock(): void {
    const level = this.level("sck") ?? 0;
    if (level > this.clockLevel) this.port.clockRises(this.edge());
    if (level < this.clockLevel) this.port.clockFalls();
    this.clockLevel = level;
  }
}
