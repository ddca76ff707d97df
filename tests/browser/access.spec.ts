// WCAG 2.2 AA by axe, in every view and both themes, and the way through by keyboard.
import AxeBuilder from "@axe-core/playwright";
import { expect, packed, SMALL, test } from "./embed-host";

const RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

async function audit(page, view) {
  const { violations } = await new AxeBuilder({ page }).withTags(RULES).analyze();
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
  );
  expect.soft(found, view).toEqual([]);
}

for (const colorScheme of ["light", "dark"]) {
  test.describe(colorScheme, () => {
    test.use({ colorScheme, reducedMotion: "reduce" });
    test.slow();
    const open = async (sim) => {
      await sim.page.goto(sim.site.url);
      await expect(sim.map("I")).toBeVisible();
      await sim.totals();
    };

    test("the app, its tabs, its tools and its editor", async ({ page, sim }) => {
      await open(sim);
      await audit(page, "the app");
      await sim.tab("Compare");
      await sim.button("Restore defaults").waitFor();
      await audit(page, "Compare");
      await sim.tab("Answers");
      await page.getByRole("img", { name: /^The effective number/ }).waitFor();
      await audit(page, "Answers");
      await sim.tab("More");
      for (const summary of await page.locator("details:not([open]) > summary:visible").elementHandles())
        await summary.click();
      await expect(page.getByRole("table", { name: "Totals" })).toBeVisible();
      await audit(page, "More");
      await open(sim);
      await sim.button("Draw").click();
      for (const tool of await page.locator("epifield-toolbar .choice").first().getByRole("button").all()) {
        await tool.click();
        await audit(page, `the tool ${await tool.textContent()}`);
      }
      await sim.button("Build").click();
      const tabs = page.locator("epifield-editor .choice").first().getByRole("button");
      await expect(tabs.first()).toBeVisible();
      for (const tab of await tabs.all()) {
        await tab.click();
        await audit(page, `the editor's ${await tab.textContent()}`);
      }
    });

    test("a country, its towns, its districts and a measure", async ({ page, sim }) => {
      await page.goto(`${sim.site.url}#influenza`);
      await sim.button("Lockdown").click();
      await sim.tab("Districts");
      await page.getByRole("rowheader", { name: "Rhône", exact: true }).waitFor();
      await audit(page, "Districts");
      await page.getByRole("combobox", { name: "Starts in" }).fill("mar");
      await page.getByRole("option", { name: /^Marseille Bouches/ }).waitFor();
      await audit(page, "the search for a town");
    });

    test("each dialog", async ({ page, sim }) => {
      await open(sim);
      for (const [opener, ...steps] of [
        ["Share", "Element", "Iframe"],
        ["Export"],
        ["Lessons"],
        ["Explore", /own country/],
      ]) {
        await sim.button(opener).click();
        await expect(page.getByRole("dialog")).toBeVisible();
        await audit(page, opener);
        for (const name of steps) {
          await page.getByRole("dialog").getByRole("button", { name }).first().click();
          await page.locator("dialog :is(canvas.picture, .countries button)").first().waitFor();
          await audit(page, `${opener}, ${name}`);
        }
        await page.keyboard.press("Escape");
      }
    });

    test("a phone, with its menu, and a bad link", async ({ page, sim, site }) => {
      await page.setViewportSize({ width: 360, height: 740 });
      await open(sim);
      await audit(page, "a phone");
      await sim.button("More").click();
      await audit(page, "the menu");
      await page.goto(`${site.url}?again#v1.cut`);
      await expect(page.getByRole("alert")).toBeVisible();
      await audit(page, "a bad link");
    });

    test("the iframe's page and the article", async ({ page, sim, site }) => {
      await page.goto(`${site.url}embed.html?theme=auto&controls=g,beta#signorini-sir`);
      await expect(sim.map("I")).toBeVisible();
      await audit(page, "the iframe's page");
      await page.goto(`${site.url}article/`);
      await page.locator("epifield-sim").evaluateAll((all) => Promise.all(all.map((sim) => sim.snapshot())));
      await expect(page.locator('.sentence[aria-busy="false"]')).toHaveCount(2);
      await audit(page, "the article");
    });
  });
}

test("a figure can be played, changed and read by keyboard alone", async ({ page, sim, site }) => {
  await page.goto(
    `${site.url}embed.html?controls=beta&show=I&views=maps,transport,settings#${packed(SMALL)}`,
  );
  await expect(sim.map("I")).toBeVisible();
  const tabTo = async (target) => {
    for (let k = 0; k < 30 && !(await target.evaluate((element) => element.matches(":focus"))); k++)
      await page.keyboard.press("Tab");
    await expect(target).toBeFocused();
  };
  await tabTo(page.getByRole("application"));
  await expect(page.getByRole("application")).toHaveAccessibleName(
    /^I at day 0\.0: from .* highest [io]n the .* The border is shut\./,
  );
  await tabTo(page.getByRole("slider", { name: "Time" }));
  await page.keyboard.press("End");
  await expect(page.getByRole("application")).toHaveAccessibleName(/^I at day 20\.0.* The border is open/);
  await tabTo(page.getByRole("slider", { name: /Infection rate/ }));
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("textbox", { name: /Infection rate/ })).toHaveValue("0.61");
  await tabTo(page.locator("summary", { hasText: "Data" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("table", { name: "Totals" }).getByRole("row").last()).toContainText("20");
});
