import { html } from "lit";

/** The solver's messages mark names and formulas with backticks, and count the flows from 0 where the form counts from 1. */
export function prose(text: string | null | undefined): unknown {
  return text
    ?.split("`")
    .map((part, k) =>
      k % 2
        ? html`<code>${part}</code>`
        : part.replaceAll("R0", "R₀").replace(/flows\[(\d+)\]/g, (_, index) => `flow ${Number(index) + 1}`),
    );
}
