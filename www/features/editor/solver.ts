// What the editor asks the solver about a model that is still being written.
import { borrow } from "../../engine/pool";
import type { Solver } from "./first-value";

/** Enough to find the size of a formula. */
const NODES = 400;
const DISPLAY = { width: 1, height: 1, dark: false, single: false, pick: null, hover: null };

export const solver: Solver = {
  substitute: (formulas, old, next) =>
    borrow("simulator", "background", (engine) => engine.substitute(formulas, old, next)),
  greatest: (scenario, maps) =>
    borrow("simulator", "background", async (engine, id) => {
      await engine.load(id, JSON.stringify({ ...scenario, view: { maps } }), NODES);
      return (await engine.live(id, DISPLAY, -1)).frame.panels.map(({ extremes }) => extremes[1]);
    }),
};
