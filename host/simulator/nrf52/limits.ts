/** The SoftDevice shares the stack, and may need this much of it at any time. */
export const LEAST_FREE_STACK_BYTES = 1536;
/** The smallest build of Espruino for the chip has 2,630. */
export const MOST_BLOCKS = 2300;
