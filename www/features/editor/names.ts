// Renaming one of a scenario's names, along with everything that refers to it.
import type { Document, Event, PinnedRun } from "../../generated/types";

/** The keys whose text is a formula, or a name. */
const FORMULA_KEYS = new Set(
  "initial diffusion exponent involution relativeTo exact sigma variance where signorini dirichlet flux rate value from to maps when parameter".split(
    " ",
  ),
);

export const USUAL_LABELS: Record<string, string> = {
  S: "Susceptible",
  E: "Exposed",
  I: "Infected",
  R: "Recovered",
  V: "Vaccinated",
  D: "Dead",
};

/** The solver's way to put `next` for `old` in each formula. */
export type Substitute = (formulas: string[], old: string, next: string) => Promise<string[]>;

function mapEntries<T>(
  object: Record<string, T> | undefined,
  change: (key: string, value: T) => [string, T],
): Record<string, T> | undefined {
  return object && Object.fromEntries(Object.entries(object).map(([key, value]) => change(key, value)));
}

/** `inFormula` puts `next` for `old` in one formula. */
function rewritten<T extends Partial<Document> | PinnedRun>(
  document: T,
  old: string,
  next: string,
  inFormula: (text: string) => string,
): T {
  const rewrite = <V>(value: V, isFormula = false): V => {
    if (typeof value === "string") return (isFormula ? inFormula(value) : value) as V;
    if (Array.isArray(value)) return value.map((item) => rewrite(item, isFormula)) as V;
    if (typeof value !== "object" || value === null) return value;
    return mapEntries(value as Record<string, unknown>, (key, item) => [
      key,
      rewrite(item, FORMULA_KEYS.has(key)),
    ]) as V;
  };
  // A compartment's own sliders have names like `I.diffusion`.
  const inName = (name: string) => (name.split(".")[0] === old ? next + name.slice(old.length) : name);
  const named = <V>(object: Record<string, V> | undefined) =>
    mapEntries(object, (name, value) => [inName(name), rewrite(value, true)]);
  const event = (each: Event) => ({ ...rewrite(each), set: named(each.set), boundary: named(each.boundary) });
  const { parameters, definitions, compartments, flows, events, observed, view, pinned } =
    document as Partial<Document>;
  const changed: Partial<Document> = {
    parameters: named(parameters),
    definitions: named(definitions),
    compartments: rewrite(compartments)?.map(({ name, label, ...rest }) => ({
      name: inName(name),
      label: name === old && (!label || label === USUAL_LABELS[old]) ? USUAL_LABELS[next] : label,
      ...rest,
    })),
    flows: rewrite(flows),
    events: events?.map(event),
    observed: observed?.map((series) => ({ ...series, of: series.of && inName(series.of) })),
    view: view && {
      ...rewrite(view),
      ranges: mapEntries(view.ranges, (map, range) => [inFormula(map), range]),
      sliders: view.sliders?.map(inName),
    },
    pinned: pinned && rewritten(pinned, old, next, inFormula),
  };
  return { ...document, ...Object.fromEntries(Object.entries(changed).filter(([, value]) => value)) };
}

/** A scenario, or some of its keys, with a compartment, a parameter or a definition renamed. */
export async function renamed<T extends Partial<Document>>(
  document: T,
  old: string,
  next: string,
  substitute: Substitute,
): Promise<T> {
  const formulas = new Set<string>();
  rewritten(document, old, next, (text) => {
    formulas.add(text);
    return text;
  });
  const results = await substitute([...formulas], old, next);
  const table = new Map([...formulas].map((text, k) => [text, results[k]]));
  return rewritten(document, old, next, (text) => table.get(text) ?? text);
}
