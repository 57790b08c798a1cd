import type { Inspection, Status } from "../api.js";
import { tuning } from "../memory.js";
import { perform, query, sendCommand, sendOverrides } from "../panel/bus.js";
import type { Step, Wait } from "../panel/panel.js";
import { displaySteps, hasPartialWaveform, loadWaveform, pointAtRow, setOutputs } from "../panel/ssd1680.js";
import type { Probe } from "./probe.js";
import { toHex } from "./hex.js";

const DEEP_SLEEP = 0x10;
const RED_RAM = 0x26;
const WRITE_BLACK_RAM = 0x24;
const READ_RAM = 0x27;
const READ_DISPLAY_OPTIONS = 0x2d;
const READ_USER_ID = 0x2e;
const READ_STATUS = 0x2f;
const RAM_TO_READ = 0x41;
const FILL_RED_RAM = 0x46;
const FILL_BLACK_RAM = 0x47;

/** A pattern whose one square covers the whole RAM, with zeros. */
const ALL_ZEROS = 0x65;
const STARTING_WITH_ONES = 0x80;
const PING_PONG = 0x40;

function readRow(ram: number, row: number): number[] {
  pointAtRow(row);
  sendCommand(RAM_TO_READ, [ram == RED_RAM ? 1 : 0]);
  // The first byte is a dummy.
  return query(READ_RAM, 1 + ((tuning.sources + 7) >> 3)).slice(1);
}

export const probe: Probe = {
  family: "SSD1680",
  burns(command: number): string | undefined {
    const names: Record<number, string> = {
      0x08: "Program Initial Code Setting",
      0x2a: "Program VCOM OTP",
      0x30: "Program Waveform OTP",
      0x36: "Program OTP Selection",
      0x39: "OTP Program Mode",
    };
    return names[command];
  },
  sleepCommand: DEEP_SLEEP,
  mirrorsSources: false,

  readInspection: (status: Status, found: (inspection: Inspection) => void): Step[] => [
    // VCOM comes with the waveform.
    (): Wait => loadWaveform(status, 0),
    (): void => {
      sendOverrides();
      const options = query(READ_DISPLAY_OPTIONS, 11);
      found({
        status: toHex(query(READ_STATUS, 1)),
        userId: toHex(query(READ_USER_ID, 10)),
        waveformVersion: toHex(options.slice(7)),
        vcomMillivolts: -25 * options[1],
        partialWaveform: hasPartialWaveform(options),
        pingPong: !!(options[6] & PING_PONG),
      });
    },
  ],

  ram: {
    readRow,
    verify: (): Step[] => [
      (): void => {
        const written: number[] = [];
        for (let index = 0; 8 * index < tuning.sources; index++) written.push((0xa5 + 37 * index) & 0xff);
        pointAtRow(0);
        sendCommand(WRITE_BLACK_RAM, written);
        if (toHex(readRow(WRITE_BLACK_RAM, 0)) != toHex(written)) {
          throw new Error("RAM does not read back as it was written: check SCK and SDA");
        }
      },
    ],
    showPattern: (status: Status, sizeCode: number): Step[] =>
      (
        [
          setOutputs,
          (): Wait => perform(FILL_BLACK_RAM, [0x11 * sizeCode]),
          (): Wait => perform(FILL_RED_RAM, [ALL_ZEROS | (tuning.flipsRed ? STARTING_WITH_ONES : 0)]),
        ] as Step[]
      ).concat(displaySteps(status, 0)),
  },
};
