import type { Edit } from "../generated/types";

/** The latest edit of each drag that the worker has yet to be given. */
export class Drags {
  readonly waiting = new Map<string, Edit>();

  /** `edit` replaces any waiting under the same key. */
  move(key: string, edit: Edit): void {
    const waiting = this.waiting.get(key);
    const startsGesture = waiting?.kind === "set" && !waiting.continues;
    this.waiting.set(key, edit.kind === "set" && startsGesture ? { ...edit, continues: false } : edit);
  }

  take(): Edit[] {
    const edits = [...this.waiting.values()];
    this.waiting.clear();
    return edits;
  }
}
