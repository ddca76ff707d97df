// Frames on their way from the worker to the screen. They are shown in order, one to an animation frame.
//
// When one is late, the next is asked for all the same. The reel then holds a frame in hand, which hides the
// next lateness but adds to the delay, so it gives that up again once all has been calm.

const MOST_FRAMES = 3;
const CALM_FRAMES = 60;
/** A worker that is slower than this at its recent best can't get ahead, so frames would only queue there. */
const QUICK_MILLISECONDS = 10;
const REMEMBERED = 8;

export interface Arrival {
  /** How long the worker took. */
  milliseconds: number;
  show(): void;
}

interface Slot {
  coming: Promise<Arrival>;
  arrival?: Arrival;
}

export class Reel {
  #slots: Slot[] = [];
  #durations = [0];
  #calm = 0;

  get empty(): boolean {
    return this.#slots.length === 0;
  }

  /** Whether frames have been late, or slow to make. */
  get strained(): boolean {
    return this.#slots.length > 1 || Math.min(...this.#durations) > QUICK_MILLISECONDS;
  }

  /** Whether to ask for another frame now. A `steady` run will go on wanting them. */
  hasRoom(steady: boolean): boolean {
    const [first, second] = this.#slots;
    if (!first || !steady) return !first;
    if (Math.min(...this.#durations) > QUICK_MILLISECONDS) return first.arrival !== undefined && !second;
    return this.#slots.length < MOST_FRAMES && this.#calm < CALM_FRAMES;
  }

  /** `coming` must not reject. */
  async add(coming: Promise<Arrival>): Promise<void> {
    const slot: Slot = { coming };
    this.#slots.push(slot);
    slot.arrival = await coming;
    this.#durations = [...this.#durations, slot.arrival.milliseconds].slice(-REMEMBERED);
  }

  /** The oldest frame, if it has arrived. */
  take(): Arrival | undefined {
    const inHand = this.#slots.length > 1 && this.#slots.at(-1)?.arrival;
    this.#calm = inHand && this.#calm < CALM_FRAMES ? this.#calm + 1 : 0;
    return this.#slots[0]?.arrival && this.#slots.shift()?.arrival;
  }

  /** Waits for every frame, and shows each. */
  async flush(): Promise<void> {
    for (let [first] = this.#slots; first; [first] = this.#slots) {
      await first.coming;
      if (first === this.#slots[0]) this.take()?.show();
    }
  }
}
