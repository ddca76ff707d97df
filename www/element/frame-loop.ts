// Asks the worker for a frame at each refresh of the screen, with one on its way at a time.

interface Source {
  wantsFrame(): boolean;
  /** Asks the worker for the frame of the time `now`, and shows it. This must not reject. */
  showFrame(now: number): Promise<void>;
}

export class FrameLoop {
  /** Resolves once the frame that is on its way, if any, has been shown. */
  pending?: Promise<void>;
  #animation = 0;
  /** The time of the last refresh, until a frame has been asked for. */
  #due?: number;

  constructor(private readonly source: Source) {}

  /** Runs for as long as frames are wanted. */
  wake(): void {
    if (this.#animation || !this.source.wantsFrame()) return;
    this.#animation = requestAnimationFrame((now) => {
      [this.#animation, this.#due] = [0, now];
      this.#ask();
      this.wake();
    });
  }

  #ask(): void {
    const now = this.#due;
    if (now === undefined || this.pending || !this.source.wantsFrame()) return;
    this.#due = undefined;
    this.pending = this.source.showFrame(now).finally(() => {
      this.pending = undefined;
      // After a late frame, waiting for the next refresh would halve the rate.
      this.#ask();
      this.wake();
    });
  }
}
