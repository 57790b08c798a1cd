import { randomInt } from "node:crypto";
import type { PreparedTag, ShowOptions } from "../../firmware/api.js";
import type { Content } from "../../firmware/tag/content.js";
import { FIELD_NAMES } from "../../firmware/tag/content.js";
import {
  CLOCK_FRAME,
  FRAME_HEADER_BYTES,
  FRAME_SIGNATURE_BYTES,
  LAST_CHUNK,
  MAX_FRAME_BYTES,
  TAG_FRAME,
} from "../../firmware/link/format.js";
import { encode } from "../../firmware/state/encoding.js";
import { ShelfinkError } from "../errors.js";
import { contentOf } from "../tags/lay-out.js";
import type { LabelKey } from "./keys.js";

const FRAME_FIELDS: string[] = [...FIELD_NAMES, "starts", "ends"];
const NEW_ENTRY = "\xff";
const OVERHEAD_BYTES = FRAME_HEADER_BYTES + FRAME_SIGNATURE_BYTES;
const MAX_COUNTER = 2 ** 32 - 1;
const FAR_AHEAD_SECONDS = 3600;
const LONGEST_STEP = 4096;

const CHUNK_HEADER_BYTES = 2;
/** A chunk that fits no frame, and so only asks for an answer. */
export const POLL = Buffer.from([0xff, 0x7f]);
/** The body of a tag frame that leaves the glass white. */
export const WHITE_BODY = Buffer.alloc(0);

function bodyOf(content: Content): Buffer {
  const count = content.findLastIndex((entry) => Object.keys(entry).length > 0) + 1;
  const entries = content
    .slice(0, count)
    .map((entry) =>
      Object.entries(entry).map(([field, value]) => String.fromCharCode(FRAME_FIELDS.indexOf(field)) + encode(value)),
    );
  return Buffer.from(entries.map((fields) => NEW_ENTRY + fields.join("")).join(""), "latin1");
}

/** The body of a tag frame for what `preparePlan` gave. The same tags always give the same bytes. */
export function tagBody(tag: PreparedTag, options: ShowOptions = {}): Buffer {
  const body = bodyOf(contentOf(tag, options));
  if (body.length + OVERHEAD_BYTES > MAX_FRAME_BYTES)
    throw new ShelfinkError(`the tags make a frame of over ${MAX_FRAME_BYTES} bytes`);
  return body;
}

function signedFrame(key: LabelKey, kind: number, counter: number, body: Buffer): Buffer {
  const header = Buffer.alloc(FRAME_HEADER_BYTES);
  header.writeUInt16LE(kind, 0);
  header.writeUInt16LE(OVERHEAD_BYTES + body.length, 2);
  header.writeUInt32LE(counter, 4);
  const message = Buffer.concat([header, body]);
  return Buffer.concat([message, key.sign(message, FRAME_SIGNATURE_BYTES)]);
}

export function tagFrame(key: LabelKey, counter: number, body: Buffer): Buffer {
  return signedFrame(key, TAG_FRAME, counter, body);
}

/** It was `time` when the label's clock gave the `reading` of a report. Both are in seconds. */
export interface ClockSetting {
  reading: number;
  time: number;
  utcOffsetMinutes: number;
}

export function clockFrame(key: LabelKey, counter: number, { reading, time, utcOffsetMinutes }: ClockSetting): Buffer {
  const body = Buffer.alloc(12);
  body.writeUInt32LE(reading, 0);
  body.writeUInt32LE(time, 4);
  body.writeInt32LE(utcOffsetMinutes, 8);
  return signedFrame(key, CLOCK_FRAME, counter, body);
}

/** Following the time keeps counters rising where the record of the last one is lost, or is on another computer. */
export function nextCounter(last: number, now: number): number {
  const counter = Math.max(last + 1, Math.floor(now));
  if (counter > MAX_COUNTER) throw new ShelfinkError("the label's counter has run out: flash it under a new id");
  return counter;
}

/**
 * For a tag frame. Once counters are far ahead of the time, an old copy of the list would sign the very counter that
 * the label holds, whose report would then vouch for another price. A step of random length makes that unlikely.
 */
export function nextTagCounter(last: number, now: number): number {
  const step = last > now + FAR_AHEAD_SECONDS ? randomInt(LONGEST_STEP) : 0;
  return nextCounter(Math.max(last, Math.min(last + step, MAX_COUNTER - 1)), now);
}

/** What anyone can read of a frame, with no key; or nothing, if it is not a whole frame of this version. */
export function peekFrame(frame: Buffer): { kind: "tag" | "clock"; counter: number } | undefined {
  if (frame.length < OVERHEAD_BYTES || frame.length > MAX_FRAME_BYTES || frame.readUInt16LE(2) !== frame.length) return;
  const kind = ({ [TAG_FRAME]: "tag", [CLOCK_FRAME]: "clock" } as const)[frame.readUInt16LE(0)];
  return kind && { kind, counter: frame.readUInt32LE(4) };
}

/** The chunks of a frame from the offset `from` on, each of at most `chunkBytes`. */
export function chunksOf(frame: Buffer, chunkBytes: number, from: number = 0): Buffer[] {
  const step = chunkBytes - CHUNK_HEADER_BYTES;
  const chunks: Buffer[] = [];
  for (let at = from; at < frame.length; at += step) {
    const header = Buffer.alloc(CHUNK_HEADER_BYTES);
    header.writeUInt16LE(at + step < frame.length ? at : at | LAST_CHUNK);
    chunks.push(Buffer.concat([header, frame.subarray(at, at + step)]));
  }
  return chunks;
}
