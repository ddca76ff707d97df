// The tools for the maps, with the chosen one's options and a line on how to use it.
import { html, nothing } from "lit";
import type { Frame, Info } from "../../generated/types";
import { choice, inputValue, numberField, selectField } from "../../ui/fields";
import { iconButton } from "../../ui/icons";
import { fullDensity } from "../tools/begin";
import type { ToolName, ToolSettings } from "../tools/settings";
import { define, Part } from "./part";

const TOOLS: [ToolName, string, string][] = [
  ["seed", "Infect", "Draw on a map to add people there."],
  ["move", "Vaccinate", "Draw on a map to move people from one compartment to another."],
  [
    "paint",
    "Paint",
    "Draw a zone with its own value: a low infection rate is a lockdown, no spread is a barrier.",
  ],
  [
    "border",
    "Border",
    "Drag along the edge to open a border. Drag it or its ends to change it; tap it to close it. The dots on its plot shape the threshold.",
  ],
  ["probe", "Probe", "Tap a map to follow that place over time."],
  ["section", "Section", "Drag a line across a map."],
];

class Toolbar extends Part {
  protected draw(info: Info, frame: Frame): unknown {
    const { player, tool } = this.scene;
    const fits = (name: ToolName) =>
      (name !== "section" || info.bounds.length > 1) &&
      (name !== "paint" || this.scene.tools.paintable(info).length > 0);
    const pick = (picked: ToolName | undefined) => {
      this.scene.change({ tool: picked === tool ? undefined : picked });
      if (typeof player.view.surface === "number") player.changeView({ surface: null });
    };
    const hint =
      tool === "border" && info.bounds.length !== 2
        ? "Tap an edge of a map to open or close a border there."
        : TOOLS.find(([name]) => name === tool)?.[2];
    return html`
      <div class="row">
        ${choice<ToolName | undefined>(
          "Tool",
          tool,
          TOOLS.filter(([name]) => fits(name)).map(([name, label]) => [name, label]),
          pick,
        )}
        ${tool ? this.#options(tool, info) : nothing}
        <span class="end">
          ${iconButton("undo", "Undo", () => player.attempt({ kind: "undo" }), !frame.canUndo)}
          ${iconButton("redo", "Redo", () => player.attempt({ kind: "redo" }), !frame.canRedo)}
        </span>
      </div>
      <p class="note">${hint ?? "Choose a tool."} <span class="keys">By keyboard: arrows move, Space taps, Enter starts and ends a drag.</span></p>`;
  }

  #options(tool: ToolName, info: Info): unknown {
    const { tools, player } = this.scene;
    const set = (changes: Partial<ToolSettings>) => {
      Object.assign(tools, changes);
      this.scene.redraw();
    };
    const refuse = (error: Error) => player.report(error);
    const layers = info.description.compartments.map(({ name, label }): [string, string] => [name, label]);
    const target = (label: string) =>
      selectField(label, layers[tools.targetIn(info)]?.[0] ?? "", layers, (target) => set({ target }));
    if (tool === "border") return target("For");
    if (tools.radius(tool, info) === undefined) return nothing;
    const { from, to, amount, parameter } = tools.effect(tool, info, fullDensity(this.scene, info));
    const labelOf = (name: string): [string, string] => [
      name,
      info.description.sliders.find((slider) => slider.name === name)?.label || name,
    ];
    const options = {
      seed: () => [
        target("Add"),
        numberField({ label: "Density", value: amount, set: (density) => set({ density }), refuse }),
      ],
      move: () => [
        selectField("From", from ?? "", layers, (from) => set({ from })),
        selectField(
          "To",
          to ?? "",
          [...layers.filter(([name]) => name !== from), ["", "Out of the model"]],
          (to) => set({ to }),
        ),
        numberField({ label: "Share", value: amount, set: (share) => set({ share }), refuse }),
      ],
      paint: () => [
        selectField("Set", parameter ?? "", tools.paintable(info).map(labelOf), (parameter) =>
          set({ parameter }),
        ),
        numberField({ label: "Value", value: tools.value, set: (value) => set({ value }), refuse }),
      ],
    };
    return html`${options[tool as keyof typeof options]()}
      <label class="field"><span>Size</span><input type="range" min="0.01" max="0.25" step="0.01" .value=${String(tools.size)} .style=${`--share:${(tools.size - 0.01) / 0.24}`}
        @input=${(event: Event) => set({ size: Number(inputValue(event)) })}></label>`;
  }
}

define("epifield-toolbar", Toolbar);
