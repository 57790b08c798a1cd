// Stands in for TypeScript's standard library, so that what Espruino lacks or runs differently is an error in the
// editor. Try a member on the real interpreter before adding it. The minifier keeps every name declared here.

interface Boolean {}
interface CallableFunction extends Function {}
interface IArguments {
  readonly [index: number]: unknown;
}
interface NewableFunction extends Function {}
interface Object {}

interface Function {
  apply(self: unknown, values: IArguments): unknown;
  call(self: unknown): unknown;
  bind(self: unknown, first?: unknown, second?: unknown): unknown;
}

declare const Function: (first: string, second: string, third: string, code: string) => unknown;

interface Number {
  toString(radix: number): string;
}

interface RegExp {
  exec(text: string): { readonly index: number; readonly 0: string } | null;
  test(text: string): boolean;
}

interface String {
  readonly length: number;
  readonly [index: number]: string;
  charCodeAt(index: number): number;
  includes(part: string): boolean;
  indexOf(part: string, from: number): number;
  lastIndexOf(part: string, from: number): number;
  replace(pattern: RegExp, replacement: string | ((match: string) => string)): string;
  slice(start: number, end?: number): string;
  split(separator: string | RegExp): string[];
  substr(start: number, length: number): string;
  toLowerCase(): string;
  trim(): string;
}

declare const String: { fromCharCode(first: number, second: number): string };

interface ReadonlyArray<T> {
  readonly length: number;
  readonly [index: number]: T;
  concat(items: readonly T[], more?: readonly T[]): T[];
  every(holds: (item: T, index: number) => boolean): boolean;
  filter(holds: (item: T) => unknown): T[];
  forEach(visit: (item: T, index: number) => void): void;
  includes(item: T): boolean;
  indexOf(item: T): number;
  join(separator: string): string;
  map<U>(convert: (item: T, index: number) => U): U[];
  slice(start: number, end?: number): T[];
  some(holds: (item: T, index: number) => boolean): boolean;
}

interface Array<T> extends ReadonlyArray<T> {
  [index: number]: T;
  push(item: T): number;
  reverse(): T[];
  shift(): T | undefined;
}
declare const Array: { isArray(value: unknown): value is unknown[] };

interface Error {
  message: string;
}
declare const Error: new (message: string) => Error;

declare const Object: {
  assign<Target, Source>(target: Target, source: Source, more?: Source): Target & Source;
  entries(object: object): unknown[];
  keys(object: object): string[];
};

declare const JSON: { parse(text: string): unknown; stringify(value: unknown): string };

declare const Infinity: number;
declare const NaN: number;

declare const Math: {
  abs(value: number): number;
  ceil(value: number): number;
  floor(value: number): number;
  max(first: number, second: number): number;
  min(first: number, second: number, third?: number): number;
  round(value: number): number;
};

declare function isNaN(value: number): boolean;
declare function parseInt(text: string, radix: number): number;

interface ArrayBuffer {
  readonly byteLength: number;
}

interface Uint8Array {
  readonly buffer: ArrayBuffer;
  readonly length: number;
  [index: number]: number;
}
declare const Uint8Array: new (buffer: ArrayBuffer, offset?: number, length?: number) => Uint8Array;

declare const Uint32Array: {
  new (values: readonly number[]): Uint8Array;
  new (buffer: ArrayBuffer, offset: number, length: number): Uint8Array;
};

declare const Date: new (milliseconds: number) => { toISOString(): string };

interface Int16Array {
  readonly buffer: ArrayBuffer;
  set(values: readonly number[], offset: number): void;
  readonly length: number;
  [index: number]: number;
}
declare const Int16Array: {
  new (values: ArrayLike<number> | number): Int16Array;
  new (buffer: ArrayBuffer, offset: number, length: number): Int16Array;
};

interface ArrayLike<T> {
  readonly length: number;
  readonly [index: number]: T;
}

type NonNullable<T> = T & {};
type Pick<T, Key extends keyof T> = { [key in Key]: T[key] };
type Record<Key extends string | number, Value> = { [key in Key]: Value };
