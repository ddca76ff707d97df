// The studies: work that reruns the scenario, each in a dialog of its own.
import { html } from "lit";
import type { Theorems } from "../../../generated/analysis";
import type { Info } from "../../../generated/types";
import { openDialog } from "../../../ui/dialog";
import type { Findings } from "../findings";
import { Pane } from "../pane";
import { Task } from "../task";
import { check, contact, refinement } from "./accuracy";
import { ensemble } from "./ensemble";
import { attractor, periods } from "./long-run";
import type { Study } from "./study";
import { sweep } from "./sweep";

interface Offer {
  title: string;
  purpose: string;
  applies(info: Info, theorems?: Theorems): unknown;
  study: Study;
}

export const STUDIES = {
  ensemble: {
    title: "Many runs",
    purpose: "See the range that noise allows",
    applies: (info, _) => info.description.noisy,
    study: ensemble,
  },
  sweep: {
    title: "Sweep",
    purpose: "Try a range of one or two sliders",
    applies: (info, _) => info.description.sliders.length,
    study: sweep,
  },
  attractor: {
    title: "Different starts",
    purpose: "See whether they end alike",
    applies: (_, theorems) => theorems?.population,
    study: attractor,
  },
  periods: {
    title: "Period by period",
    purpose: "See whether it settles into a cycle",
    applies: (_, theorems) => theorems?.period,
    study: periods,
  },
  check: {
    title: "Check this result",
    purpose: "Rerun it at a finer resolution",
    applies: (_info, _theorems) => true,
    study: check,
  },
  refinement: {
    title: "Refinement study",
    purpose: "Plot the error against the step",
    applies: (_, theorems) => theorems?.hasExact,
    study: refinement,
  },
  contact: {
    title: "Border solvers",
    purpose: "Compare Uzawa with the active set",
    applies: (_, theorems) => theorems?.hasContact,
    study: contact,
  },
} satisfies Record<string, Offer>;

export type StudyName = keyof typeof STUDIES;

export function openStudy(findings: Findings, name: StudyName): void {
  const { player } = findings.app;
  if (!player.info) return;
  // The live run is hidden by the dialog, so it leaves the processor to the study.
  player.pause();
  const pane = new Pane();
  const dialog = openDialog(STUDIES[name].title, () => html`${pane}`);
  // Results arrive a few at a time, and a centred dialog would jump with each.
  Object.assign(dialog.element.style, { marginTop: "4vh", maxHeight: "92dvh" });
  const redraw = () => pane.requestUpdate();
  const draw = STUDIES[name].study({
    findings,
    info: player.info,
    redrawing: (handle) => (value) => [handle(value), redraw()],
    close: dialog.close,
    task<T>() {
      const task = new Task<T>(redraw);
      dialog.element.addEventListener("close", () => task.cancel());
      return task;
    },
  });
  pane.draw = (room) => html`<div class="stack">${draw(room)}</div>`;
}
