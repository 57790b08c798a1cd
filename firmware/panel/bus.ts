import { wiring } from "shelfink:target";

/** Both controllers take 20 MHz; this is the rate that public drivers have proven on loose wires. */
const SPI_HERTZ = 4000000;

export function setReset(level: number): void {
  digitalWrite(wiring.resetLine.pin, level ^ wiring.resetLine.inverted);
}

function setChipSelect(level: number): void {
  digitalWrite(wiring.chipSelect.pin, level ^ wiring.chipSelect.inverted);
}

export function readBusy(): number {
  return digitalRead(wiring.busyLine.pin) ^ wiring.busyLine.inverted;
}

/** Calls back on each edge of BUSY, and returns the watch. */
export function watchBusy(onEdge: () => void): number {
  return setWatch(onEdge, wiring.busyLine.pin, { repeat: true, edge: "both" });
}

/** Takes the pins. Call it once: on ESP32 a second SPI setup prints a warning. */
export function openBus(): void {
  setChipSelect(1);
  setReset(1);
  pinMode(wiring.busyLine.pin, "input");
  SPI1.setup({ sck: wiring.clockPin, mosi: wiring.dataPin, baud: SPI_HERTZ, mode: 0 });
}

function transfer(isData: number, bytes: number | Uint8Array): void {
  digitalWrite(wiring.dataCommand.pin, isData ^ wiring.dataCommand.inverted);
  setChipSelect(0);
  SPI1.write(bytes);
  setChipSelect(1);
}

export function sendData(bytes: number | Uint8Array): void {
  transfer(1, bytes);
}

/** Each parameter gets its own chip select, which relatives of the EK79686 are known to need. */
export function sendCommand(command: number, parameters?: number[]): void {
  transfer(0, command);
  if (parameters) parameters.forEach(sendData);
}
