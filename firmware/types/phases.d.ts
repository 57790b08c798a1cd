// Rollup splits the firmware at each `import()`, and the build makes a function of each chunk. Only resident code may
// use these two.

interface Promise<Value> {
  readonly value?: Value;
}
declare const Promise: new () => Promise<unknown>;

/**
 * Brings a phase and what it imports into RAM, at once. They stay for as long as any function of theirs is kept. Their
 * variables start afresh with each load, so what must last belongs in `memory.ts`.
 */
declare function loadNow<Phase>(phase: Promise<Phase>): Phase;

/** The same for the one phase that the build cuts off into a Storage file, given the text of that file. */
declare function loadFrom<Phase>(file: string, phase: Promise<Phase>): Phase;
