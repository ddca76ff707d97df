import { readFileSync } from "node:fs";
import { Model } from "../lessons-solver";
import { expectAccessible, expectNumber, LESSONS, readLesson, startLesson } from "./answers-helpers";
import { expect, test } from "./fixtures";

async function upload(sim, lesson, name = "mine.json") {
  const chooser = sim.page.waitForEvent("filechooser");
  await sim.button("Load your own lesson…").click();
  const buffer = Buffer.from(typeof lesson === "string" ? lesson : JSON.stringify(lesson));
  await (await chooser).setFiles({ name, mimeType: "application/json", buffer });
}

const sliders = (page) => page.locator(".slider input[type=range]");
const sliderNames = (page) => sliders(page).evaluateAll((all) => all.map(({ name }) => name));

for (const name of LESSONS) {
  const lesson = readLesson(name);
  test(`a student walks through “${lesson.title}”`, async ({ sim, page }) => {
    await sim.open();
    await startLesson(sim, lesson.title);
    const guide = page.getByRole("region", { name: "Lesson" });
    for (const [k, step] of lesson.steps.entries()) {
      const model = new Model({ ...lesson.scenario, ...step.scenario }, { ...step.start, ...step.solution });
      await expect(guide).toContainText(step.question);
      await expect(sliders(page)).toHaveCount(0);
      await expect(sim.button("Play")).toBeHidden();
      // The first prediction is wrong, and the others right.
      const choice = step.options[k ? step.answer : (step.answer + 1) % step.options.length];
      await guide.getByRole("radio", { name: choice, exact: true }).check();
      await sim.button("Try it").click();

      await expect(guide).toContainText(step.try);
      await expect
        .poll(() => sliderNames(page))
        .toEqual((step.controls ?? []).filter((name) => name !== "@seed"));
      for (const [name, value] of Object.entries(step.solution ?? {}))
        await sim.type(`${model.scenario.parameters[name].label} (${name}), value`, String(value));
      if (step.answers?.includes("r0"))
        await expectNumber(guide.locator("[data-answer=r0]"), model.ask("r0").value.r0);
      await page.getByRole("slider", { name: "Time" }).press("End");
      await expect.poll(async () => (await sim.totals()).t).toBeCloseTo(model.scenario.time.end, 9);
      const [{ totals }, expected] = [await sim.totals(), model.at()];
      for (const [name, total] of Object.entries(totals)) expect(total).toBeCloseTo(expected[name], 6);
      // What the instruction puts in quotes is on the screen, unless a study's dialog has it.
      for (const [, words] of step.try.split(": press")[0].matchAll(/“(.+?)”/g))
        await expect(page.getByText(words, { exact: true }).filter({ visible: true }).first()).toBeVisible();
      await sim.button("Explain").click();

      await expect(guide).toContainText(step.explain);
      await expect(guide).toContainText(k ? "As you predicted." : `You predicted: ${choice}.`);
      await sim.button(k < lesson.steps.length - 1 ? "Next step" : "Recap").click();
    }
    await expect(guide.getByRole("heading", { name: "What you found" })).toBeFocused();
    await expect(guide.locator(".recap li")).toHaveText(lesson.recap);
    await expect(guide.locator(".findings small")).toHaveText([/^You predicted/, /^As you/, /^As you/]);
    await sim.button("Finish").click();
    await expect(guide).toBeHidden();
    await expect(page.getByRole("tab", { name: "More" })).toBeVisible();
    await expect(page.locator("epifield-sim")).toHaveCount(1);
    await expect(page.getByRole("alert")).toHaveCount(0);
  });
}

