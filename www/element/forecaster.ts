// Keeps a forecast up to date in a worker of its own. While one is being made, only the latest request waits.
import { asFault, Stopped } from "../engine/errors";
import { type Lease, lease } from "../engine/pool";
import type { Edit, Forecast, Preview } from "../generated/types";
import { restWhilePlaying, underWay } from "./background";
import type { Player } from "./player";

const LONGEST_MILLISECONDS = 1500;
/** A forecast that ran out of time is made again with this many milliseconds, if the run is paused and unchanged. */
const LONGEST_AT_REST = 30_000;
/** While playing, it is renewed this often, and never takes more than a tenth of the time. */
const RENEW_MILLISECONDS = 1500;
/** The waits before a worker that failed is replaced. After the last, only a new request tries again. */
const RETRY_MILLISECONDS = [250, 1000, 4000];

export class Forecaster {
  latest?: Forecast;
  /** The last change to the run that `latest` takes in. */
  knows?: Edit;
  busy = false;
  #preview: Preview | null = null;
  #lease?: Lease;
  #wanted = false;
  #due = 0;
  #generation = 0;
  /** How many workers in a row have failed. */
  #failures = 0;
  #retrying = 0;

  constructor(
    private readonly player: Player,
    private readonly lastChange: () => Edit | undefined,
    private readonly changed: () => void,
  ) {}

  /** Makes a new one now: from the present or, with a `preview`, from day 0. */
  request(preview: Preview | null = null): void {
    [this.#preview, this.#wanted] = [preview, true];
    if (!this.busy) this.#work();
  }

  /** Makes a new one if the last has grown old. */
  renew(): void {
    if (!this.busy && !this.#preview && !this.#failures && performance.now() > this.#due) this.request();
  }

  clear(): void {
    [this.latest, this.#wanted, this.#preview, this.#due] = [undefined, false, null, 0];
    this.#generation++;
    this.#failures = 0;
    clearTimeout(this.#retrying);
  }

  dispose(): void {
    this.clear();
    this.#lease?.release();
    this.#lease = undefined;
  }

  /** Fails only if the worker does. */
  async #forecast(longest: number): Promise<Forecast | undefined> {
    clearTimeout(this.#retrying);
    this.#lease ??= lease("forecast");
    const held = this.#lease;
    held.onstop = () => (this.#lease = undefined);
    const worker = await held.engine.catch((thrown) => {
      held.release();
      if (held === this.#lease) this.#lease = undefined;
      throw thrown;
    });
    if (held !== this.#lease) return undefined;
    // What the live run or the forecast refuses, the live run reports.
    const handover = await this.player
      .ask((engine, id) => engine.handover(id, this.#preview))
      .catch(() => undefined);
    if (!handover) return undefined;
    // It is copied, since the call is made again if the worker lacks a country's file.
    const made = await worker.forecast(handover, longest).catch((thrown) => {
      if (thrown instanceof Stopped) throw thrown;
      return undefined;
    });
    this.#failures = 0;
    return made;
  }

  #retry(thrown: unknown): void {
    const wait = RETRY_MILLISECONDS[this.#failures++];
    if (wait) this.#retrying = setTimeout(() => this.request(this.#preview), wait);
    else if (this.#failures === RETRY_MILLISECONDS.length + 1)
      this.player.report(new Error(`The forecast could not be made. ${asFault(thrown).message}`));
  }

  async #work(): Promise<void> {
    this.busy = true;
    if (!this.#lease) await underWay(this.player);
    let unfinished = false;
    while (this.#wanted || unfinished) {
      const longest: number = this.#wanted ? LONGEST_MILLISECONDS : LONGEST_AT_REST;
      this.#wanted = false;
      const [start, generation, known] = [performance.now(), this.#generation, this.lastChange()];
      const made = await this.#forecast(longest).catch((thrown) => {
        if (generation === this.#generation) this.#retry(thrown);
        return undefined;
      });
      this.#due = start + Math.max(RENEW_MILLISECONDS, 10 * (performance.now() - start));
      if (generation === this.#generation) [this.latest, this.knows] = [made, known];
      const ranOut: boolean = longest < LONGEST_AT_REST && performance.now() - start >= longest;
      unfinished = ranOut && generation === this.#generation && !this.#preview && !this.player.playing;
      if (!this.#wanted && !unfinished) break;
      this.changed();
      await restWhilePlaying(this.player, 2 * (performance.now() - start));
      unfinished &&= generation === this.#generation;
    }
    this.busy = false;
    this.changed();
  }
}
