import type { Clock } from "../board/clock.js";

/** An action that is due at no more than one time. */
export class Alarm {
  private cancelAppointment: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly action: () => void,
  ) {}

  get isSet(): boolean {
    return this.cancelAppointment !== undefined;
  }

  set(milliseconds: number): void {
    this.cancel();
    this.cancelAppointment = this.clock.after(milliseconds, () => {
      this.cancelAppointment = undefined;
      this.action();
    });
  }

  cancel(): void {
    this.cancelAppointment?.();
    this.cancelAppointment = undefined;
  }
}