test("a lesson is done by keyboard, and “Show me” does the step", async ({ sim, page }) => {
  await sim.open();
  await startLesson(sim, "The epidemic wave");
  for (const key of ["PageDown", "PageDown", "PageDown"]) await page.keyboard.press(key);
  await expect(page.getByRole("heading", { name: "Predict: More movement" })).toBeFocused();
  for (const key of ["Tab", "ArrowDown", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(page.getByText("You predicted: Twice as fast.")).toBeVisible();
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(sliders(page)).toHaveValue("20");
  await expect.poll(async () => (await sim.snapshot()).t).toBeGreaterThan(0);
  await sim.button("Back").click();
  await expect(page.getByRole("radio", { name: "Twice as fast" })).toBeChecked();
  expect((await sim.snapshot()).t).toBe(0);
});

test("opening another scenario ends the lesson", async ({ sim, page }) => {
  await sim.open();
  await startLesson(sim, "What a border does");
  await page.getByRole("link", { name: "Epifield" }).click();
  await expect(page.getByRole("region", { name: "Lesson" })).toBeHidden();
  await expect.poll(() => sliderNames(page)).toEqual(["g", "beta", "gamma"]);
});

test("each teacher's page has aims, timing and answers, and its file loads again", async ({ sim, page }) => {
  await sim.open();
  await sim.button("Lessons").click();
  for (const [k, name] of LESSONS.entries()) {
    const lesson = readLesson(name);
    await sim.button(`Teacher’s page: ${lesson.title}`).click();
    const sheet = page.getByRole("dialog", { name: lesson.title });
    const minutes = lesson.steps.reduce((sum, step) => sum + step.minutes, 0);
    const answers = lesson.steps.flatMap((step) => [
      `${step.options[step.answer]}. ${step.explain}`,
      step.teacher,
    ]);
    for (const text of [`Allow ${minutes} minutes`, ...lesson.aims, ...answers, ...lesson.recap])
      await expect(sheet).toContainText(text);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      sim.button("Save the lesson’s file").click(),
    ]);
    const saved = readFileSync(await download.path(), "utf8");
    expect(JSON.parse(saved)).toEqual(lesson);
    await page.keyboard.press("Escape");
    await upload(sim, saved, `${name}.json`);
    await expect(page.locator(".lessons li")).toHaveCount(LESSONS.length + k + 1);
  }
});

test("the manual's example lesson loads", async ({ sim }) => {
  const [, example] = readFileSync("docs/lessons.md", "utf8").match(/```json\n(.*?)```/s);
  await sim.open();
  await sim.button("Lessons").click();
  await upload(sim, example);
  await expect(sim.page.locator(".lessons .start").nth(LESSONS.length)).toBeFocused();
});

test("a released lesson file opens, and ends with its answers", async ({ sim, page }) => {
  const released = readFileSync("tests/samples/lesson-1.json", "utf8");
  const { steps } = JSON.parse(released);
  await sim.open();
  await sim.button("Lessons").click();
  await upload(sim, released);
  await page.locator(".lessons .start").nth(LESSONS.length).click();
  for (const step of steps)
    for (const phase of ["Predict", "Try", "Explain"]) {
      await expect(page.getByRole("heading", { name: `${phase}: ${step.title}` })).toBeFocused();
      await page.keyboard.press("PageDown");
    }
  await expect(page.locator(".findings li")).toHaveText(
    steps.map(({ title, options, answer }) => `${title}: ${options[answer]}.`),
  );
  await expectAccessible(page, ".guide");
});

test("a mistake in a teacher's file is refused, with its place", async ({ sim, page }) => {
  const mistakes = [
    [(lesson) => (lesson.lesson = 2), "lesson: found 2; give 1"],
    [(lesson) => (lesson.steps = []), "steps: found []; give a list of 1 to 50"],
    [(lesson) => delete lesson.steps[1].question, "steps[1].question: it is missing"],
    [(lesson) => (lesson.steps[2].answer = 3), "steps[2].answer: found 3; give a number from 0 to 2"],
    [(lesson) => (lesson.steps[0].control = []), "steps[0].control: unknown key"],
    [(lesson) => (lesson.steps[0].answers = ["speed"]), 'steps[0].answers[0]: found "speed"; give one of r0'],
    [
      (lesson) => (lesson.steps[1].controls = ["qq"]),
      'steps[1].controls[0]: found "qq"; give one of q, beta',
    ],
    [(lesson) => (lesson.steps[1].solution = { q: "20" }), 'steps[1].solution.q: found "20"; give a number'],
    [(lesson) => (lesson.steps[1].start = { z: 1 }), "steps[1].start: unknown parameter `z`"],
    [(lesson) => (lesson.scenario.flows[0].rate = "beta*S*J"), "scenario: flows[0].rate"],
    [(lesson) => (lesson.scenario = "other.json"), 'scenario: found "other.json"; give an object'],
  ];
  await sim.open();
  await sim.button("Lessons").click();
  await upload(sim, "{ lesson");
  await expect(page.getByRole("alert")).toContainText("mine.json: this is not JSON");
  for (const [spoil, message] of mistakes) {
    const lesson = readLesson("wave");
    spoil(lesson);
    await upload(sim, lesson);
    await expect(page.getByRole("alert")).toContainText(`mine.json: ${message}`);
  }
  await expect(page.locator(".lessons li")).toHaveCount(LESSONS.length);
});

