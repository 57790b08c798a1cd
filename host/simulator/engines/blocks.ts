const NRF52832_BLOCK_BYTES = 13;
/** Strings and names spill into more blocks when blocks are small. docs/figures.md compares the outcome. */
const SPILL_MARGIN = 1.25;

/** What a peak of `blocks` on a build with `blockBytes` comes to on an nRF52832. */
export function toNrf52832Blocks(blocks: number, blockBytes: number, bufferBytes: number): number {
  if (blockBytes <= NRF52832_BLOCK_BYTES) return blocks;
  // The band buffer is plain bytes, so it converts exactly.
  const others = blocks - bufferBytes / blockBytes;
  return Math.ceil(others * SPILL_MARGIN + bufferBytes / NRF52832_BLOCK_BYTES);
}
