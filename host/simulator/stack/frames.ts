// The bytes of C stack that Espruino 2v29 takes on an nRF52832.
// test/host/simulator/stack/calibration.slow.test.js holds them to the emulated chip.

/** What is free as Espruino starts on a typed line or the image, and as it enters a timer's or an event's callback. */
export const FREE_AT_START = { script: 6904, callback: 6968 };

/** Espruino runs code as it parses it, by recursive descent. These are the frames of its parser's functions. */
export const FRAME = {
  block: 8,
  statements: 24,
  body: 8,
  declaration: 32,
  if: 32,
  for: 176,
  while: 104,
  switch: 48,
  try: 32,
  return: 16,
  throw: 8,
  expression: 16,
  assignable: 8,
  assignment: 24,
  conditional: 16,
  binary: 120,
  unary: 24,
  operand: 72,
  keyword: 32,
  brackets: 24,
  index: 40,
  array: 32,
  object: 96,
  template: 240,
  definition: 248,
  call: 200,
  construct: 32,
  /** A native function's arguments are gathered on the stack. */
  nativeArguments: 72,
};

/** Reading a token, and looking up or making a variable. */
export const LEAF_BYTES = 240;
/** Looking up a property, which may be a native one. */
export const MEMBER_BYTES = 320;

/** From a call's own frame: how deep a native goes by itself, and where a function that it calls starts. */
export interface NativeCost {
  peak: number;
  callback?: number;
}

/** On top of each peak, for an interrupt of Espruino's own that comes just then. */
export const INTERRUPT_BYTES = 64;

export const ANY_NATIVE: NativeCost = { peak: 480 };

const COSTS: [names: string, cost: NativeCost][] = [
  ["forEach map filter some every find findIndex reduce", { peak: 480, callback: 536 }],
  ["call apply", { peak: 480, callback: 504 }],
  ["replace decodeUTF8", { peak: 480, callback: 552 }],
  // It calls itself, so this is for a short list.
  ["sort", { peak: 900, callback: 900 }],
  ["toString toFlatString toISOString memory read getFree", { peak: 600 }],
  ["stringMetrics fillRect setColor setBgColor", { peak: 610 }],
  ["parse drawString", { peak: 720 }],
  ["Error", { peak: 850 }],
  ["fillPoly", { peak: 960 }],
  ["drawImage", { peak: 1090 }],
  // For a value three levels deep.
  ["stringify", { peak: 1330 }],
];

/** By the name under which each is called. */
export const NATIVES = new Map(COSTS.flatMap(([names, cost]) => names.split(" ").map((name) => [name, cost])));

/** The matcher of regular expressions calls itself for each `*` and `+`. A string's methods start it from further down. */
export const PATTERN = { start: 830, repeat: 224, fromString: 140 };

/** These copy their bytes onto the stack, unless they are given a flat string. */
export const COPYING = { flashWrite: 480, sha256: 900 };

/** How far below its call `process.memory` reads the stack pointer. */
export const MEMORY_CALL_BYTES = 200;

/** From the start of a function that returns what `eval` gives, to the script that it runs. */
export const EVAL_BYTES = 712;
