// The numbers of docs/formats.md, which the label and the host share.

export const MAX_FRAME_BYTES = 3000;
export const FRAME_HEADER_BYTES = 8;
export const FRAME_SIGNATURE_BYTES = 16;
/** A frame's first two bytes: the format's version, and its kind. */
export const TAG_FRAME = 0x0001;
export const CLOCK_FRAME = 0x0101;
/** How long after the report that it answers a clock frame is good. */
export const CLOCK_FRAME_SECONDS = 30;

export const REPORT_MARK = 0x10;
export const REPORT_SIGNATURE_BYTES = 8;
export const REPORT_BYTES = 24;
/** From an index into a label's content, where white is -1, to what a report says is on the glass. */
export const VIEW_SHIFT = 2;
export const CELSIUS_SHIFT = 100;
export const MILLIVOLT_STEP = 32;
/** The bits of a report's second byte. The lowest two give the battery's level. */
export const TYPED = 4;
export const BUSY = 8;
export const FAILING = 16;
export const CRACKED = 32;
export const POWER_FAULT = 64;
export const FRAGILE = 128;

export const CHUNK_HEADER_BYTES = 2;
export const LAST_CHUNK = 0x8000;
export const ANSWER_BYTES = 26;
export const IDLE_SECONDS = 10;
/** Of the service and of its one characteristic. */
export const UUID = "e5f1a9c07b3d4e869a525c1d0f6b8e47";

export const TOPIC_ROOT = "shelfink/1/";
/** SHA-256 works in blocks of this many bytes, and the stored key is two of them. */
export const KEY_BLOCK_BYTES = 64;
