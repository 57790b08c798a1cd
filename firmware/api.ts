// What users type at the REPL. The minifier keeps every name declared here.

/** What a label shows. Every field is text, formatted for display, so that no price is ever a float. */
export interface TagOf<Text, Code> {
  name: Text;
  /** Such as "€1.99" or "19,90 kr". Only a notice goes without. */
  price?: string;
  /** "3" where a price such as "0.750" has three decimals, and not a thousands mark. */
  decimals?: string;
  /** For goods that are sold by weight: what the price buys, such as "/kg". */
  per?: Text;
  /** Such as "€3.98/kg". */
  unitPrice?: Text;
  /** Makes the tag an offer. */
  wasPrice?: Text;
  /** Such as "-20%". */
  saving?: Text;
  /** A multi-buy, such as "3 for €5.00". */
  deal?: Text;
  /** Shown in place of the price, such as "Out of stock". */
  notice?: Text;
  brand?: Text;
  description?: Text;
  /** The digits of an EAN-13, a UPC-A or an EAN-8. The host makes a Code 128 of anything else. */
  barcode?: Code;
  /** What a QR code holds. The host must encode it. */
  qr?: Code;
  /** The name of a layout that was built into the image. */
  layout?: string;
}

export type Tag = TagOf<string, string>;

/** A field that the host has shaped or encoded: a format version, then what docs/formats.md lists. */
export type Attachment = (string | number)[];

/** A tag as a label takes it. */
export interface PreparedTag extends TagOf<string | Attachment, string | Attachment> {
  /** The currency's sign, in place of the ¤ in `price`. */
  sign?: Attachment;
}

/** Another face of a tag. It has the tag's name, brand, description, codes, layout and sign unless it gives its own. */
export type Variant = { [Field in keyof PreparedTag]?: PreparedTag[Field] };

/** A variant that holds from `starts` until just before `ends`, in seconds since 1970 UTC. One may be left out. */
export interface ScheduledTag extends Variant {
  starts?: number;
  ends?: number;
}

export type SensorName = "panel" | "panel-lm75" | "lm75" | "mcu";

/** What one use of the panel found. */
export interface Status {
  /** What did not stop it, such as a sensor that gave no reading. */
  notes: string[];
  /** Why it failed. */
  error?: string;
  /** Why the glass may not show what was sent, though the refresh was made. It is among the notes too. */
  doubt?: string;
  celsius?: number;
  sensor?: SensorName;
  refresh?: "full" | "partial";
  /** Whether the controller could be read. If not, the three checks below were not made. */
  readBack?: boolean;
  lowSupply?: boolean;
  noHighVoltage?: boolean;
  cracked?: boolean;
  /** These tell how the label stands now. */
  showing?: "tag" | "scheduled" | "page" | "standIn" | "white" | "unknown";
  needsTime?: boolean;
  battery?: "ok" | "low" | "empty";
  millivolts?: number;
  /** Refreshes in a row that were held back or failed, and that a restart cut short. */
  failures?: number;
  resets?: number;
  /** How many hold its state. With fewer than 2, a power cut may lose that. */
  flashPages?: number;
}

/** Called once the panel is asleep again. */
export type Done<Result = Status> = (error: Error | undefined, result: Result) => void;

export interface ShowOptions {
  /** Refresh whatever the temperature, the supply and the high voltages. */
  force?: boolean;
  /** No partial refresh this time. */
  full?: boolean;
  /** Refresh to white first. */
  clear?: boolean;
  /** Coming prices. Where several hold, the last in the list is shown. */
  schedule?: ScheduledTag[];
  /** The second page. */
  page?: Variant;
  /** What replaces the price when the label can no longer keep it right. */
  standIn?: Variant;
}

/** In a board file, or given to `label.set`. docs/hardware.md has the defaults and the ranges. */
export interface Settings {
  rotation?: number;
  mirror?: boolean;
  invert?: boolean;
  invertRed?: boolean;
  sourceOffset?: number;
  border?: string;
  partial?: boolean;
  partialsBeforeFull?: number;
  maxWindowRows?: number;
  clearAfterHours?: number;
  sleepMode?: number;
  resetPulseMs?: number;
  parkResetLow?: boolean;
  chipSelectPerByte?: boolean;
  unlock?: boolean;
  readBack?: boolean;
  minSupplyMillivolts?: number;
  breakCheck?: boolean;
  booster?: number[];
  driveMillivolts?: number[];
  vcomMillivolts?: number;
}

/** What a controller tells of itself. Bytes are in hex. */
export interface Inspection {
  status: string;
  vcomMillivolts: number;
  /** SSD1680. */
  userId?: string;
  waveformVersion?: string;
  partialWaveform?: boolean;
  pingPong?: boolean;
  /** EK79686. */
  revision?: string;
}

/** Each line starts with "ok", "warning", "FAILED" or "not tested". */
export interface SelfTest {
  wiring: string;
  controller: string;
  temperature: string;
  supply: string;
  panel: string;
}

/** The calls that are loaded from the Storage file `shelfink.bench` while they run. Without `done` they print. */
export interface Diagnostics {
  selfTest(done?: Done<SelfTest>): void;
  temperature(done?: Done): void;
  inspect(done?: Done<Inspection>): void;
  set(changes?: Settings | "board"): Settings;
  raw(commands: string, done?: Done<string[]>): void;
  /** Prints each command, with its parameters and what it reads, until the next start. */
  trace(isOn: boolean): void;
  readRam(ram: number, row: number, done?: Done<string>): void;
  pattern(squarePixels: number, done?: Done): void;
}

/** The firmware's one global. */
export interface Label extends Diagnostics {
  /** Replaces all that the label holds. Throws if a tag cannot be shown. */
  show(tag: PreparedTag, options?: ShowOptions | Done, done?: Done): void;
  ship(options?: ShowOptions | Done, done?: Done): void;
  /** Of the last use of the panel, and of the label now. */
  status(): Status;
  setTime(secondsSince1970: number, utcOffsetMinutes?: number): void;
  /** Shows the second page for a while, as the button does. */
  page(): void;
  /** Flashes the LED. */
  find(): void;
  /** On ESP32: how long after the last call the label goes into deep sleep. */
  stayAwake(seconds?: number): void;
  /** Prints recent events and errors, the newest first. */
  log(): void;
  /** Takes a chunk of a signed frame. See docs/formats.md. */
  receive(chunk: string): string | undefined;
  help(): void;
}
