import { lm75 } from "shelfink:target";
import type { Status } from "../api.js";
import type { Step, Wait } from "../panel/panel.js";
import {
  LM75_CONFIGURATION,
  LM75_CONVERSION_MS,
  LM75_SHUT_DOWN,
  LM75_TEMPERATURE,
  toCelsius,
} from "./lm75-registers.js";

/** Sets `status.celsius` from an LM75 on the MCU's pins, if one answers, and leaves it shut down. */
export function readLm75(status: Status): Step[] {
  // The nRF52's hardware I²C is left free, and would keep drawing current.
  const bus = new I2C();
  bus.setup({ scl: lm75!.clockPin, sda: lm75!.dataPin });
  const exchange = (bytes: number[], count: number): Uint8Array | undefined => {
    try {
      bus.writeTo(lm75!.busAddress, bytes);
      return bus.readFrom(lm75!.busAddress, count);
      // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Espruino needs the binding.
    } catch (error) {
      // Espruino throws when a line is held low.
      return;
    }
  };
  // A missing chip reads as all ones, so it must show that it kept what was written.
  const configure = (value: number): boolean => (exchange([LM75_CONFIGURATION, value], 1) || [])[0] == value;
  if (!configure(0)) return [];
  return [
    (): Wait => ({ settleMs: LM75_CONVERSION_MS }),
    (): void => {
      const bytes = exchange([LM75_TEMPERATURE], 2);
      if (configure(LM75_SHUT_DOWN) && bytes) status.celsius = toCelsius(bytes);
    },
  ];
}
