import { stopHardwareSpi } from "shelfink:platform";
import { readsNatively, wiring } from "shelfink:target";
import { tuning } from "../memory.js";
import { BUSY_RESPONSE_MS, INVERTED, type Line, type Wait } from "./panel.js";

/** Both controllers take 20 MHz; this is the rate that public drivers have proven on loose wires. */
const SPI_HERTZ = 4000000;

// A read takes the pins from the SPI peripheral, and setting it up again is slow and, on ESP32, prints a warning. So
// commands go out through software SPI until a frame needs the hardware.
const softwareSpi = new SPI();
let isOnHardware = false;
let port = softwareSpi;

/** Whether the panel is without power between two uses. */
export const losesPower = wiring.powerLine !== undefined || !!tuning.parksResetLow;

const HAS_INVERTED_OUTPUT =
  (wiring.chipSelect | wiring.resetLine | wiring.clockLine | wiring.dataLine) & INVERTED ||
  (wiring.dataCommand! | wiring.busSelect! | wiring.powerLine!) & INVERTED;

/** Where it can be, this is the native call, which costs a third as much as a function around it. */
export const drive = HAS_INVERTED_OUTPUT
  ? (line: Line, level: number): void => digitalWrite(line % INVERTED, line < INVERTED ? level : 1 - level)
  : digitalWrite;

/** Makes a line an input that rests at `level` unless something drives it. */
export function pull(line: Line, level: number): void {
  pinMode(line % INVERTED, (line < INVERTED ? level : !level) ? "input_pullup" : "input_pulldown");
}

export function readBusy(): number {
  const value = digitalRead(wiring.busyLine % INVERTED);
  return wiring.busyLine < INVERTED ? value : 1 - value;
}

/** A hardware timer ends it, since JavaScript would add milliseconds. */
export function pulseReset(): void {
  digitalPulse(wiring.resetLine % INVERTED, wiring.resetLine < INVERTED ? 0 : 1, tuning.pulseMs);
}

export function useSoftwareSpi(): void {
  if (isOnHardware) stopHardwareSpi();
  drive(wiring.clockLine, 0);
  // Unlike the peripheral, software SPI is subject to Espruino's inversion. Mode 2 is mode 0 with the clock inverted.
  // A pin that is both ends up as an output.
  softwareSpi.setup({
    sck: wiring.clockLine % INVERTED,
    mosi: wiring.dataLine % INVERTED,
    miso: wiring.dataLine % INVERTED,
    mode: wiring.clockLine < INVERTED ? 0 : 2,
  });
  port = softwareSpi;
  isOnHardware = false;
}

/** Powers the panel, and puts every line in its idle state whatever came before. */
export function openBus(busyLevel: number): void {
  if (wiring.powerLine !== undefined) drive(wiring.powerLine, 1);
  drive(wiring.chipSelect, 1);
  if (wiring.dataCommand !== undefined) drive(wiring.dataCommand, 0);
  if (wiring.busSelect !== undefined) drive(wiring.busSelect, +wiring.isThreeWire);
  useSoftwareSpi();
  // A loose BUSY must stop an update, not wave it through.
  pull(wiring.busyLine, busyLevel);
}

/** Leaves the lines so that they draw no current: idle, or all low if the panel's power can be cut. */
export function parkBus(): void {
  const idle = losesPower ? 0 : 1;
  if (wiring.powerLine !== undefined) drive(wiring.powerLine, 0);
  drive(wiring.chipSelect, idle);
  drive(wiring.resetLine, idle);
  if (wiring.dataCommand !== undefined) drive(wiring.dataCommand, 0);
  if (wiring.busSelect !== undefined) drive(wiring.busSelect, idle & +wiring.isThreeWire);
  useSoftwareSpi();
  drive(wiring.dataLine, 0);
  if (wiring.powerLine === undefined) pinMode(wiring.busyLine % INVERTED, "input");
  else pull(wiring.busyLine, 0);
}

