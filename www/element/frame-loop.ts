// At each animation frame, asks for one frame of the simulation and shows one that has arrived.
import { type Arrival, Reel } from "./reel";

interface Source {
  playing(): boolean;
  /** Whether it will go on wanting frames. */
  steady(): boolean;
  wantsFrame(): boolean;
  /** Asks the worker for the frame of the time `now`, unless it is busy with an edit. This must not reject. */
  request(now: number): Promise<Arrival> | undefined;
}

export class FrameLoop {
  readonly reel = new Reel();
  #animation = 0;
  /** The time of an animation frame at which the worker could not be asked for more. */
  #overdue?: number;

  constructor(private readonly source: Source) {}

  /** Runs for as long as frames are wanted, or on their way. */
  wake(): void {
    if (this.#animation || (!this.source.wantsFrame() && this.reel.empty)) return;
    this.#animation = requestAnimationFrame((now) => {
      const [short, arrival] = [this.reel.short, this.reel.take()];
      [this.#animation, this.#overdue] = [0, now];
      // Asked first, so that the worker is busy while this frame is drawn.
      if (this.source.playing()) this.#ask();
      if (short && this.source.steady() && this.#overdue === undefined) this.#overdue = now;
      arrival?.show();
      this.#ask();
      this.wake();
    });
  }

  /** Asks for the next frame, if one is due and there is room for it. */
  async #ask(): Promise<void> {
    const { source, reel } = this;
    if (this.#overdue === undefined || !source.wantsFrame() || !reel.hasRoom(source.steady())) return;
    const coming = source.request(this.#overdue);
    if (!coming) return;
    this.#overdue = undefined;
    await reel.add(coming);
    // Only a playing run has a beat to keep.
    if (!source.playing()) reel.take()?.show();
    this.#ask();
  }
}
