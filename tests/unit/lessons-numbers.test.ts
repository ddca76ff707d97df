// Every number in a lesson's text, against the solver. A step's check is given the model as the step starts
// and as it is solved. It asserts what the step says in words, and returns its numbers in the order written.
import { expect, test } from "vitest";
import { asNumber, LESSONS, numerals, readLesson } from "../lessons";
import { Model } from "../lessons-solver";

/** Digits that are part of a name or a formula. */
const NOTATION = /Theorem 5\.1|2√|²\/2/g;

const r0 = (model) => model.ask("r0").value.r0;
const speed = (model) => model.ask("measuredFront").value.speed;
const predicted = (model) => model.ask("predictedFront").value.speed;
const threshold = (model, name) => model.ask("threshold", { name }).value;
const theorem = (model) => model.ask("theorems").stochastic.theorems.find(({ number }) => number === "5.1");
const value = (model, name) => model.values[name] ?? model.scenario.parameters[name].value;
const everyone = (model) => (({ S, I, R = 0 }) => S + I + R)(model.at(0));
const percent = (model, name) => (100 * model.at()[name]) / everyone(model);
const nodes = (model) => model.scenario.domain.nodes[0];
/** Whether the far end of an interval is untouched. */
const spared = (model) => model.at().fields.S.at(-1) > 1 - 1e-9;
/** Mixing without end leaves the mean of the local numbers. */
const average = (model) => r0(model.with({ q: 1e4 }));

/** For each node of the left edge, whether the infected there are at the threshold. */
function opening(model, t) {
  const edge = model.at(t).fields.I.filter((_, node) => node % nodes(model) === 0);
  expect(Math.max(...edge)).toBeLessThanOrEqual(value(model, "g") + 1e-9);
  return Array.from(edge, (density) => density > value(model, "g") - 1e-9);
}

