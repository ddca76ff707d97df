// Remembers the forecast from before the latest change, and the first one that takes the change in.
import type { Scene } from "../../element/scene";
import type { Edit, Forecast } from "../../generated/types";

export class Outlook {
  before?: Forecast;
  after?: Forecast;
  #seen?: Edit;
  /** Whether `after` has yet to take in all of the change. */
  #changing = false;

  /** Call it whenever the scene changes. */
  follow({ forecaster: { latest, knows, busy }, lastChange, held, player: { frame } }: Scene): void {
    const edited = lastChange !== this.#seen;
    this.#seen = lastChange;
    if (!latest || !frame || (edited && lastChange?.kind === "reset")) {
      [this.before, this.after, this.#changing] = [undefined, undefined, false];
      return;
    }
    if (!this.#changing && (edited || held.size > 0))
      [this.before, this.after, this.#changing] = [latest, undefined, true];
    if (!this.#changing || latest === this.before) return;
    if (knows === lastChange || held.size > 0) this.after = latest;
    if (knows === lastChange && held.size === 0 && !busy && frame.goal <= frame.t) this.#changing = false;
  }
}
