import { EARLIEST_TIME, FIRST_SCHEDULED } from "../../firmware/tag/content.js";
import * as format from "../../firmware/link/format.js";
import type { LabelKey } from "./keys.js";

const VIEWS = ["unknown", "white", "tag", "page", "standIn"] as const;
const BATTERY_LEVELS = ["ok", "low", "empty", "empty"] as const;
/** Espruino's company id, with which an advert's manufacturer data starts. */
const COMPANY = Buffer.from([0x90, 0x05]);

/** How a label stands, by its own word. */
export interface LabelReport {
  id: string;
  /** Of the last tag frame that it stored. */
  counter: number;
  /** What its clock read, in seconds. */
  clock: number;
  needsTime: boolean;
  showing: (typeof VIEWS)[number] | "scheduled";
  /** Which entry of its schedule, from 0. */
  scheduleIndex?: number;
  battery: "ok" | "low" | "empty";
  millivolts?: number;
  celsius?: number;
  /** Its tags were typed at the REPL since that frame. */
  isTyped: boolean;
  isBusy: boolean;
  /** A refresh failed or was held back, and is still owed. */
  isFailing: boolean;
  isCracked: boolean;
  hasPowerFault: boolean;
  /** A power cut may lose its state. */
  isFragile: boolean;
}

/** Reads a report without checking who wrote it, as a gateway must. Gives nothing for anything else. */
export function peekReport(bytes: Buffer): LabelReport | undefined {
  if (bytes.length !== format.REPORT_BYTES || (bytes[0] & 0xf0) !== format.REPORT_MARK) return;
  const [first, flags, celsius, supply] = bytes;
  const view = first - format.REPORT_MARK;
  const clock = bytes.readUInt32LE(12);
  const has = (flag: number): boolean => (flags & flag) !== 0;
  return {
    id: bytes.readUInt32LE(4).toString(16).padStart(8, "0"),
    counter: bytes.readUInt32LE(8),
    clock,
    needsTime: clock < EARLIEST_TIME,
    showing: VIEWS[view] ?? "scheduled",
    ...(view >= VIEWS.length && { scheduleIndex: view - format.VIEW_SHIFT - FIRST_SCHEDULED }),
    battery: BATTERY_LEVELS[flags & 3],
    ...(supply > 0 && { millivolts: supply * format.MILLIVOLT_STEP }),
    ...(celsius > 0 && { celsius: celsius - format.CELSIUS_SHIFT }),
    isTyped: has(format.TYPED),
    isBusy: has(format.BUSY),
    isFailing: has(format.FAILING),
    isCracked: has(format.CRACKED),
    hasPowerFault: has(format.POWER_FAULT),
    isFragile: has(format.FRAGILE),
  };
}

/** Reads a report, if the label with this key wrote it. */
export function verifyReport(bytes: Buffer, key: LabelKey): LabelReport | undefined {
  const report = peekReport(bytes);
  return report?.id === key.id && key.hasSigned(bytes, format.REPORT_SIGNATURE_BYTES) ? report : undefined;
}

/** Whether the glass shows one of the tags of the frame with this counter. */
export function isOnGlass(report: LabelReport, counter: number): boolean {
  const showsTag = report.showing === "tag" || report.showing === "page" || report.showing === "scheduled";
  const isDoubted = report.isFailing || report.isCracked || report.hasPowerFault;
  return report.counter === counter && showsTag && !report.isTyped && !isDoubted;
}

/** The report in an advert's manufacturer data, which starts with the company id. */
export function reportInAdvert(manufacturerData: Buffer): Buffer | undefined {
  const report = manufacturerData.subarray(COMPANY.length);
  return manufacturerData.subarray(0, COMPANY.length).equals(COMPANY) && peekReport(report) ? report : undefined;
}

/** What a label answers to a chunk: a report, and how many bytes of a frame it holds. */
export function splitAnswer(answer: Buffer): { report: Buffer; received: number } | undefined {
  if (answer.length !== format.ANSWER_BYTES) return;
  return { report: answer.subarray(0, format.REPORT_BYTES), received: answer.readUInt16LE(format.REPORT_BYTES) };
}
