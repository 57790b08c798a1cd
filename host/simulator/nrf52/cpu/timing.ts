// Estimates from the Cortex-M4's instruction timings, with no flash wait states. core.c adds the taken branches.
export const CYCLES_A_MILLISECOND = 64_000;

export interface Cost {
  instructions: number;
  cycles: number;
}

const FIRST_WIDE = 0xe800;

function countBits(bits: number): number {
  return bits && (bits & 1) + countBits(bits >> 1);
}

function isSingleLoad(first: number): boolean {
  if (first >= FIRST_WIDE) return (first & 0xfe10) === 0xf810;
  const isFromLiteral = (first & 0xf800) === 0x4800;
  const hasRegisterOffset = first >= 0x5600 && first < 0x6000;
  const hasImmediateOffset = first >= 0x6000 && first < 0xa000 && (first & 0x800) !== 0;
  return isFromLiteral || hasRegisterOffset || hasImmediateOffset;
}

function extraCycles(first: number, second: number): number {
  if ((first & 0xf600) === 0xb400) return countBits(first & 0x1ff); // PUSH, POP
  if ((first & 0xf000) === 0xc000) return countBits(first & 0xff); // LDM, STM
  if ((first & 0xfe40) === 0xe800) return countBits(second); // LDM.W, STM.W
  if ((first & 0xfe40) === 0xe840) return 2; // LDRD, STRD
  if ((first & 0xffd0) === 0xfb90) return 5; // SDIV, UDIV
  return 0;
}

/** Of Thumb code that runs straight through. */
export function costOf(code: Buffer): Cost {
  const cost = { instructions: 0, cycles: 0 };
  let followsLoad = false;
  for (let at = 0; at < code.length; cost.instructions++) {
    const first = code.readUInt16LE(at);
    const isWide = first >= FIRST_WIDE;
    const isLoad = isSingleLoad(first);
    // Neighbouring loads are pipelined.
    cost.cycles += 1 + Number(isLoad && !followsLoad) + extraCycles(first, isWide ? code.readUInt16LE(at + 2) : 0);
    followsLoad = isLoad;
    at += isWide ? 4 : 2;
  }
  return cost;
}
