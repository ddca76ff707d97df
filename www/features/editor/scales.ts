// Sizes at which an epidemic crosses the domain within the run, with R0 near 3.
import type { Document } from "../../generated/types";

export type Bounds = [low: number, high: number][];

/** Rates a person, times the length of the run. */
const RATES = { infection: 36, recovery: 12, turnover: 1.2 };
/** A diffusion, times the length of the run, over the square of the domain's width. */
const SPREAD = 0.03;

export type RateKind = keyof typeof RATES;

export function rounded(value: number, digits = 2): number {
  return Number(value.toPrecision(digits));
}

/** The form may hold an unfinished end. */
function duration({ time }: Document): number {
  return time.end > 0 ? time.end : 1;
}

export function usualRate(document: Document, kind: RateKind): number {
  return RATES[kind] / duration(document);
}

export function usualSpread(document: Document, bounds: Bounds): number {
  const width = Math.max(...bounds.map(([low, high]) => high - low));
  return rounded((SPREAD * width * width) / duration(document), 1);
}
