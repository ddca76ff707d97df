// Whatever the path to a state, the page shows what that state's link shows when it is opened afresh.
// $PATHS sets the number of random paths, and $PATH_SEED the first one's seed.
import { expect, Sim, test } from "./fixtures";
import { seeded } from "./random-use";

const [PATHS, FIRST_SEED] = [Number(process.env.PATHS ?? 1), Number(process.env.PATH_SEED ?? 1)];
const [ROUNDS, MOVES_A_ROUND] = [3, 4];
const TABS = ["Answers", "More"];

test.use({ reducedMotion: "reduce" });
test.describe.configure({ timeout: 600_000 });

/** A line for each text, label, field, curve and picture on show. Runs in the page. */
function readPage() {
  const lines = [];
  const hash = (codes) => codes.reduce((sum, code) => (Math.imul(sum, 31) + code) | 0, 0);
  const visit = (node, within) => {
    if (node.nodeType === Node.TEXT_NODE && node.data.trim()) lines.push(`${within}: ${node.data.trim()}`);
    if (!(node instanceof Element) || node.matches("style, script, dialog, .crossings, .moved")) return;
    const part = node.localName.startsWith("epifield-") ? node.localName : within;
    const facts = [
      node.ariaBusy === "true" && "busy",
      node.ariaLabel,
      node.matches("input[type=text], input:not([type]), select") && node.value,
      node.matches(".plot path") && `path ${hash(new TextEncoder().encode(node.getAttribute("d")))}`,
      node.matches("canvas") &&
        `pixels ${hash(node.getContext("2d").getImageData(0, 0, node.width, node.height).data)}`,
    ];
    lines.push(...facts.filter(Boolean).map((fact) => `${part}: ${fact}`));
    const children = node.matches("details:not([open])") ? [] : node.childNodes;
    for (const child of [...(node.shadowRoot?.childNodes ?? []), ...children]) visit(child, part);
  };
  visit(document.querySelector("main"), "page");
  return lines;
}

async function openTab(sim, name) {
  await sim.tab(name);
  for (const title of name === "More" ? ["Data", "Method", "Equations"] : []) {
    const summary = sim.page.locator("summary", { hasText: title }).first();
    if (!(await summary.evaluate(({ parentElement }) => parentElement.open))) await summary.click();
  }
}

/** Opens the page's address in another tab, goes to the same time, and waits until the two tabs agree. */
async function expectSameAfresh(sim, story, tabs = TABS) {
  const { page } = sim;
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.activeElement.blur());
  const { t } = await sim.totals();
  const fresh = new Sim(await page.context().newPage(), sim.site);
  let opened = "";
  const compare = async (tab) => {
    // The address follows a change after a moment.
    if (opened !== page.url()) {
      const address = page.url();
      await fresh.page.goto("about:blank");
      await fresh.page.goto(address);
      await fresh.button("Play").waitFor();
      await fresh.call("advanceTo", t);
      opened = address;
    }
    for (const each of tab ? [sim, fresh] : []) await openTab(each, tab);
    const [ours, theirs] = await Promise.all([page, fresh.page].map((tab) => tab.evaluate(readPage)));
    expect(ours.filter((line) => line.endsWith(": busy"))).toEqual([]);
    expect(ours, story).toEqual(theirs);
  };
  for (const tab of tabs.length ? tabs : [undefined])
    await expect(() => compare(tab)).toPass({ timeout: 120_000, intervals: [500] });
  await fresh.page.close();
}

async function choose(sim, pick) {
  await sim.button("Explore").click();
  const cards = sim.page.locator("dialog .card");
  await cards.first().waitFor();
  const card = await pick(cards);
  const title = await card.locator("b").innerText();
  await card.click();
  await expect(sim.page.locator("h1")).toHaveText(title);
  // A call waits its turn behind the opening.
  await sim.call("pause");
  return title;
}

const scrub = (sim, ...shares) =>
  sim.drag(sim.page.getByRole("slider", { name: "Time" }), ...shares.map((share) => [share, 0.5]));

