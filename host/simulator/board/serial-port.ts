import type { Controller } from "../controllers/controller.js";
import type { Recorder } from "./recorder.js";

const MAX_WRITE_HERTZ = 20_000_000;
const MAX_READ_HERTZ = 2_500_000;

/** The lines at a rising edge of SCK. A level is undefined where the line floats. */
export interface Edge {
  isThreeWire: boolean;
  dataCommand: number | undefined;
  data: number | undefined;
  /** Rather than only pulled. */
  dataIsDriven: boolean;
  hertz: number;
}

/** A controller's serial interface: it turns clock edges into commands and data, and drives SDA with its answers. */
export class SerialPort {
  /** What the controller drives onto SDA. */
  output: number | undefined;

  private isSelected = false;
  private bitCount = 0;
  private byte = 0;
  private isData = false;
  private answer: number | undefined;
  private bytesInSelection = 0;

  constructor(
    private readonly controller: Controller,
    private readonly recorder: Recorder,
    private readonly needsChipSelectPerByte: boolean,
  ) {}

  select(isSelected: boolean): void {
    if (isSelected === this.isSelected) return;
    if (this.bitCount > 0) this.recorder.violation("CS rose in the middle of a byte");
    this.isSelected = isSelected;
    this.bitCount = this.bytesInSelection = 0;
    this.output = undefined;
  }

  clockFalls(): void {
    this.output = undefined;
  }

  clockRises(edge: Edge): void {
    if (!this.isSelected) return;
    const { isThreeWire, data } = edge;
    if (edge.hertz > MAX_WRITE_HERTZ) this.recorder.violation(`SPI at ${edge.hertz} Hz, above 20 MHz`);
    if (this.bitCount === 0) this.startByte(edge);
    const bitsLeft = (isThreeWire ? 9 : 8) - ++this.bitCount;
    if (bitsLeft === 8) return;
    if (this.answer !== undefined) this.shiftOut(this.answer, bitsLeft, edge);
    else if (data === undefined) this.recorder.violation("SDA floats in a write");
    else this.byte |= data << bitsLeft;
    if (bitsLeft === 0) this.endByte(edge.dataIsDriven);
  }

  private startByte({ isThreeWire, dataCommand, data }: Edge): void {
    if (dataCommand === undefined) this.recorder.violation("a byte was clocked while DC floats");
    if (isThreeWire && dataCommand === 1) this.recorder.violation("DC is not low on a 3-wire bus");
    this.isData = (isThreeWire ? data : dataCommand) === 1;
    this.byte = 0;
    this.answer = this.isData ? this.controller.nextAnswer() : undefined;
  }

  private shiftOut(answer: number, bit: number, { dataIsDriven, hertz }: Edge): void {
    if (dataIsDriven) this.recorder.violation("the MCU drives SDA while the controller answers");
    if (hertz > MAX_READ_HERTZ) this.recorder.violation(`a read at ${hertz} Hz, above 2.5 MHz`);
    this.output = (answer >> bit) & 1;
  }

  private endByte(wasDriven: boolean): void {
    this.bitCount = 0;
    if (this.answer !== undefined) return;
    if (this.needsChipSelectPerByte && ++this.bytesInSelection > 1) {
      this.recorder.violation("a second byte under one chip select was lost");
    } else if (this.isData) {
      this.controller.receiveData(this.byte, wasDriven);
    } else {
      this.controller.receiveCommand(this.byte);
    }
  }
}
