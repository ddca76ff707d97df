// On every case with a known answer, the page gives the command line's numbers and notes.
import { readdirSync } from "node:fs";
import { expect, tag, test } from "./embed-host";
import { distance, native, printed, readCase } from "./fixtures";

const names = readdirSync("tests/cases", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".expect.json"))
  .map((file) => file.replace(".expect.json", ""));
const casesOf = (command) =>
  names.filter((name) => (readCase(`${name}.expect`).command?.[0] ?? "run") === command);

for (const name of casesOf("run")) {
  test(`the same bits and notes as the command line: ${name}`, async ({ sim, page, host }) => {
    const scenario = readCase(name);
    await host.open(tag("", scenario));
    await sim.call("advanceTo", scenario.time.end);
    const [{ fields, exited }, { final, totals, notes }] = [await sim.snapshot(), native(scenario)];
    for (const [key, field] of Object.entries(fields)) expect(distance(field, final[key])).toBe(0);
    expect(exited).toBe(totals.exited.at(-1));
    await expect(page.locator(".notes p, .run-notes span")).toHaveText(
      notes.map((note) =>
        note.replaceAll("`", "").replace(/flows\[(\d+)\]/, (_, f) => `flow ${Number(f) + 1}`),
      ),
    );
  });
}

for (const name of casesOf("analyse")) {
  test(`the same R0 as the command line: ${name}`, async ({ sim, page }) => {
    const { r0 } = JSON.parse(printed("analyse", readCase(name)));
    await sim.at(0, readCase(name));
    await expect(page.locator("[data-answer=r0]")).toHaveText(String(Number(r0.toPrecision(3))));
  });
}