/** Gives a function that does one thing at random, and says what. */
function mover(sim, random) {
  const { page } = sim;
  const oneOf = async (locator) => locator.nth(Math.floor(random() * (await locator.count())));
  const slide = async () => {
    const slider = await oneOf(page.locator(".slider input[type=range]:visible"));
    await sim.drag(slider, [0.05 + 0.6 * random(), 0.5], [0.05 + 0.6 * random(), 0.5]);
    return `${await slider.getAttribute("name")} to ${await slider.inputValue()}`;
  };
  const press = (key) => async () => {
    await sim.button("Reset").focus();
    await page.keyboard.press(key);
    return key;
  };
  const click = (name) => () =>
    sim
      .button(name)
      .click()
      .then(() => name);
  const restore = async () => {
    await sim.tab("Compare");
    await sim.button("Restore defaults").click();
    await sim.tab("Answers");
    return "Restore defaults";
  };
  const seek = async () => {
    await scrub(sim, 0.6 * random(), 0.5 * random());
    return `scrub to ${(await sim.totals()).t}`;
  };
  const slideWhilePlaying = async () => {
    await sim.button("Play").click();
    const slid = await slide();
    await sim.call("pause");
    return `play, ${slid}`;
  };
  const slideFromStart = async () => {
    await sim.tab("Compare");
    await page.getByRole("button", { name: /^As if from/ }).click();
    const slid = await slide();
    await sim.button("From now on").click();
    await sim.tab("Answers");
    return `${slid} from the start`;
  };
  const tap = async () => {
    const tool = ["Infect", "Paint", "Probe"][Math.floor(3 * random())];
    await sim.button("Draw").click();
    if (tool !== "Infect" && (await sim.button(tool).isVisible())) await sim.button(tool).click();
    await sim.drag(page.locator("canvas.picture").first(), [0.3 + 0.4 * random(), 0.3 + 0.4 * random()]);
    await sim.button("Draw").click();
    return tool;
  };
  const moves = [
    () => choose(sim, oneOf),
    ...[slide, seek, press("Control+z")].flatMap((move) => [move, move, move]),
    ...[press("Control+Shift+z"), click("Reset"), restore],
    ...[slideWhilePlaying, slideFromStart, tap],
  ];
  return { anything: () => moves[Math.floor(random() * moves.length)](), gallery: moves[0] };
}

async function begin(sim) {
  await sim.page.goto(sim.site.url);
  await sim.button("Play").waitFor();
}

test("the totals' axis fits each scenario that is chosen after the landing scene", async ({ sim, page }) => {
  const top = () => page.locator("epifield-totals .plot text[dy='0.34em']").last();
  await begin(sim);
  await expect(page.getByText(/^Forecast, on/)).toBeVisible();
  await expect(top()).toHaveText("600k");
  await choose(sim, (cards) => cards.filter({ hasText: "Noise ends an epidemic" }));
  await expectSameAfresh(sim, "the gallery", []);
  await expect(top()).not.toHaveText(/k/);
  await choose(sim, (cards) => cards.first());
  await sim.button("Explore").click();
  await sim.button("Start a blank model").click();
  await expect(top()).toHaveText("1");
});

test("the effective number follows the run on the screen, with its timed changes", async ({ sim, page }) => {
  await begin(sim);
  await sim.tab("Answers");
  await sim.call("advanceTo", 20);
  await sim.type("Infection rate (beta), value", "0.0005");
  await expectSameAfresh(sim, "beta on day 20", ["Answers"]);
  await expect(page.getByRole("img", { name: /^The effective number over time, from 6\.2/ })).toBeVisible();
});

for (let seed = FIRST_SEED; seed < FIRST_SEED + PATHS; seed++) {
  test(`random path ${seed} shows what its link shows`, async ({ sim }) => {
    const moves = mover(sim, seeded(seed));
    await begin(sim);
    const story = [await moves.gallery()];
    for (let round = 0; round < ROUNDS; round++) {
      await sim.tab(TABS[round % 2]);
      for (let move = 0; move < MOVES_A_ROUND; move++) {
        story.push(await moves.anything());
        await sim.totals();
      }
      await expectSameAfresh(sim, story.join("; "));
    }
  });
}
