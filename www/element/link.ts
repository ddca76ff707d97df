// A scenario in a URL's fragment: `preset?name=value`, or `v1.` and its JSON, deflated, in base64url.

import type { Document } from "../generated/types";
import { NEUTRAL, notANumber, parse } from "../ui/numerals";

const VERSION = 1;
const MOST_INFLATED_BYTES = 32 << 20;
const DAMAGED =
  "This link is damaged, perhaps cut short when it was copied. Ask for it again, or choose a scenario.";

export type Link = { preset: string; values: [string, number][] } | { json: string };

async function through(stream: GenericTransformStream, bytes: Uint8Array<ArrayBuffer>): Promise<Blob> {
  const reader = new Blob([bytes]).stream().pipeThrough<Uint8Array<ArrayBuffer>>(stream).getReader();
  const chunks = [];
  for (let size = 0, read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > MOST_INFLATED_BYTES)
      throw new RangeError(
        `This link unpacks to more than ${MOST_INFLATED_BYTES >> 20} MB, which is too much to open.`,
      );
    chunks.push(read.value);
  }
  return new Blob(chunks);
}

export function base64(bytes: Uint8Array): string {
  // In pieces, since a call takes only so many arguments.
  let text = "";
  for (let k = 0; k < bytes.length; k += 8192) text += String.fromCharCode(...bytes.subarray(k, k + 8192));
  return btoa(text);
}

export function unbase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

export async function readLink(fragment: string): Promise<Link> {
  const [, version, packed = ""] = fragment.match(/^v([1-9]\d{0,5})\.(.*)$/s) ?? [];
  if (version === undefined) {
    // Some mail and chat programs escape a link's punctuation.
    const [preset = "", ...query] = fragment.replace(/%(3F|3D|26)/gi, decodeURIComponent).split("?");
    if (!/^[\w-]+$/.test(preset)) throw new Error(DAMAGED);
    const values = [...new Map(new URLSearchParams(query.join("?")))].map(
      ([name, text]): [string, number] => {
        if (Number.isNaN(parse(text, NEUTRAL))) throw notANumber(`In this link, ${name}`, text, NEUTRAL);
        if (/[?&=]/.test(name)) throw new Error(DAMAGED);
        return [name, parse(text, NEUTRAL)];
      },
    );
    return { preset, values };
  }
  if (Number(version) !== VERSION)
    throw new Error(
      `This link was made by a newer Epifield (link version ${version}). Reload to update, or open it where it was made.`,
    );
  try {
    // Deflate's checksum catches damage.
    const deflated = unbase64(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const inflated = await through(new DecompressionStream("deflate"), deflated);
    const json = new TextDecoder("utf-8", { fatal: true }).decode(await inflated.arrayBuffer());
    if (!json.trim()) throw new Error(DAMAGED);
    return { json };
  } catch (thrown) {
    throw thrown instanceof RangeError ? thrown : new Error(DAMAGED);
  }
}

/** The parameters in which `scenario` differs from `preset`, if it differs in nothing else. */
export function changedValues(scenario: Document, preset: Document): [string, number][] | undefined {
  const split = ({ parameters, ...rest }: Document) => {
    const entries = Object.entries(parameters ?? {}).map(([name, given]) => ({
      name,
      ...(typeof given === "object" ? given : { value: given }),
    }));
    return {
      values: entries.map(({ name, value }) => [name, value] as const),
      rest: JSON.stringify([rest, entries.map((entry) => ({ ...entry, value: 0 }))]),
    };
  };
  const [ours, theirs] = [split(scenario), split(preset)];
  const changed = ours.values.filter(([, value], k) => value !== theirs.values[k]?.[1]);
  return ours.rest === theirs.rest && changed.every(([, value]) => typeof value === "number")
    ? (changed as [string, number][])
    : undefined;
}

export async function writeLink(link: Link): Promise<string> {
  if ("preset" in link) {
    const query = String(new URLSearchParams(link.values.map(([name, value]) => [name, String(value)])));
    return query ? `${link.preset}?${query}` : link.preset;
  }
  const packed = await through(new CompressionStream("deflate"), new TextEncoder().encode(link.json));
  const text = base64(new Uint8Array(await packed.arrayBuffer()));
  return `v${VERSION}.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}
