// The shape of the state in flash, which the host writes too. docs/state.md describes it.

export const STATE_FILE = "shelfink.state";
/** The digit is the format's version. No text in a tag has the control characters. */
export const PAGE_MARK = "\0state1\n";
export const PAGE_BYTES = 4096;
/** Holds two whole pages wherever Espruino puts it, or moves it. */
export const FILE_BYTES = 3 * PAGE_BYTES - 4;
/** What Storage puts before each file. */
export const FILE_HEADER_BYTES = 32;

export const ERASED = 0xff;

/** The most digits of a checksum. */
const SEAL_DIGITS = 10;

/** What follows a record: its checksum, padded so that the next record starts on a word. */
export function sealOf(record: string, checksum: number): string {
  const padding = -(record.length + SEAL_DIGITS) & 3;
  return (checksum + "            ").slice(0, SEAL_DIGITS + padding);
}

/** What `shelfink flash` gives an ESP32. Each text is in UTF-8, and an empty user is none. */
export type Network = [ssid: string, passphrase: string, host: string, port: number, user: string, password: string];

/** Each part is replaced whole, and one `save` replaces all of its parts or none. */
export interface Saved {
  /** Counts the pages that have been started. */
  generation?: number;
  /** What `decodeContent` reads. */
  savedContent?: string;
  /** A `Glass`, in JSON. */
  savedGlass?: string;
  /** A `StoredSettings`, in JSON. */
  savedSettings?: string;
  utcOffsetSeconds?: number;
  labelId?: number;
  /** It is kept with the counters, so that a label which loses those takes no frame at all. */
  labelKey?: string;
  /** Of the last frame of each kind. */
  tagCounter?: number;
  clockCounter?: number;
  /** 1 where the content came from the REPL, and not from that frame. */
  isTyped?: number;
  network?: Network;
  /** Visits to the broker in a row that failed, and when the next may be. */
  failedVisits?: number;
  nextVisitAt?: number;
  /** Only where each sleep clears the RAM. */
  savedLog?: string;
}
