// Where an element's scenario comes from, and the edits that its attributes ask for.
import type { Edit } from "../generated/types";
import { notANumber, parse } from "./format";
import type { Player } from "./player";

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

export async function download(url: URL): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok)
    throw new Error(`can't download ${url}${response ? ` (status ${response.status})` : ""}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** A function that gives the scenario's JSON, if the element names one. */
export function scenarioOf(element: HTMLElement, player: Player): (() => Promise<string>) | undefined {
  const [preset, src] = [element.getAttribute("preset"), element.getAttribute("src")];
  const inline = element.querySelector(':scope > script[type="application/json"]')?.textContent;
  if (inline) return async () => inline;
  if (src)
    return () =>
      download(new URL(src, document.baseURI)).then((bytes) => player.ask((engine) => engine.decode(bytes)));
  return preset ? () => player.ask((engine) => engine.presetText(preset)) : undefined;
}

/** `values="beta=0.4, g=2"`. */
export function startValues(attribute: string | null): Edit[] {
  return (attribute?.split(/[,;&]\s*(?=[^,;&=]+=)/) ?? []).filter(Boolean).map((pair) => {
    const [name = "", text = ""] = pair.split("=").map((part) => part.trim());
    if (Number.isNaN(parse(text))) throw notANumber(name, text);
    return { kind: "set", name, value: parse(text), continues: false };
  });
}
