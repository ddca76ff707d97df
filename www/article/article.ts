// Ties the prose to the figures, using only the element's published methods and events.

import { keepOffline } from "../features/offline/register";
import type { EpifieldSim } from "../public";
import { recall } from "../ui/storage";

const LAST_DAY = 150;
/** How fast the story's figure moves on to the next step. */
const DAYS_A_MILLISECOND = 0.025;

const all = <T extends HTMLElement>(selector: string, within: ParentNode = document) => [
  ...within.querySelectorAll<T>(selector),
];
const figure = (id = "") => document.getElementById(id) as EpifieldSim;
const people = (count: number) => (100 * Math.round(count / 100) || 0).toLocaleString("en");

/**
 * Does `work` once `sim` has loaded, and again whenever the returned function is called.
 * Calls made meanwhile count as one, so a dragged slider never builds up a queue.
 */
function keeping(sim: EpifieldSim, work: () => Promise<unknown>): () => void {
  let [busy, wanted] = [true, false];
  const again = async () => {
    wanted = true;
    if (busy) return;
    for (busy = true; wanted; ) {
      wanted = false;
      // The figure shows its own errors.
      await work().catch(() => {});
    }
    busy = false;
  };
  sim.addEventListener(
    "load",
    () => {
      busy = false;
      again();
    },
    { once: true },
  );
  return again;
}

function sentence(paragraph: HTMLElement): void {
  const [sim, slider] = [
    figure(paragraph.dataset.figure),
    paragraph.querySelector("input") as HTMLInputElement,
  ];
  const rerun = keeping(sim, async () => {
    paragraph.ariaBusy = "true";
    await sim.reset();
    await sim.set(slider.name, slider.valueAsNumber);
    const { totals: before } = await sim.snapshot();
    await sim.advanceTo(LAST_DAY);
    const { totals, exited } = await sim.snapshot();
    const caught = (before.S ?? 0) + (before.I ?? 0) - (totals.S ?? 0);
    for (const output of all<HTMLOutputElement>("output", paragraph))
      output.value = people(output.name === "left" ? exited : caught);
    paragraph.ariaBusy = "false";
  });
  slider.addEventListener("input", rerun);
}

function story(section: HTMLElement): void {
  const [sim, steps] = [figure(section.dataset.figure), all("li", section)];
  let step = steps[0] as HTMLElement;
  const follow = keeping(sim, async () => {
    const [heading, day] = [step, Number(step.dataset.day)];
    const [{ t }, began] = [await sim.snapshot(), performance.now()];
    const pace = matchMedia("(prefers-reduced-motion: reduce)").matches
      ? 0
      : DAYS_A_MILLISECOND * Math.max(1, (day - t) / 40);
    sim.setAttribute("show", heading.dataset.show ?? "");
    for (let now = t; now !== day && step === heading; ) {
      await new Promise(requestAnimationFrame);
      now = pace && t < day ? Math.min(t + pace * (performance.now() - began), day) : day;
      await sim.advanceTo(now);
    }
  });
  // Where the text passes under the figure, there is room for only the map.
  const narrow = matchMedia("(width < 860px)");
  const chooseViews = () => sim.setAttribute("views", narrow.matches ? "maps" : "maps,chart");
  narrow.addEventListener("change", chooseViews);
  chooseViews();
  // The step that crosses this line is the one being read. On a phone the figure covers the top of the screen.
  const line = new IntersectionObserver(
    (entries) => {
      step = (entries.findLast(({ isIntersecting }) => isIntersecting)?.target as HTMLElement) ?? step;
      for (const each of steps) each.ariaCurrent = each === step ? "step" : null;
      follow();
    },
    { rootMargin: "-69% 0px -30%" },
  );
  for (const each of steps) line.observe(each);
}

document.documentElement.dataset.theme = recall("theme") ?? "auto";
all(".sentence").forEach(sentence);
all(".story").forEach(story);

for (const slider of all<HTMLInputElement>("input")) {
  const label = () => {
    (slider.parentElement?.querySelector("b") as HTMLElement).textContent = slider.value;
    slider.style.setProperty("--share", String(slider.valueAsNumber / Number(slider.max)));
  };
  label();
  slider.addEventListener("input", label);
  for (const sim of slider.dataset.days?.split(" ").map(figure) ?? [])
    slider.addEventListener(
      "input",
      keeping(sim, () => sim.advanceTo(slider.valueAsNumber)),
    );
}
for (const output of all<HTMLOutputElement>("[data-left]"))
  figure(output.dataset.left).addEventListener("timeupdate", ({ detail }) => {
    output.value = people(detail.exited);
  });
for (const sim of all<EpifieldSim>("[data-start]"))
  keeping(sim, () => sim.advanceTo(Number(sim.dataset.start)));

const opened = new Promise((resolve) =>
  all<EpifieldSim>("epifield-sim").map((sim) => sim.addEventListener("load", resolve)),
);
keepOffline("../service-worker.js", opened);
