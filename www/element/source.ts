// Where an element's scenario comes from, and the edits that its attributes ask for.

import { download } from "../engine/download";
import { borrow, load } from "../engine/pool";
import { presetText } from "../engine/text";
import type { Edit } from "../generated/types";
import { NEUTRAL, notANumber, parse } from "../ui/numerals";
import type { Player } from "./player";

/** Only a scenario with a path under one of these keys needs the importer. */
const NAMES_FILES = /"(geojson|map|file|places|table|raster|image|counts)"\s*:\s*"/;

/** A function that gives the JSON of a scenario or a preset. */
export function textOf(jsonOrName: string): () => Promise<string> {
  return async () => (/^[\w-]+$/.test(jsonOrName) ? presetText(jsonOrName) : jsonOrName);
}

export function list(attribute: string | null): string[] | undefined {
  // Commas inside a formula's brackets don't separate.
  return attribute
    ?.split(/,(?![^(]*\))/)
    .map((item) => item.trim())
    .filter(Boolean);
}

/** The complaint about the first of an attribute's names that isn't known. */
export function checkNames(
  attribute: string,
  kind: string,
  names: string[] | undefined,
  known: readonly string[],
): Error | undefined {
  const unknown = names?.find((name) => !known.includes(name));
  const advice = known.length ? `use some of ${known.join(", ")}` : "this scenario has none";
  return unknown ? new Error(`${attribute}: unknown ${kind} \`${unknown}\`; ${advice}`) : undefined;
}

/** The scenario at `url`, with the maps and data that it names. A link or an inline scenario never fetches those. */
async function fetchScenario(url: URL, player: Player): Promise<string> {
  // The simulator downloads meanwhile.
  load("simulator");
  const bytes = await download(url);
  const text = await player.ask((engine) => engine.decode(bytes));
  if (!NAMES_FILES.test(text) || /^\s*\{\s*"checkpoint"/.test(text)) return text;
  let json = text;
  const { inline } = await import("./inline");
  const beside = async (path: string) => {
    const address = new URL(path, url);
    if (address.origin !== url.origin)
      throw new Error(`${path}: a scenario can name files only on its own site`);
    return new File([await download(address)], path);
  };
  return borrow("importer", "import", async (engine) => {
    for (const need of await engine.needs(text)) {
      const file = await beside(need.path);
      const companions = await Promise.all(need.companions.map((path) => beside(path).catch(() => [])));
      const inlined = await inline(json, need, file, companions.flat());
      for (const note of inlined.notes) console.info(`Epifield: ${need.path}: ${note.text}`);
      json = inlined.json;
    }
    return json;
  });
}

/** A function that gives the scenario's JSON, if the element names one. */
export function scenarioOf(element: HTMLElement, player: Player): (() => Promise<string>) | undefined {
  const [preset, src] = [element.getAttribute("preset"), element.getAttribute("src")];
  const inline = element.querySelector(':scope > script[type="application/json"]')?.textContent;
  if (inline) return textOf(inline);
  if (src) return () => fetchScenario(new URL(src, document.baseURI), player);
  return preset ? textOf(preset) : undefined;
}

/** `values="beta=0.4, g=2"`. */
export function startValues(attribute: string | null): Edit[] {
  return (attribute?.split(/[,;&]\s*(?=[^,;&=]+=)/) ?? []).filter(Boolean).map((pair) => {
    const [name = "", text = ""] = pair.split("=").map((part) => part.trim());
    if (Number.isNaN(parse(text, NEUTRAL))) throw notANumber(name, text, NEUTRAL);
    return { kind: "set", name, value: parse(text, NEUTRAL), continues: false };
  });
}

/** `show="I"`, as an edit of the view that `json` has. */
export function startMaps(json: string, attribute: string | null): Edit[] {
  const maps = list(attribute);
  try {
    const { view, checkpoint } = JSON.parse(json);
    return maps && !checkpoint ? [{ kind: "view", view: { ...view, maps } }] : [];
  } catch {
    // The solver says what is wrong with it.
    return [];
  }
}
