// The model as JSON, with a mistake underlined where it is.
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Fault } from "../../engine/errors";
import { inputValue } from "../../ui/fields";
import { type Draft, parsePath, tidyJson } from "./draft";
import { underlined } from "./inputs";

/** The offset of the mistake in `text`, and its length if that is known. */
function locate(text: string, { path: at = "", column }: Fault): [number, number?] | undefined {
  const [, line, across] = at.match(/^line (\d+), column (\d+)/)?.map(Number) ?? [];
  if (line)
    return [
      text
        .split("\n")
        .slice(0, line - 1)
        .reduce((offset, row) => offset + row.length + 1, Math.max((across ?? 1) - 1, 0)),
    ];
  const tree = parseTree(text);
  for (let path = parsePath(at); tree && path.length; path = path.slice(0, -1)) {
    const node = findNodeAtLocation(tree, path);
    if (node)
      return column && node.type === "string"
        ? [node.offset + column]
        : [node.offset, Math.min(node.length, text.slice(node.offset).search(/\n|$/))];
  }
  return undefined;
}

export function json(draft: Draft): TemplateResult {
  const text = draft.text ?? tidyJson(draft.document);
  const found = draft.fault && locate(text, draft.fault);
  return html`<div class="typed json">
    <div class="behind" aria-hidden="true">${found ? underlined(text, ...found) : text}${"\n"}</div>
    <textarea aria-label="Scenario as JSON" aria-invalid=${found ? true : nothing} spellcheck="false" autocapitalize="off" .value=${live(text)} @input=${(event: Event) => draft.type(inputValue(event))}></textarea>
  </div>`;
}