const CHECKS = {
  wave: [
    (start) => {
      const peak = (t) => (({ I }) => I.indexOf(Math.max(...I)))(start.at(t).fields);
      expect((peak(90) - peak(60)) / (peak(60) - peak(30))).toBeCloseTo(1, 1);
      return [speed(start), start.scenario.time.end, percent(start, "R")];
    },
    (start, solved) => {
      expect(speed(solved) / speed(start)).toBeCloseTo(2, 1);
      expect(speed(solved)).toBeLessThan(predicted(solved));
      return [
        value(start, "q"),
        4 * value(start, "q"),
        speed(solved),
        predicted(solved),
        value(start, "beta"),
        start.at(0).fields.S[0],
        value(start, "gamma"),
      ];
    },
    (start, solved) => {
      expect([solved, solved.with({ q: 20 })].map(spared)).toEqual([true, true]);
      const turn = threshold(start.with({ q: 20 }), "gamma");
      return [value(solved, "gamma"), r0(start), r0(solved), r0(start.with({ gamma: turn })), turn];
    },
  ],
  border: [
    (start) => {
      const [early, later] = [opening(start, 17.5), opening(start, 22)];
      // The nodes are a kilometre apart, and the most crowded spot is at y = 34.
      expect([early[0], early[34], early.at(-1)]).toEqual([false, true, false]);
      expect(later.filter(Boolean).length).toBeGreaterThan(early.filter(Boolean).length);
      return [value(start, "g"), start.at().left];
    },
    (start, solved) => [
      value(start, "g") / 4,
      solved.at().left,
      solved.at().left / start.at().left,
      percent(solved, "left"),
    ],
    (start, solved) => {
      expect(solved.at().left).toBe(0);
      expect(r0(solved)).toBe(r0(start));
      return [
        value(solved, "g"),
        r0(solved),
        percent(start, "S"),
        percent(solved, "S"),
        r0(start.with({ g: 0 })),
      ];
    },
  ],
  belt: [
    (start, solved) => {
      const [blurred, sharp] = [start, solved].map((model) => model.at(10).fields.I[250]);
      expect([blurred > 1e-3, sharp]).toEqual([true, 0]);
      return [value(solved, "m"), value(start, "m"), speed(start), value(solved, "m"), speed(solved)];
    },
    (start, solved) => {
      expect([start.with({ w: 4 }), start.with({ w: 6 }), solved].map(spared)).toEqual([false, true, true]);
      return [value(solved, "w"), 4, 6];
    },
    (start, solved) => {
      expect([start, start.with({ m: 1 }), solved].map(spared)).toEqual([true, false, false]);
      // When the wave meets the belt, what lies beyond it is a small part of one fox.
      const beyond = solved.at(12).fields.I.slice(400);
      expect(0.2 * beyond.reduce((sum, density) => sum + density)).toBeLessThan(0.01);
      return [value(solved, "m"), 3 * value(start, "w"), 100 * solved.at().fields.S.at(-1)];
    },
  ],
  noise: [
    (start) => {
      const { S, I } = start.at();
      expect(start.at(60).I).toBeCloseTo(I, 3);
      return [(100 * I) / (S + I), r0(start)];
    },
    (start, solved) => {
      const { diedOut, bands } = solved.ensemble(200);
      expect(diedOut.share).toBeGreaterThan(0.95);
      expect(bands[1].mean.at(-1)).toBeGreaterThan(1000 * bands[1].q50.at(-1));
      return [value(solved, "sigma2"), r0(solved), theorem(start).value, theorem(solved).value];
    },
    (start, solved) => {
      expect([0.99, 1.01].map((alpha) => theorem(start.with({ alpha })).verdict)).toEqual([
        "diesOut",
        "persists",
      ]);
      expect(solved.ensemble(200).diedOut.share).toBeLessThan(0.05);
      return [
        value(solved, "alpha"),
        1,
        r0(start.with({ alpha: 1 })),
        value(solved, "alpha"),
        theorem(solved).value,
      ];
    },
  ],
  patchy: [
    (start) => {
      const at = (field, x, y) => field[Math.round(64 * y) * 65 + Math.round(64 * x)];
      const [{ I }, mode] = [start.at().fields, start.ask("r0").value.eigenfunction];
      expect(Math.min(at(I, 0.3, 0.65), at(I, 0.75, 0.25))).toBeGreaterThan(0.1);
      expect(at(I, 0.9, 0.9)).toBeLessThan(1e-3);
      expect(at(mode, 0.3, 0.65)).toBeGreaterThan(10 * at(mode, 0.75, 0.25));
      return [average(start), r0(start)];
    },
    (start, solved) => {
      expect(solved.at().I).toBeLessThan(1e-4);
      const turn = threshold(start, "q");
      return [value(solved, "q"), r0(solved), average(start), r0(start.with({ q: turn })), turn];
    },
    (start, solved) => {
      expect(solved.at().I).toBeGreaterThan(0.1);
      expect(r0(solved) / r0(start)).toBeCloseTo(2, 3);
      return [r0(start), 2 * value(start, "beta"), r0(solved), threshold(start, "beta")];
    },
  ],
  trust: [
    (start) => {
      const spacing = start.scenario.domain.x[1] / (nodes(start) - 1);
      return [nodes(start), predicted(start), speed(start), spacing, 100 * start.ask("check").shift];
    },
    (start) => [nodes(start), 100 * start.ask("check").shift, speed(start)],
    (start) => {
      const { levels, orders } = start.ask("refinement").value;
      return [...levels.map(({ errors }) => errors[0]), orders[0]];
    },
  ],
};

/** Half of the last digit written. Zeros that end a number in the thousands are rounding. */
function slack(numeral) {
  const [whole, decimals = ""] = numeral.split(".");
  const zeros = whole.includes(",") ? whole.replaceAll(",", "").match(/0*$/)[0].length : 0;
  return 0.5 * 10 ** (zeros - decimals.length);
}

for (const name of LESSONS) {
  const lesson = readLesson(name);
  for (const [k, step] of lesson.steps.entries()) {
    test(`the numbers of “${lesson.title}”, step ${k + 1}`, () => {
      expect(numerals([lesson.title, lesson.summary, ...lesson.aims, ...lesson.recap].join(" "))).toEqual([]);
      const start = new Model({ ...lesson.scenario, ...step.scenario }, step.start);
      const found = CHECKS[name][k](start, start.with(step.solution));
      const text = [step.title, step.question, ...step.options, step.try, step.explain, step.teacher].join(
        " ",
      );
      const stated = numerals(text.replace(NOTATION, ""));
      const agreed = found.map((value, n) =>
        stated[n] && Math.abs(value - asNumber(stated[n])) <= slack(stated[n]) ? stated[n] : value,
      );
      expect(agreed).toEqual(stated);
      // What the class is told to set is what “Show me” sets.
      expect(numerals(step.try).map(asNumber)).toEqual(
        expect.arrayContaining(Object.values(step.solution ?? {})),
      );
    });
  }
}
