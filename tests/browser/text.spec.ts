// A stranger's scenario can put words on the page, and nothing more.
import { createServer } from "node:http";
import { test as base, expect, exported, HOSTILE, packed, SMALL } from "./embed-host";

/** Another site, which notes all that it is asked for. */
const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  elsewhere: async ({}, use) => {
    const asked = [];
    const server = createServer((request, response) => response.end(String(asked.push(request.url))));
    await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
    await use({ asked, url: `http://127.0.0.1:${server.address().port}/file` });
    server.close();
    server.closeAllConnections();
  },
});

/** A scenario with `text` wherever text is allowed. */
function saying(text, url) {
  const ring = (west) => [
    [west, 0],
    [west + 1, 0],
    [west + 1, 1],
    [west, 1],
    [west, 0],
  ];
  const district = (west) => ({
    type: "Feature",
    properties: { name: text, [text]: 1 },
    geometry: { type: "Polygon", coordinates: [ring(west)] },
  });
  const words = { label: text, unit: text, group: text };
  return {
    version: 1,
    $schema: url,
    ...Object.fromEntries(["title", "description", "try", "reference"].map((key) => [key, text])),
    units: { time: text, length: text, density: text, total: text },
    domain: {
      shape: "region",
      planar: true,
      nodes: 200,
      geojson: { type: "FeatureCollection", features: [0, 1].map(district) },
    },
    parameters: {
      beta: { value: 0.6, min: 0, max: 2, ...words },
      kind: { value: 0, choices: [text, "plain"], ...words },
    },
    compartments: [
      { name: "S", initial: 1, label: text },
      { name: "I", initial: 0.1, diffusion: 0.02, label: text },
    ],
    flows: [{ from: "S", to: "I", rate: "beta*S*I + 0*kind", infection: true, label: text }],
    observed: [{ counts: [[1, 1]], label: text }],
    time: { end: 4 },
  };
}

test("words stay words in every view, dialog, snippet and file", async ({ page, sim, host, elsewhere }) => {
  const text = `=1+1${HOSTILE}</title></math></svg><img class=alien src=${elsewhere.url}>`;
  const clean = async () => {
    for (const frame of page.frames()) {
      await expect(frame.locator(".alien, img[src=x]")).toHaveCount(0);
      expect(await frame.evaluate(() => window.injected)).toBeUndefined();
    }
  };
  await sim.open(packed(saying(text, elsewhere.url)));
  await sim.call("pause");
  await expect(page.locator("h1")).toHaveText(text);
  for (const fold of ["What if", "Views", "Equations", "Method", "Data"]) await sim.unfold(fold);
  await expect(page.getByRole("group", { name: "Table of districts" })).toContainText(text);
  await sim.map("I").hover();
  await expect(page.locator(".readout")).toBeVisible();
  await clean();
  await sim.button("Build").click();
  await expect(page.getByRole("combobox", { name: "Add a property of the map" })).toContainText(text);
  await clean();
  await sim.button("Done").click();

  for (const table of ["Totals", "Fields"]) {
    const cells = (await exported(sim, table)).bytes.toString().trim().split(/[,\n]/);
    expect(cells.filter((cell) => !/^\w[\w ]*$/.test(cell) && !Number.isFinite(Number(cell)))).toEqual([]);
  }
  const [chart, file] = [await exported(sim, "Chart"), await exported(sim, "Save as one file")];
  await page.keyboard.press("Escape");
  await sim.button("Share").click();
  const snippets = [];
  for (const tab of ["Element", "Iframe"]) {
    await sim.button(tab).click();
    snippets.push(await page.getByRole("dialog").locator("textarea").inputValue());
    await clean();
  }
  for (const snippet of snippets) {
    await host.plain(snippet);
    const figure = snippet.startsWith("<iframe") ? page.frameLocator("iframe") : page;
    await expect(figure.locator("figure").first()).toContainText(text);
    await clean();
  }
  for (const { path } of [chart, file]) {
    await page.goto(`file://${path}`);
    await expect(page.locator("h1, tspan").first()).toHaveText(text);
    await clean();
  }
  expect(elsewhere.asked).toEqual([]);
});

test("a link can't make the app or the frame fetch from elsewhere", async ({ page, site, elsewhere }) => {
  const { url, asked } = elsewhere;
  const scenarios = [
    { domain: { shape: "region", geojson: url } },
    { domain: { shape: "mesh", file: url } },
    { data: { people: { places: url } } },
    { data: { people: { image: url } } },
    { observed: [{ counts: url }] },
    { compartments: [{ name: "S", color: `red;background:url(${url})` }], flows: [] },
    { compartments: [{ name: `<img src=${url}>` }], flows: [] },
  ].map((changes) => `#${packed({ ...SMALL, ...changes })}`);
  const addresses = [url, url.replace("http:", ""), url.replace("http://", "/\\")].map(encodeURIComponent);
  const links = [
    ...[...scenarios, `#${url}`].flatMap((fragment) => [fragment, `embed.html${fragment}`]),
    ...addresses.flatMap((address) =>
      ["src", "poster", "preset"].map((name) => `embed.html?${name}=${address}`),
    ),
  ];
  for (const link of links) {
    await page.goto("about:blank");
    await page.goto(site.url + link);
    await expect(page.getByRole("alert"), link).toBeVisible();
  }
  expect(asked).toEqual([]);
  await page.goto(url);
  expect(asked).toContain("/file");
});
