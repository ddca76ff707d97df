// The chart's heading in the app: what it shows, on which scale, and against what capacity.
import { html, nothing, type TemplateResult } from "lit";
import { countsCases, showsNewCases } from "../../element/parts/totals";
import type { Scene } from "../../element/scene";
import type { Frame, Info } from "../../generated/types";
import { choice, numberInput } from "../../ui/fields";

/** A capacity is a level on one chart, so each scenario's other one waits here while its chart is hidden. */
const hiddenCapacity = new WeakMap<object, number | null | undefined>();

/** A round level that the run will pass: about this share of its peak. */
export function shareOfPeak(
  { forecaster }: Scene,
  frame: Frame,
  key: "peak" | "peakIncidence",
  share: number,
): number {
  return Number((share * (forecaster.latest?.summary ?? frame.summary)[key]).toPrecision(1)) || 1;
}

export function chartOptions(scene: Scene, info: Info, frame: Frame): TemplateResult {
  const { player } = scene;
  const { capacity, chartScale } = player.view;
  const [newCases, limited] = [showsNewCases(info), typeof capacity === "number"];
  const show = (cases: boolean) => {
    if (cases === newCases) return;
    // The tools' settings last exactly as long as the scenario that is loaded.
    player.changeView({ chart: cases ? "new-cases" : "totals", capacity: hiddenCapacity.get(scene.tools) });
    hiddenCapacity.set(scene.tools, capacity);
  };
  const toggle = (label: string, on: boolean, act: () => unknown, name = label) =>
    html`<button type="button" class="toggle" aria-label=${name} aria-pressed=${on} @click=${act}>${label}</button>`;
  const suggested = () => shareOfPeak(scene, frame, newCases ? "peakIncidence" : "peak", 0.5);
  return html`<div class="chart-options">
    ${
      countsCases(info)
        ? choice(
            "Chart",
            newCases,
            [
              [true, "New cases"],
              [false, "Totals"],
            ],
            show,
          )
        : html`<h2>Totals</h2>`
    }
    ${toggle("Log", chartScale === "log", () => player.changeView({ chartScale: chartScale === "log" ? undefined : "log" }), "Log scale for the chart")}
    ${toggle("Capacity", limited, () => player.changeView({ capacity: limited ? undefined : suggested() }))}
    ${limited ? numberInput({ label: "Capacity, value", value: capacity, placeholder: "none", set: (capacity) => player.changeView({ capacity }), refuse: (error) => player.report(error) }) : nothing}
  </div>`;
}
