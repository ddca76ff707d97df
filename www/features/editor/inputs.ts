// The form's fields. Each is bound to a path in the draft, and shows a mistake there.
import { html, nothing, type TemplateResult } from "lit";
import { inputValue, select, unlessTyping } from "../../ui/fields";
import { iconButton } from "../../ui/icons";
import { isAmbiguous, notANumber, parse, typed } from "../../ui/numerals";
import { prose } from "../../ui/prose";
import { type Draft, type Path, pathText } from "./draft";
import { reasonInForm } from "./wording";

/** `text` with a line under the word at `start`, to lie behind a field that holds the same text. */
export function underlined(text: string, start: number, length?: number): TemplateResult {
  const end = start + (length ?? text.slice(start).match(/^[\p{L}\p{N}_.]+|^./u)?.[0].length ?? 0);
  return html`${text.slice(0, start)}<mark>${text.slice(start, end) || " "}</mark>${text.slice(end)}`;
}

/** The draft's mistake, if it is at or inside `path`, with an offer to mend it where there is one. */
export function mistake(draft: Draft, path: Path): TemplateResult | typeof nothing {
  const { fault } = draft;
  const at = pathText(path);
  if (!fault?.path?.startsWith(at) || /^[^.[]/.test(fault.path.slice(at.length))) return nothing;
  const name = fault.reason?.match(/^unknown name `(.+?)`/)?.[1];
  return html`<p class="mistake" role="alert"><span>${prose(reasonInForm(fault))}</span>
    ${name ? html`<button type="button" @click=${draft.action(() => draft.addParameter(name))}>Make ${name} a slider</button>` : nothing}</p>`;
}

interface Options {
  /** For a screen reader, where the label alone would be ambiguous. */
  spoken?: string;
  placeholder?: string;
  /** Its share of the row's width. */
  grow?: number;
}

function labelled(label: string, control: unknown, grow = 1): TemplateResult {
  return html`<label class="cell" .style=${`flex:${grow} 1 ${grow * 3.6}em`}><span>${label}</span>${control}</label>`;
}

/** A number or a formula. Left empty, its key is removed. */
export function formula(
  draft: Draft,
  path: Path,
  label: string,
  { spoken, placeholder, grow }: Options = {},
): TemplateResult {
  const value = draft.get(path);
  const show = (part: unknown) =>
    typeof part === "number" ? typed(part, undefined, 17) : String(part ?? "");
  const text = [value].flat().map(show).join("; ");
  const read = (text: string) => (Number.isFinite(parse(text)) ? parse(text) : text);
  const write = (event: Event) => {
    const written = inputValue(event);
    const isItem = typeof path.at(-1) === "number";
    const unclear = written.split(";").find((part) => isAmbiguous(part));
    if (unclear) draft.refuse(notANumber(spoken ?? label, unclear.trim()).message);
    else if (written.includes(";"))
      draft.set(
        path,
        written.split(";").map((part) => read(part.trim())),
      );
    else
      draft.set(
        path,
        written.trim() === "" && placeholder !== undefined && !isItem ? undefined : read(written),
      );
  };
  const [at, column] = [draft.fault?.path, draft.fault?.column];
  const wrong = at === pathText(path) || at?.startsWith(`${pathText(path)}[`) === true;
  const exact = column && at === pathText(path);
  const follow = (event: Event) =>
    (event.target as Element).previousElementSibling?.scrollTo((event.target as Element).scrollLeft, 0);
  const control = html`<span class="typed">
    <span class="behind" aria-hidden="true">${wrong ? (exact ? underlined(text, [...text].slice(0, column - 1).join("").length) : underlined(text, 0, text.length)) : nothing}</span>
    <input aria-label=${spoken ?? label} aria-invalid=${wrong} placeholder=${placeholder ?? nothing} spellcheck="false" autocapitalize="off" autocomplete="off" ${unlessTyping(text)} @input=${write} @change=${draft.action(() => draft.placeParameters())} @scroll=${follow}>
  </span>`;
  return labelled(label, control, grow);
}

export function words(
  draft: Draft,
  path: Path,
  label: string,
  { spoken, placeholder, grow }: Options = {},
): TemplateResult {
  const write = (event: Event) => draft.set(path, inputValue(event) || undefined);
  return labelled(
    label,
    html`<input aria-label=${spoken ?? label} placeholder=${placeholder ?? nothing} ${unlessTyping(String(draft.get(path) ?? ""))} @input=${write}>`,
    grow,
  );
}

/** A name, which takes effect when it is finished, since formulas are rewritten to follow it. */
export function name(value: string, rename: (name: string) => void): TemplateResult {
  const control = html`<input class="name" aria-label="Name" spellcheck="false" autocapitalize="off" ${unlessTyping(value)} @change=${(event: Event) => rename(inputValue(event).trim())}>`;
  return labelled("Name", control);
}

export function menu<T extends string>(
  label: string,
  spoken: string,
  value: T,
  options: [T, string][],
  set: (value: T) => void,
  grow = 1.5,
): TemplateResult {
  return labelled(label, select(spoken, value, options, set), grow);
}

/** One item of a list: its fields, a button that removes it, and any mistake in it. */
export function item(
  draft: Draft,
  path: Path,
  what: string,
  fields: unknown,
  remove = () => draft.set(path, undefined),
  more: unknown = nothing,
): TemplateResult {
  return html`<div class="item" role="group" aria-label=${what}>
    <div class="cells">${fields}${iconButton("close", `Remove ${what}`, remove)}</div>
    ${more} ${more === nothing || !draft.fault?.path?.includes(".boundary[") ? mistake(draft, path) : nothing}
  </div>`;
}

export function add(label: string, act: () => void, disabled = false): TemplateResult {
  return html`<button type="button" class="add" ?disabled=${disabled} @click=${act}>+ ${label}</button>`;
}
