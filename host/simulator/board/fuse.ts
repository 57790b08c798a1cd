/** The moments at which the power can fail. */
export type PowerStep = "flash write" | "flash erase" | "command" | "frame" | "wait";

/** Decides whether the power fails at a step. */
export class Fuse {
  /** Asked at each step. */
  blowsAt: ((step: PowerStep) => boolean) | undefined;
  /** How far a flash write or erase gets, from 0 to 1, when the power fails in it. */
  progress = 0.5;

  blows(step: PowerStep): boolean {
    return this.blowsAt?.(step) ?? false;
  }
}