test("a teacher's text stays text, and their file fetches nothing", async ({ sim, page, site }) => {
  const asked = [];
  page
    .context()
    .on("request", (request) => request.url().includes("from-lesson") && asked.push(request.url()));
  const markup = `<img src="${site.url}from-lesson.png"><b>bold</b>`;
  const lesson = readLesson("wave");
  await sim.open();
  await sim.button("Lessons").click();
  const domain = { shape: "region", geojson: "from-lesson.geojson", nodes: 100 };
  await upload(sim, { ...lesson, scenario: { ...lesson.scenario, domain } });
  await expect(page.getByRole("alert")).toContainText("scenario: domain.geojson");
  const compartments = lesson.scenario.compartments.map((each) => ({
    ...each,
    color: "url(from-lesson.png)",
  }));
  await upload(sim, { ...lesson, scenario: { ...lesson.scenario, compartments } });
  await expect(page.getByRole("alert")).toContainText("scenario: compartments[0].color");

  const step = {
    ...lesson.steps[0],
    question: markup,
    options: [markup, markup],
    try: markup,
    explain: markup,
  };
  await upload(sim, { ...lesson, title: markup, aims: [markup], recap: [markup], steps: [step] });
  await sim.button(`Teacher’s page: ${markup}`).click();
  await expect(page.locator(".teacher li")).toHaveText([markup, markup]);
  await page.keyboard.press("Escape");
  await page.locator(".lessons .start").last().click();
  for (const next of ["Try it", "Explain", "Recap"]) {
    await expect(sim.button(next)).toBeVisible();
    await expect(page.locator(".guide :is(legend, h3 + p)").first()).toContainText(markup);
    await expect(page.locator("main img")).toHaveCount(0);
    await sim.button(next).click();
  }
  await expect(page.locator(".findings")).toContainText(markup);
  await expect(page.locator(".recap")).toContainText(markup);
  await expect(page.locator("main img")).toHaveCount(0);
  expect(asked).toEqual([]);
});

for (const colorScheme of ["light", "dark"]) {
  test(`lessons are accessible, and fit a phone, in the ${colorScheme}`, async ({ sim, page }) => {
    await page.emulateMedia({ colorScheme });
    await sim.open();
    await sim.button("Lessons").click();
    await sim.button("Teacher’s page: Patchy land and R₀").click();
    await expectAccessible(page, ".teacher");
    await page.keyboard.press("Escape");
    await expectAccessible(page, "dialog");
    await page.locator(".lessons .start", { hasText: "Patchy" }).click();
    await page.setViewportSize({ width: 360, height: 740 });
    for (const next of ["Try it", "Explain", "Next step"]) {
      await expect(sim.button(next)).toBeVisible();
      await expectAccessible(page, ".guide");
      const { x, width } = await page.locator(".guide").boundingBox();
      expect(x + width).toBeLessThanOrEqual(360);
      await sim.button(next).click();
    }
  });
}

test("on a phone, a step's instruction, its picture and its controls are on the screen together", async ({
  sim,
  page,
}) => {
  await sim.open();
  await sim.button("Lessons").click();
  await page.locator(".lessons .start", { hasText: "Sharp fronts" }).click();
  await page.setViewportSize({ width: 360, height: 740 });
  await sim.button("Try it").click();
  for (const part of [".guide h3 + p", "epifield-lines", "[aria-label=Play]", ".slider [type=range]"])
    await expect(page.locator(part).first()).toBeInViewport({ ratio: 0.95 });
});
