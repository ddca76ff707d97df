import { html } from "lit";

/** The solver's messages mark names and formulas with backticks. */
export function prose(text: string | null | undefined): unknown {
  return text
    ?.split("`")
    .map((part, k) => (k % 2 ? html`<code>${part}</code>` : part.replaceAll("R0", "R₀")));
}
