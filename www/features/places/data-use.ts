// What a new field of data is used for.
import { unused } from "../../engine/names";
import { borrow } from "../../engine/pool";
import type { Data, Description, Document, Flow } from "../../generated/types";

/** The choices, each with its words. */
export function usesOf({ compartments, sliders }: Description): [string, string][] {
  return [
    ...compartments.map(({ name, label }): [string, string] => [`start:${name}`, `${label} at the start`]),
    ...sliders
      .filter(({ group, symbol }) => group === "Rates" && symbol)
      .map(({ name, label }): [string, string] => [`scale:${name}`, `A factor on ${label || name}`]),
    ["", "Only a name to use in formulas"],
  ];
}

/** `document` with a field of data, used as `use` says: as a start, as a factor on a parameter, or not yet. */
export async function withField(
  document: Document,
  wish: string,
  field: Data,
  use: string,
): Promise<Document> {
  const name = unused(document, [wish], wish);
  const [kind, target = ""] = use.split(":");
  const compartments = document.compartments.map((each) =>
    kind === "start" && each.name === target ? { ...each, initial: name } : each,
  );
  const scale = (flows: Flow[]) =>
    borrow("simulator", "background", async (engine) => {
      const rates = await engine.substitute(
        flows.map(({ rate }) => String(rate)),
        target,
        `(${target}*${name})`,
      );
      return flows.map((flow, k) => ({ ...flow, rate: rates[k] ?? flow.rate }));
    });
  const flows = kind === "scale" ? await scale(document.flows ?? []) : document.flows;
  const view = kind === "start" ? { ...document.view, ranges: {} } : document.view;
  return { ...document, data: { ...document.data, [name]: field }, compartments, flows, view };
}
