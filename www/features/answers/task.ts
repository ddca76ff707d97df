import { asFault } from "../../engine/errors";

/** Long work that shows its result as it grows. Starting it again cancels the last attempt. */
export class Task<T> {
  value?: T;
  error?: string;
  #running?: AbortController;

  constructor(private readonly changed: () => void) {}

  get busy(): boolean {
    return this.#running !== undefined;
  }

  /** The last value stays until `work` shows another. */
  async start(work: (signal: AbortSignal, show: (value: T) => void) => Promise<unknown>): Promise<void> {
    this.#running?.abort();
    const running = new AbortController();
    [this.#running, this.error] = [running, undefined];
    this.changed();
    try {
      await work(running.signal, (value) => {
        if (running.signal.aborted) return;
        this.value = value;
        this.changed();
      });
    } catch (thrown) {
      if (!running.signal.aborted) this.error = asFault(thrown).message;
    }
    // After a failure, this also stops the rest of a pool.
    if (this.#running === running) this.cancel();
  }

  report(error: string | undefined): void {
    this.error = error;
    this.changed();
  }

  cancel(): void {
    this.#running?.abort();
    this.#running = undefined;
    this.changed();
  }

  clear(): void {
    [this.value, this.error] = [undefined, undefined];
    this.cancel();
  }
}
