export function toHex(bytes: number[]): string {
  return bytes.map((byte: number): string => (0x100 + byte).toString(16).slice(1)).join("");
}
