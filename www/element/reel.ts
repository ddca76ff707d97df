// Frames on their way from the worker to the screen. They are shown in order, one to an animation frame.
//
// When one is late, the next is asked for all the same; when one is nearly late, two are. The reel then holds a
// frame in hand, which hides the next lateness but adds to the delay, so it gives that up again once all has
// been calm. Each time that it comes to miss that frame, it waits longer before it gives one up again.
import { clamp } from "../ui/format";

const MOST_FRAMES = 3;
const [LEAST_PATIENCE, MOST_PATIENCE] = [60, 480];
/** A worker that is slower than this at its recent best can't get ahead, so frames would only queue there. */
const QUICK_MILLISECONDS = 14;
const REMEMBERED = 8;
/** A frame that arrives less than this long before it is due is nearly late. */
const MARGIN_MILLISECONDS = 5;

export interface Arrival {
  /** How long the worker took. */
  milliseconds: number;
  show(): void;
}

interface Slot {
  coming: Promise<Arrival>;
  arrival?: Arrival;
  arrivedAt?: number;
}

const early = (slot?: Slot) => performance.now() - (slot?.arrivedAt ?? Number.NaN) > MARGIN_MILLISECONDS;

export class Reel {
  #slots: Slot[] = [];
  #durations = [0];
  /** For how many frames it has had one to spare, and for how many it will. */
  #calm = 0;
  #patience = LEAST_PATIENCE;
  /** How many in a row the worker has made within one animation frame. */
  #prompt = 0;

  get empty(): boolean {
    return this.#slots.length === 0;
  }

  /** Whether frames have lately been late, or slow to make. */
  get strained(): boolean {
    return this.#slow || (this.#slots.length > 1 && this.#prompt < LEAST_PATIENCE);
  }

  /** Whether the frame that is due nearly came late, or none has been asked for yet. */
  get short(): boolean {
    const [due] = this.#slots;
    return !this.#slow && (!due || (due.arrival !== undefined && !early(due)));
  }

  get #slow(): boolean {
    return Math.min(...this.#durations) > QUICK_MILLISECONDS;
  }

  /** Whether to ask for another frame now. A `steady` run will go on wanting them. */
  hasRoom(steady: boolean): boolean {
    const [first, second] = this.#slots;
    if (!first || !steady) return !first;
    if (this.#slow) return first.arrival !== undefined && !second;
    return this.#slots.length < MOST_FRAMES && this.#calm < this.#patience;
  }

  /** `coming` must not reject. */
  async add(coming: Promise<Arrival>): Promise<void> {
    const slot: Slot = { coming };
    this.#slots.push(slot);
    slot.arrival = await coming;
    slot.arrivedAt = performance.now();
    this.#durations = [...this.#durations, slot.arrival.milliseconds].slice(-REMEMBERED);
  }

  /** The oldest frame, if it has arrived. */
  take(): Arrival | undefined {
    this.#prompt = this.#slots.at(-1)?.arrival ? this.#prompt + 1 : 0;
    this.#calm = early(this.#slots[1]) && this.#calm < this.#patience ? this.#calm + 1 : 0;
    const missed = this.#slots[0] && !this.#slots[0].arrival;
    this.#patience = clamp(
      missed ? 2 * this.#patience : this.#patience - 0.25,
      LEAST_PATIENCE,
      MOST_PATIENCE,
    );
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
