// The analyses give their reasons in the words of the JSON. The page has a form instead.
import type { Info } from "../../generated/types";
import { prose } from "../../ui/prose";

/** Why an analysis gave no number. */
export function reasonOnPage({ document }: Info, reason: string | null | undefined): unknown {
  // Every analysis of infection stops at this first.
  const unmarked = reason && !document.flows?.some(({ infection, to }) => infection && to);
  return unmarked
    ? "No flow is marked as an infection. In the model’s form, tick “Infection” beside each flow that makes new cases."
    : prose(reason);
}
