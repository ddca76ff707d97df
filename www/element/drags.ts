import type { Edit } from "../generated/types";

/** A drag that hasn't moved for this long has come to rest. */
export const STILL_MILLISECONDS = 100;

/** The latest edit of each drag that the worker has yet to be given. */
export class Drags {
  readonly waiting = new Map<string, Edit>();
  #movedAt = Number.NEGATIVE_INFINITY;

  get moving(): boolean {
    return performance.now() - this.#movedAt < STILL_MILLISECONDS;
  }

  /** `edit` takes the place of any waiting under the same key. */
  move(key: string, edit: Edit): void {
    const waiting = this.waiting.get(key);
    const startsGesture = waiting?.kind === "set" && !waiting.continues;
    this.waiting.set(key, edit.kind === "set" && startsGesture ? { ...edit, continues: false } : edit);
    this.#movedAt = performance.now();
  }

  take(): Edit[] {
    const edits = [...this.waiting.values()];
    this.waiting.clear();
    return edits;
  }
}
