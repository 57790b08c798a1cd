import type { Inspection, Status } from "../api.js";
import type { Step } from "../panel/panel.js";

/** What only the diagnostics need of one controller family. Steps follow `examine`, on a controller that can be read. */
export interface Probe {
  family: string;
  /** What a command would do to the OTP, if anything. */
  burns(command: number): string | undefined;
  sleepCommand: number;
  /** Whether `mirror` reverses the sources rather than the gates. */
  mirrorsSources: boolean;
  readInspection(status: Status, found: (inspection: Inspection) => void): Step[];
  /** Only where the controller can read its RAM back and fill it by itself. */
  ram?: {
    readRow(ram: number, row: number): number[];
    /** Throws unless what is written reads back. */
    verify(): Step[];
    showPattern(status: Status, sizeCode: number): Step[];
  };
}
