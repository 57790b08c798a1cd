export const CHIP_NAMES = ["nrf52832", "nrf52840", "esp32"] as const;
export type ChipName = (typeof CHIP_NAMES)[number];

interface Chip {
  lastPin: number;
  absent: number[];
  inputOnly: number[];
  /** Pins that no board can free, and what holds them. */
  taken: { pins: number[]; by: string }[];
}

const CHIPS: Record<ChipName, Chip> = {
  nrf52832: { lastPin: 31, absent: [], inputOnly: [], taken: [] },
  nrf52840: { lastPin: 47, absent: [], inputOnly: [], taken: [] },
  esp32: {
    lastPin: 39,
    absent: [20, 24, 28, 29, 30, 31],
    inputOnly: [34, 35, 36, 37, 38, 39],
    taken: [
      { pins: [6, 7, 8, 9, 10, 11], by: "the flash chip" },
      { pins: [12], by: "Espruino as the MISO of SPI1" },
    ],
  },
};

/** Why a chip cannot use a pin this way, if it cannot. */
export function chipObjection(name: ChipName, pin: number, isOutput: boolean): string | undefined {
  const chip = CHIPS[name];
  if (pin > chip.lastPin) return `does not exist on the ${name}, which has D0 to D${chip.lastPin}`;
  if (chip.absent.includes(pin)) return `does not exist on the ${name}`;
  if (isOutput && chip.inputOnly.includes(pin)) return `is input-only on the ${name}`;
  const holder = chip.taken.find(({ pins }) => pins.includes(pin));
  return holder && `is used by ${holder.by}`;
}

/** The ESP32's input-only pins have no pull resistors either. */
export function hasPulls(name: ChipName, pin: number): boolean {
  return !CHIPS[name].inputOnly.includes(pin);
}

/** In one write. Espruino's releases for ESP32 refuse more than one DMA descriptor holds. */
export function mostSpiBytes(chip: ChipName): number {
  return chip === "esp32" ? 4092 : 65535;
}
