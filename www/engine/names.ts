// A scenario's names, for the editor and for the data that is added to a map.
import type { Document } from "../generated/types";

export function unused(document: Document, wishes: string[], stem: string): string {
  const taken = [
    ...document.compartments.map(({ name }) => name),
    ...Object.keys({ ...document.parameters, ...document.definitions, ...document.data }),
  ];
  const numbered = Array.from({ length: taken.length + 1 }, (_, k) => `${stem}${k + 1}`);
  return [...wishes, ...numbered].find((name) => !taken.includes(name)) ?? stem;
}
