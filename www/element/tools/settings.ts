import type { Brush, Info } from "../../generated/types";

export type ToolName = "seed" | "move" | "paint" | "border" | "probe" | "section";

/** The tools' options. Each that the user hasn't chosen follows from the model. */
export class ToolSettings {
  /** The brush's radius, as a share of the map's width. */
  size = 0.05;
  /** The compartment that is seeded, and whose border is drawn. */
  target?: string;
  density?: number;
  from?: string;
  to?: string;
  share = 0.9;
  parameter?: string;
  value = 0;
  /** The curve last drawn on. */
  curve?: number;

  /** In the domain's units; undefined if `tool` isn't a brush. */
  radius(tool: ToolName | undefined, info: Info): number | undefined {
    if (tool !== "seed" && tool !== "move" && tool !== "paint") return undefined;
    // A thinner stroke could fall between the nodes.
    const volume = info.bounds.reduce((volume, [low, high]) => volume * (high - low), 1);
    const spacing = (volume / info.nodes) ** (1 / info.bounds.length);
    return Number(Math.max(this.size * (info.window[2] - info.window[0]), 2.1 * spacing).toPrecision(3));
  }

  targetIn({ description }: Info): number {
    const chosen = description.compartments.findIndex(({ name }) => name === this.target);
    return chosen < 0 ? description.featured : chosen;
  }

  /** The parameters that can vary from place to place. */
  paintable({ description }: Info): string[] {
    return description.sliders
      .filter(({ symbol, choices, initial_only }) => symbol && !choices.length && !initial_only)
      .map(({ name }) => name);
  }

  /** What a stroke of `tool` does. `full` is the top of the target's colour scale. */
  effect(tool: ToolName, info: Info, full: number): Omit<Brush, "path" | "radius"> {
    const names = info.description.compartments.map(({ name }) => name);
    const among = (known: string[], ...wishes: (string | undefined)[]) =>
      wishes.find((name) => name !== undefined && known.includes(name));
    if (tool === "seed")
      return { to: names[this.targetIn(info)], amount: this.density ?? Number((full / 4).toPrecision(1)) };
    if (tool === "paint") {
      const rate = info.description.sliders.find(({ group }) => group === "Rates")?.name;
      return {
        parameter: among(this.paintable(info), this.parameter, "beta", rate, ...this.paintable(info)),
        value: this.value,
      };
    }
    const from = among(names, this.from, "S", names[0]);
    const others = names.filter((name) => name !== from);
    return { from, to: this.to === "" ? undefined : among(others, this.to, "V", "R"), amount: this.share };
  }
}
