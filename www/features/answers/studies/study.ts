// What every study is given, and the controls that they share.
import { html, nothing } from "lit";
import type { Info } from "../../../generated/types";
import { numberField } from "../../../ui/fields";
import { prose } from "../../../ui/prose";
import type { Findings } from "../findings";
import type { Room } from "../pane";
import type { Task } from "../task";

export interface Context {
  findings: Findings;
  info: Info;
  /** Makes a handler that draws the study again after it. */
  redrawing<T>(handle: (value: T) => unknown): (value: T) => void;
  close(): void;
  /** A task that ends when the dialog closes. */
  task<T>(): Task<T>;
}

type Work = Pick<Task<unknown>, "busy" | "error" | "cancel" | "report">;

/** Starts a study, and returns what draws it. */
export type Study = (context: Context) => (room: Room) => unknown;

/** One button that runs or cancels, so that it keeps the focus, and how far the work has got. */
export function progress(task: Work, run: () => void, [done, total]: number[] = []): unknown {
  const counted = total ? `${done?.toLocaleString("en")} of ${total.toLocaleString("en")} runs` : "";
  return html`<div class="progress">
    <button type="button" class=${task.busy ? "" : "primary"} @click=${() => (task.busy ? task.cancel() : run())}>${task.busy ? "Cancel" : "Run"}</button>
    ${total ? html`<progress aria-label="Runs done" max=${total} value=${done ?? 0}></progress>` : nothing}
    <small role="status" aria-busy=${task.busy && Boolean(total)}>${counted || (task.busy ? "Running…" : "")}</small>
  </div>`;
}

export function trouble(task: Work, reason?: string | null): unknown {
  if (task.error) return html`<p class="alert" role="alert"><span>${prose(task.error)}</span></p>`;
  return reason ? html`<p class="notice" role="status">${prose(reason)}</p>` : nothing;
}

/** A number field that shows its refusal where `task` shows its own. */
export function setting(task: Work, label: string, value: number, set: (value: number) => unknown): unknown {
  return numberField({
    label,
    value,
    set: (value = 0) => [set(value), task.report(undefined)],
    refuse: ({ message }) => task.report(message),
  });
}

export function requireCount(label: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most)
    throw new Error(
      `${label}: found ${value}; give a whole number from ${least} to ${most.toLocaleString("en")}`,
    );
}
