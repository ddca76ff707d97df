// Where an element's scenario comes from, and the edits that its attributes ask for.

import type { Remote } from "comlink";
import { borrow, smallPreset, useFullSolver } from "../engine/pool";
import type { Engine } from "../engine/simulators";
import type { Edit } from "../generated/types";
import { download } from "../ui/download";
import { notANumber, parse } from "../ui/format";
import { greyPixels } from "../ui/grey";
import { decodeText } from "../ui/text";
import type { Player } from "./player";

const NAMES_FILES = /"(geojson|file|data|observed)"\s*:/;
const BEYOND_GRIDS = /"shape"\s*:\s*"(?!interval|rectangle|box)\w|"checkpoint"\s*:/;

/** Skips the smaller module, if a scenario plainly needs the larger. */
function chooseSolver(json: string): string {
  if (NAMES_FILES.test(json) || BEYOND_GRIDS.test(json)) useFullSolver();
  return json;
}

/** A function that gives the JSON of a scenario or a preset. */
export function textOf(jsonOrName: string, player: Player): () => Promise<string> {
  if (!/^[\w-]+$/.test(jsonOrName)) return async () => chooseSolver(jsonOrName);
  return async () => {
    const small = await smallPreset(jsonOrName);
    if (small) return small;
    useFullSolver();
    const read = (engine: Remote<Engine>) => engine.presetText(jsonOrName);
    return player.connection.small ? borrow("background", read) : player.ask(read);
  };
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
async function fetchScenario(url: URL): Promise<string> {
  const text = chooseSolver(decodeText(await download(url)));
  if (!NAMES_FILES.test(text) || /^\s*\{\s*"checkpoint"/.test(text)) return text;
  let json = text;
  return borrow("background", async (engine) => {
    for (const { path, image } of await engine.needs(json)) {
      const beside = new URL(path, url);
      if (beside.origin !== url.origin)
        throw new Error(`${path}: a scenario can name files only on its own site`);
      const file = await download(beside);
      const [width, height, content] = image
        ? await greyPixels(new Blob([file]))
        : [undefined, undefined, file];
      json = await engine.inline(json, path, content, width, height);
    }
    return json;
  });
}

/** A function that gives the scenario's JSON, if the element names one. */
export function scenarioOf(element: HTMLElement, player: Player): (() => Promise<string>) | undefined {
  const [preset, src] = [element.getAttribute("preset"), element.getAttribute("src")];
  const inline = element.querySelector(':scope > script[type="application/json"]')?.textContent;
  if (inline) return textOf(inline, player);
  if (src) return () => fetchScenario(new URL(src, document.baseURI));
  return preset ? textOf(preset, player) : undefined;
}

/** `values="beta=0.4, g=2"`. */
export function startValues(attribute: string | null): Edit[] {
  return (attribute?.split(/[,;&]\s*(?=[^,;&=]+=)/) ?? []).filter(Boolean).map((pair) => {
    const [name = "", text = ""] = pair.split("=").map((part) => part.trim());
    if (Number.isNaN(parse(text))) throw notANumber(name, text);
    return { kind: "set", name, value: parse(text), continues: false };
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
