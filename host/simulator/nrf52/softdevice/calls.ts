/** A supervisor call, given R0 to R3. With no result it has succeeded. */
export type Call = (a: number, b: number, c: number, d: number) => number | void;
/** By the numbers of the S132 SoftDevice, version 3. */
export type Calls = Record<number, Call>;

export const ERROR = {
  notEnabled: 2,
  noMemory: 4,
  notFound: 5,
  badState: 8,
  badLength: 9,
  badData: 11,
  tooLong: 12,
  badAddress: 16,
  tooManyConnections: 18,
  notConnected: 0x3002,
};

/** For a call that has no outputs, and no effect on the model. */
export const accept: Call = () => {};

/** Queues an event for Espruino. Its header is followed by the connection's handle, and then by `fields`. */
export type PostEvent = (id: number, fields: Iterable<number>, connection?: number) => void;
