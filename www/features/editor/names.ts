// Adding, renaming and removing a scenario's names, along with everything that refers to them.
import { unused } from "../../engine/names";
import type { Document } from "../../generated/types";

/** The keys whose text is a formula, or a name. */
const FORMULA_KEYS = new Set(
  "initial diffusion exponent involution exact sigma variance where signorini dirichlet flux rate value from to maps definitions".split(
    " ",
  ),
);
const USUAL: Record<string, string> = {
  S: "Susceptible",
  E: "Exposed",
  I: "Infected",
  R: "Recovered",
  V: "Vaccinated",
  D: "Dead",
};

export function addCompartment(document: Document): void {
  const name = unused(document, ["S", "I", "R", "E", "V", "D"], "C");
  document.compartments.push({ name, label: USUAL[name] });
}

export function addParameter(document: Document, name: string): void {
  document.parameters = { ...document.parameters, [name]: { value: 0.5, min: 0, max: 2 } };
}

export function removeCompartment(document: Document, index: number): void {
  const [removed] = document.compartments.splice(index, 1);
  document.flows = document.flows?.filter(({ from, to }) => from !== removed?.name && to !== removed?.name);
  for (const series of document.observed ?? []) if (series.of === removed?.name) series.of = undefined;
  document.view = {
    ...document.view,
    maps: undefined,
    ranges: Object.fromEntries(
      Object.entries(document.view?.ranges ?? {}).filter(([key]) =>
        document.compartments.some(({ name }) => name === key),
      ),
    ),
  };
}

function renamedKeys<T>(
  object: Record<string, T> | undefined,
  rename: (key: string) => string,
): Record<string, T> | undefined {
  return object && Object.fromEntries(Object.entries(object).map(([key, value]) => [rename(key), value]));
}

/** Every formula and name in `document` that a renaming may change. */
export function formulasOf(document: Document): string[] {
  const found = new Set<string>();
  rename({ ...document }, "", "", (text) => {
    found.add(text);
    return text;
  });
  return [...found];
}

/** `inFormula` puts `next` for `old` in one of `formulasOf(document)`. */
export function rename(
  document: Document,
  old: string,
  next: string,
  inFormula: (text: string) => string,
): void {
  const rewrite = <T>(value: T, isFormula: boolean): T => {
    if (typeof value === "string") return (isFormula ? inFormula(value) : value) as T;
    if (Array.isArray(value)) return value.map((item) => rewrite(item, isFormula)) as T;
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, rewrite(item, isFormula || FORMULA_KEYS.has(key))]),
    ) as T;
  };
  const parameters = Object.entries(document.parameters ?? {}).map(([key, given]) => [
    inFormula(key),
    rewrite(given, typeof given === "string"),
  ]);
  document.parameters = Object.fromEntries(parameters);
  document.definitions = renamedKeys(rewrite(document.definitions, true), inFormula);
  document.flows = rewrite(document.flows, false);
  document.observed = document.observed?.map((series) => ({ ...series, of: rewrite(series.of, true) }));
  document.view = { ...rewrite(document.view, false), ranges: renamedKeys(document.view?.ranges, inFormula) };
  document.compartments = rewrite(document.compartments, false).map((compartment) =>
    compartment.name === old
      ? {
          ...compartment,
          name: next,
          label: !compartment.label || compartment.label === USUAL[old] ? USUAL[next] : compartment.label,
        }
      : compartment,
  );
}
