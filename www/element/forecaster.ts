// Keeps a forecast up to date in a worker of its own. While one is being made, only the latest request waits.
import { transfer } from "comlink";
import { type Lease, lease } from "../engine/pool";
import type { Forecast, Preview } from "../generated/types";
import { restWhilePlaying, underWay } from "./background";
import type { Player } from "./player";

const LONGEST_MILLISECONDS = 1500;
/** A forecast that ran out of time is made again with this many milliseconds, if the run is paused and unchanged. */
const LONGEST_AT_REST = 30_000;
/** While playing, it is renewed this often, and never takes more than a tenth of the time. */
const RENEW_MILLISECONDS = 1500;

export class Forecaster {
  latest?: Forecast;
  busy = false;
  #preview: Preview | null = null;
  #lease?: Lease;
  #wanted = false;
  #due = 0;
  #generation = 0;

  constructor(
    private readonly player: Player,
    private readonly changed: () => void,
  ) {}

  /** Makes a new one now: from the present or, with a `preview`, from day 0. */
  request(preview: Preview | null = null): void {
    [this.#preview, this.#wanted] = [preview, true];
    if (!this.busy) this.#work();
  }

  /** Makes a new one if the last has grown old. */
  renew(): void {
    if (!this.busy && !this.#preview && performance.now() > this.#due) this.request();
  }

  clear(): void {
    [this.latest, this.#wanted, this.#preview, this.#due] = [undefined, false, null, 0];
    this.#generation++;
  }

  dispose(): void {
    this.clear();
    this.#lease?.release();
    this.#lease = undefined;
  }

  async #work(): Promise<void> {
    this.busy = true;
    if (!this.#lease) await underWay(this.player);
    let unfinished = false;
    while (this.#wanted || unfinished) {
      const longest: number = this.#wanted ? LONGEST_MILLISECONDS : LONGEST_AT_REST;
      this.#wanted = false;
      this.#lease ??= lease("forecast");
      this.#lease.onstop = () => (this.#lease = undefined);
      const [start, generation, worker] = [performance.now(), this.#generation, this.#lease.engine];
      const made = await this.player
        .ask((engine, id) => engine.handover(id, this.#preview))
        .then(async (handover) => (await worker).forecast(transfer(handover, [handover[1].buffer]), longest))
        // A value that the forecast refuses is refused by the live run too, which says why.
        .catch(() => undefined);
      this.#due = start + Math.max(RENEW_MILLISECONDS, 10 * (performance.now() - start));
      if (generation === this.#generation) this.latest = made;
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
