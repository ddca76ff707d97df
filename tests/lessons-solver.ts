// The page's own solver, called directly, for checking the numbers that lessons state.
import { readFileSync } from "node:fs";
import { answer, Gathering, initSync, Simulator } from "../www/generated/epifield-wasm-analysis.js";

// A simulator asks for a canvas when it is made. Nothing is painted here, and Node has none.
globalThis.OffscreenCanvas ??= class {
  getContext() {
    return {};
  }
};
initSync({ module: readFileSync("dist/epifield-wasm-analysis_bg.wasm") });

/** A scenario, with some parameters set from the start. */
export class Model {
  constructor(scenario, values = {}) {
    this.scenario = scenario;
    this.values = values;
  }

  with(values) {
    return new Model(this.scenario, { ...this.values, ...values });
  }

  #use(work) {
    const simulator = new Simulator(JSON.stringify(this.scenario));
    for (const [name, value] of Object.entries(this.values))
      simulator.edit(JSON.stringify({ set: { name, value, continues: false } }));
    const result = work(simulator);
    simulator.free();
    return result;
  }

  ask(kind, fields = {}) {
    return this.#use((simulator) => answer(simulator, JSON.stringify({ kind, ...fields })));
  }

  /** Each compartment's total, `left`, and `fields`, at time `t`. */
  at(t = this.scenario.time.end) {
    return this.#use((simulator) => {
      while (!simulator.advance(t, 1000));
      const [totals, ...fields] = simulator.snapshot();
      const named = (values) =>
        Object.fromEntries(this.scenario.compartments.map(({ name }, c) => [name, values[c]]));
      return { ...named(totals), left: totals.at(-1), fields: named(fields) };
    });
  }

  ensemble(runs) {
    const [gathering, { end }] = [new Gathering(), this.scenario.time];
    const times = Array.from({ length: 101 }, (_, k) => (end * k) / 100);
    for (let index = 0; index < runs; index++) gathering.add(this.ask("member", { index, times }));
    return gathering.summary();
  }
}
