// A student reads a lesson with nothing else to go on, so it has to explain what it shows.
import { expect, test } from "vitest";
import { LESSONS, readLesson } from "../lessons";

const MEANINGS = {
  β: "infection rate β",
  γ: "recovery rate γ",
  α: "infection rate α",
  "S₀": "susceptible S₀",
  "μ₂": "loss of the infected μ₂",
  "σ₂": "noise σ₂",
  "R₀": "R₀, the number of new cases",
};
const BUTTONS = {
  sweep: "Sweep",
  ensemble: "Many runs",
  check: "Check this result",
  refinement: "Refinement study",
};

const read = (step) => [step.title, step.question, ...step.options, step.try, step.explain].join(" ");

test.each(LESSONS)("“%s” explains each symbol and button in the step where it first appears", (name) => {
  const { steps, recap } = readLesson(name);
  const whole = [...steps.map(read), ...recap].join(" ");
  for (const [symbol] of whole.matchAll(/\p{Script=Greek}[₀-₉]?|\p{L}[₀-₉]/gu)) {
    const first = steps.find((step) => read(step).includes(symbol));
    expect(read(first)).toContain(MEANINGS[symbol]);
  }
  for (const step of steps)
    for (const answer of step.answers?.filter((answer) => answer in BUTTONS) ?? [])
      expect(step.try).toContain(`“${BUTTONS[answer]}”`);
  // Predicting is what the student does, and no map in a lesson has towns on it.
  expect(whole).not.toMatch(/predict|\btown/i);
  expect(recap.length).toBeGreaterThan(1);
});
