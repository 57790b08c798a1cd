import type { Inspection, Status } from "../api.js";
import { query } from "../panel/bus.js";
import type { Step } from "../panel/panel.js";
import type { Probe } from "./probe.js";
import { toHex } from "./hex.js";

const DEEP_SLEEP = 0x07;
const READ_REVISION = 0x70;
const READ_STATUS = 0x71;
const READ_VCOM = 0x81;

export const probe: Probe = {
  family: "EK79686",
  burns(command: number): string | undefined {
    const names: Record<number, string> = {
      0xa0: "Program Mode",
      0xa1: "Active Program",
      0xeb: "Program LUT Backup 1",
      0xed: "Program LUT Backup 2",
      0xef: "Program Checksum",
      0xf1: "Set OTP Bank",
    };
    return names[command];
  },
  sleepCommand: DEEP_SLEEP,
  mirrorsSources: true,

  readInspection: (_status: Status, found: (inspection: Inspection) => void): Step[] => [
    (): void => {
      const revision = query(READ_REVISION, 2);
      found({
        status: toHex(query(READ_STATUS, 1)),
        revision: toHex([revision[1], revision[0]]),
        vcomMillivolts: -100 - 50 * (query(READ_VCOM, 1)[0] & 0x3f),
      });
    },
  ],
};
