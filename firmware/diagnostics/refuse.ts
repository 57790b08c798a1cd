/** Stands for a call that a smaller file leaves out. */
export function refuse(): never {
  throw new Error('this shelfink.bench lacks that call: flash with --bench, or build with "benchCalls": "all"');
}
