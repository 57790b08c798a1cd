// Pins and buses.
import { ask, send } from "./pipes.js";
import { sample } from "./ram.js";

global.pinMode = (pin: number, mode: string): void => send("pinMode", [pin, mode]);
global.digitalWrite = (pin: number, value: number): void => send("digitalWrite", [pin, value]);
global.digitalPulse = (pin: number, value: number, milliseconds: number): void =>
  send("digitalPulse", [pin, value, milliseconds]);
global.digitalRead = (pin: number): unknown => ask("digitalRead", [pin]);
global.analogRead = (pin: number): unknown => ask("analogRead", [pin]);
global.shiftOut = (pins: number[], options: Record<string, unknown>, values: Uint8Array): void => {
  sample();
  send("shiftOut", [pins, options.clk, options.clkPol], values);
};
const softwareSpi = {
  setup: (spi: Record<string, number>): void => send("softwareSpiSetup", [spi.sck, spi.mosi, spi.mode, spi.miso]),
  write: (byte: number): void => send("softwareSpiWrite", [byte]),
  send: (byte: number, chipSelect?: number): unknown => ask("spiSend", [byte, chipSelect, true]),
};
global.SPI = function (): object {
  return softwareSpi;
};
const i2c = {
  setup: (wires: Record<string, number>): void => send("i2cSetup", [wires.scl, wires.sda]),
  writeTo: (address: number, bytes: number[]): void => send("i2cWrite", [address, bytes]),
  readFrom: (address: number, count: number): unknown => ask("i2cRead", [address, count]),
};
global.I2C = function (): object {
  return i2c;
};
SPI1.setup = (spi: Record<string, number>): void => send("spiSetup", [spi.sck, spi.mosi, spi.baud, spi.mode]);
SPI1.send = (byte: number, chipSelect?: number): unknown => ask("spiSend", [byte, chipSelect, false]);
SPI1.write = (bytes: number | Uint8Array): void => {
  if (typeof bytes == "number") return send("spiByte", [bytes]);
  sample();
  send("spiWrite", [], bytes);
};
