// The editor's logic, against the real solver: first values, starting points, renaming and the form's words.
import { describe, expect, test } from "vitest";
import { engineOf } from "../../www/engine/simulators";
import { addCompartment, addFlow, removeCompartment } from "../../www/features/editor/changes";
import { firstValue } from "../../www/features/editor/first-value";
import { renamed } from "../../www/features/editor/names";
import { STARTERS } from "../../www/features/editor/starters";
import { messageInForm } from "../../www/features/editor/wording";
import * as bindings from "../../www/generated/epifield-wasm-analysis.js";
import { Model } from "../lessons-solver";

const DISPLAY = { width: 1, height: 1, dark: false, single: false, pick: null, hover: null };
const engine = engineOf(bindings);

function frameAt(scenario, t) {
  engine.load(0, JSON.stringify(scenario));
  while (!engine.advance(0, t, t, 1000));
  return engine.live(0, DISPLAY, -1).frame;
}

const solver = {
  substitute: async (...values) => engine.substitute(...values),
  greatest: async (scenario, maps) =>
    frameAt({ ...scenario, view: { maps } }, 0).panels.map(({ extremes }) => extremes[1]),
};

/** S, I and R with two flows, as the form's buttons make them. */
function firstModel({ width = 1, people = 1, end = 60 } = {}) {
  const bounds = [
    [0, width],
    [0, width],
  ];
  const domain = { shape: "rectangle", x: bounds[0], y: bounds[1], nodes: [65, 65] };
  const model = { version: 1, domain, compartments: [{ name: "S", initial: people }], time: { end } };
  for (const add of [addCompartment, addCompartment, addFlow, addFlow]) add(model, bounds);
  const makeSlider = async (name) => {
    model.parameters = { ...model.parameters, [name]: await firstValue(solver, model, bounds, name) };
    return model.parameters[name];
  };
  return { model, makeSlider };
}

/** The epidemic reaches most people, peaks well inside the run, and needs no warning. */
function expectEpidemic(scenario) {
  const { end } = scenario.time;
  const { summary, account, notes } = frameAt(scenario, end);
  expect(summary.infections / account.initial).toBeGreaterThan(0.8);
  expect(summary.peak / account.initial).toBeGreaterThan(0.05);
  expect(summary.peakTime).toBeGreaterThan(0.1 * end);
  expect(summary.peakTime).toBeLessThan(0.8 * end);
  expect(notes).toEqual([]);
}

describe("a first model gives an epidemic", () => {
  test("as the buttons make it", () => expectEpidemic(firstModel().model));

  test.each([
    ["beta*S*I", "gamma*I", "beta gamma", {}],
    ["beta*S*I", "gamma*I", "beta gamma", { people: 1000, width: 500, end: 365 }],
    ["beta*S*I/(S + I + R)", "I/days", "beta days", { people: 1000 }],
    ["R0*gamma*S*I", "gamma*I", "R0 gamma", {}],
  ])("with sliders in %s and %s (%s, %o)", async (infection, recovery, names, sizes) => {
    const { model, makeSlider } = firstModel(sizes);
    [model.flows[0].rate, model.flows[1].rate, model.compartments[1].diffusion] = [infection, recovery, "q"];
    for (const name of [...names.split(" "), "q"]) {
      const { value, min, max } = await makeSlider(name);
      expect([min < value, 2 * value < max]).toEqual([true, true]);
    }
    expect(new Model(model).ask("r0").value.r0).toBeCloseTo(3, 0);
    expectEpidemic(model);
  });

  test.each(Object.keys(STARTERS))("from %s", (name) => {
    expect(new Model(STARTERS[name]).ask("r0").value.r0).toBeCloseTo(3, 1);
    expectEpidemic(STARTERS[name]);
  });
});

test.each([
  ["waning", (model) => model.flows.push({ from: "R", to: "S", rate: "k*R" }), 0.02],
  ["a share", (model) => (model.flows[0].rate = "(1 - k)*0.006*S*I"), 0.2],
  ["an exponent", (model) => (model.compartments[1].exponent = "k"), 2],
  ["a threshold", (model) => (model.compartments[1].boundary = [{ on: "left", signorini: "k" }]), 11],
  ["noise", (model) => (model.compartments[1].noise = { sigma: "k" }), 0.2],
  ["no use yet", () => {}, undefined],
])("a slider for %s starts at a value that suits it", async (_, use, wanted) => {
  const { model, makeSlider } = firstModel({ people: 100 });
  use(model);
  expect((await makeSlider("k"))?.value).toBe(wanted);
});

