// Remembers the forecast from before the latest change, and the first one that takes the change in.
import type { Scene } from "../../element/scene";
import type { Edit, Forecast } from "../../generated/types";

export class Outlook {
  before?: Forecast;
  after?: Forecast;
  #seen?: Edit;
  /** While a change is under way, the newest forecast that doesn't know all of it. */
  #stale?: Forecast;

  /** Call it whenever the scene changes. */
  follow({ forecaster: { latest, busy }, lastChange, held, player: { frame } }: Scene): void {
    const edited = lastChange !== this.#seen;
    this.#seen = lastChange;
    if (!latest || !frame || (edited && lastChange?.kind === "reset")) {
      [this.before, this.after, this.#stale] = [undefined, undefined, undefined];
      return;
    }
    if (!this.#stale && (edited || held.size > 0))
      [this.before, this.after, this.#stale] = [latest, undefined, latest];
    if (!this.#stale) return;
    if (edited) this.#stale = latest;
    if (latest !== this.before) this.after = latest;
    if (latest !== this.#stale && !busy && held.size === 0 && frame.goal <= frame.t) this.#stale = undefined;
  }
}
