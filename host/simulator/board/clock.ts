interface Appointment {
  due: number;
  action: () => void;
}

/** Virtual time, in milliseconds. It passes in waits and on the SPI bus. Running code takes none, except on the nrf52 engine. */
export class Clock {
  now = 0;
  /** Told of each stretch of time, before anything that is due at its end. */
  onElapse: ((milliseconds: number) => void) | undefined;
  private appointments: Appointment[] = [];

  /** When the next appointment is. */
  get nextDue(): number {
    return this.appointments[0]?.due ?? Infinity;
  }

  /** Returns a function that cancels the action. */
  after(milliseconds: number, action: () => void): () => void {
    const appointment = { due: this.now + milliseconds, action };
    this.appointments.push(appointment);
    this.appointments.sort((a, b) => a.due - b.due);
    return (): void => {
      this.appointments = this.appointments.filter((other) => other !== appointment);
    };
  }

  /** Jumps to the next appointment, if there is one by `limit`. */
  runNext(limit: number): boolean {
    const [next] = this.appointments;
    if (!next || next.due > limit) return false;
    this.appointments.shift();
    this.moveTo(next.due);
    next.action();
    return true;
  }

  advance(milliseconds: number): void {
    const end = this.now + milliseconds;
    while (this.runNext(end));
    this.moveTo(end);
  }

  private moveTo(time: number): void {
    this.onElapse?.(time - this.now);
    this.now = time;
  }
}