test("renaming reaches events, totals, the view and the pinned run, and changes no number", async () => {
  const { model } = firstModel({ people: 100 });
  model.domain.nodes = [9, 9];
  const scenario = {
    ...model,
    seed: "18446744073709551615",
    parameters: { beta: 0.006, diffusion: { value: 0.2, label: "diffusion" } },
    flows: [
      { ...model.flows[0], rate: "beta*S*I/(1 + total(I)/100)" },
      { from: "I", to: "R", rate: "diffusion*I" },
    ],
    events: [
      { t: 0, introduce: { at: [0.2, 0.2], count: 1, to: "I", from: "S" }, label: "I" },
      { t: 1, set: { "I.diffusion": 0.001 }, boundary: { I: [{ on: "left", signorini: "10*beta" }] } },
      { t: 2, brush: { path: [[0.5, 0.5]], radius: 0.2, parameter: "beta", value: 0 } },
      { t: 3, when: "total(I) > 5", lasts: 4, set: { beta: 0.001 } },
    ],
    view: { maps: ["I/S"], ranges: { "I/S": [0, 1] }, sliders: ["beta", "I.diffusion"] },
    pinned: { parameters: { beta: 0.01, diffusion: 0.1 }, events: [{ t: 5, set: { beta: 0 } }] },
  };
  let changed = scenario;
  for (const [old, next] of [
    ["I", "Sick"],
    ["S", "Well"],
    ["beta", "b"],
    ["diffusion", "g"],
  ])
    changed = await renamed(changed, old, next, solver.substitute);
  const [before, after] = [frameAt(scenario, 20), frameAt(changed, 20)];
  expect([after.totals, after.pinned.summary]).toEqual([before.totals, before.pinned.summary]);
  expect(changed).toMatchObject({
    seed: scenario.seed,
    view: { maps: ["Sick/Well"], sliders: ["b", "Sick.diffusion"] },
    events: [{ label: "I" }, {}, {}, { when: "total(Sick) > 5", lasts: 4 }],
  });
});

const disc = { shape: "annulus", centre: [0, 0], radius: 1, inner: 0.5, nodes: 100 };
const rule = (model, rule) => (model.compartments[1].boundary = [{ signorini: 1, ...rule }]);

test.each([
  [(model) => [0, 0, 0].map((c) => removeCompartment(model, c)), "press “+ Compartment”"],
  [(model) => (model.flows[0].to = "S"), "“From” and “To” are the same"],
  [(model) => (model.flows[0] = { rate: 1 }), "both outside"],
  [(model) => (model.flows[0].rate = "contact*S"), "make it a slider"],
  [(model) => (model.flows[0].rate = [1, 2]), "remove the semicolon"],
  [(model) => (model.flows[0].rate = "z"), "change “Shape”"],
  [(model) => (model.flows[0].rate = "lat"), "a country or a map"],
  [(model) => (model.flows[0].rate = `${"(".repeat(300)}S${")".repeat(300)}`), "under “Definitions”"],
  [(model) => (model.flows[0].rate = "S+".repeat(6000)), "under “Definitions”"],
  [(model) => (model.parameters = { k: { value: 1, min: 2, max: 1 } }), "“From” must be below “To”"],
  [(model) => (model.parameters = { k: { value: 1, min: 0, scale: "log" } }), "“From” must be above 0"],
  [(model) => (model.parameters = { k: { value: 1, max: "lots" } }), "a plain number"],
  [(model) => (model.time.end = ""), "a plain number"],
  [(model) => (model.time = { end: 1e20, step: 1 }), "lower “Run until”"],
  [(model) => (model.compartments[1].diffusion = -1), "the spread of I is negative"],
  [(model) => (model.compartments[1].diffusion = [1, 1, 1]), "this place has 2 axes"],
  [(model) => (model.compartments[1].initial = "sqrt(-1 - x)"), "the density of I at the start"],
  [(model) => (model.domain = { ...disc, inner: 2 }), "“Inner radius” must be"],
  [(model) => [rule(model, { on: "left" }), Object.assign(model.domain, { periodic: ["x"] })], "wraps round"],
  [(model) => rule(model, { on: "front" }), "no front edge"],
  [(model) => rule(model, { span: [0, 1] }), "choose its “Edge” again"],
  [(model) => (model.data = { d: { property: "people" } }), "no longer one"],
  [(model) => (model.view = { maps: ["gone*I"] }), "In a map"],
])("mistake %# is put in the form's words", (spoil, words) => {
  const { model } = firstModel();
  spoil(model);
  let message = "";
  try {
    frameAt(model, 0);
  } catch (fault) {
    message = messageInForm(fault);
  }
  expect(message).toContain(words);
  expect(message).not.toMatch(/["{}[\]]|\bkey\b|\blist\b|`(from|to|min|max|parameters|definitions|domain)/);
});