/** Sends commands or data on a 3-wire bus, or where CS or SDA is inverted. */
export function sendBytes(bytes: number[], isData: number): void {
  if (!wiring.isThreeWire) drive(wiring.dataCommand!, isData);
  else if (isOnHardware) useSoftwareSpi();
  const flip = wiring.dataLine < INVERTED || isOnHardware ? 0 : 0xff;
  for (const byte of bytes) {
    drive(wiring.chipSelect, 0);
    if (wiring.isThreeWire) {
      drive(wiring.dataLine, isData);
      drive(wiring.clockLine, 1);
      drive(wiring.clockLine, 0);
    }
    port.write(byte ^ flip);
    drive(wiring.chipSelect, 1);
  }
}

/** Each byte gets its own chip select, which relatives of the EK79686 are known to need. */
function sendUntraced(command: number, parameters?: number[]): void {
  if (wiring.isThreeWire || wiring.chipSelect >= INVERTED || wiring.dataLine >= INVERTED) {
    sendBytes([command], 0);
    if (parameters) sendBytes(parameters, 1);
  } else {
    drive(wiring.dataCommand!, 0);
    port.send(command, wiring.chipSelect);
    if (parameters) {
      drive(wiring.dataCommand!, 1);
      for (const byte of parameters) port.send(byte, wiring.chipSelect);
    }
  }
}

export const sendCommand = (tuning.tracer ? tuning.tracer.bind(0, sendUntraced) : sendUntraced) as typeof sendUntraced;

/** Sends a command that may keep the controller busy. */
export function perform(command: number, parameters?: number[]): Wait {
  sendCommand(command, parameters);
  return { settleMs: BUSY_RESPONSE_MS, busyAfter: "command 0x" + command.toString(16) };
}

export function sendOverrides(): void {
  if (tuning.overrides) for (const override of tuning.overrides) sendCommand(override[0], override.slice(1));
}

/** Sends data as it is, under one chip select, over hardware SPI. */
export function sendBurst(bytes: Uint8Array): void {
  if (!isOnHardware) {
    port = SPI1;
    port.setup({ sck: wiring.clockLine % INVERTED, mosi: wiring.dataLine % INVERTED, baud: SPI_HERTZ, mode: 0 });
    isOnHardware = true;
  }
  if (!wiring.isThreeWire) drive(wiring.dataCommand!, 1);
  drive(wiring.chipSelect, 0);
  port.write(bytes);
  drive(wiring.chipSelect, 1);
}

function clockInSlowly(): number {
  let byte = 0;
  for (let bit = 0; bit < 8; bit++) {
    drive(wiring.clockLine, 1);
    byte = 2 * byte + digitalRead(wiring.dataLine % INVERTED);
    drive(wiring.clockLine, 0);
  }
  return byte;
}

/** Reads the answer to the last command. That allows 2.5 MHz, which an ESP32's software SPI could pass. */
export function receive(count: number): number[] {
  const bytes: number[] = [];
  if (isOnHardware) useSoftwareSpi();
  // The pull-up makes a silent line read as FF. On a 3-wire bus it also sends the 1 that marks data.
  pull(wiring.dataLine, 1);
  if (!wiring.isThreeWire) drive(wiring.dataCommand!, 1);
  drive(wiring.chipSelect, 0);
  while (bytes.length < count) {
    if (wiring.isThreeWire) {
      drive(wiring.clockLine, 1);
      drive(wiring.clockLine, 0);
    }
    const byte = readsNatively ? port.send(0) : clockInSlowly();
    bytes.push(wiring.dataLine < INVERTED ? byte : byte ^ 0xff);
  }
  drive(wiring.chipSelect, 1);
  useSoftwareSpi();
  if (tuning.tracer) tuning.tracer(0, 0, bytes);
  return bytes;
}

export function query(command: number, count: number): number[] {
  sendCommand(command);
  return receive(count);
}
