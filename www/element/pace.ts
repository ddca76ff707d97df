/** A frame never stands for more than this, so that time doesn't jump after a stall. */
const LONGEST_FRAME_SECONDS = 0.1;
/** How much of the running averages is kept from one frame to the next. */
const MEMORY = 0.96;

/** Keeps the simulated clock in step with the real one, and notices when the solver falls behind. */
export class Pace {
  #last?: number;
  #wanted = 0;
  #achieved = 0;
  /** The seconds that the averages have had to settle. */
  #watched = 0;

  restart(): void {
    [this.#last, this.#wanted, this.#achieved, this.#watched] = [undefined, 0, 0, 0];
  }

  /** The seconds since the last call. A first call counts as one refresh of the screen. */
  elapsed(now: number): number {
    const seconds = Math.min(
      this.#last === undefined ? 1 / 60 : (now - this.#last) / 1000,
      LONGEST_FRAME_SECONDS,
    );
    this.#last = now;
    this.#watched += seconds;
    return seconds;
  }

  record(wanted: number, achieved: number): void {
    this.#wanted = MEMORY * this.#wanted + wanted;
    this.#achieved = MEMORY * this.#achieved + Math.max(achieved, 0);
  }

  /** The share of the chosen speed that is reached, if it is clearly less than all. */
  get slowed(): number | undefined {
    const share = this.#achieved / this.#wanted;
    return this.#watched > 1 && share < 0.75 ? share : undefined;
  }
}
