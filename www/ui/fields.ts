// Labelled form controls.
import { html, nothing, type TemplateResult } from "lit";
import { Directive, directive, type ElementPart } from "lit/directive.js";
import { unsafeHTML } from "lit/directives/unsafe-html.js";
import { notANumber, parse, typed } from "./numerals";

/** Sets an input's text, unless it is being typed in. */
export const unlessTyping = directive(
  class extends Directive {
    #listening = false;
    #typing = false;

    render(_text: string): typeof nothing {
      return nothing;
    }

    override update(part: ElementPart, [text]: [string]): typeof nothing {
      const input = part.element as HTMLInputElement;
      if (!this.#listening) {
        for (const type of ["input", "change", "blur"]) {
          input.addEventListener(type, () => {
            this.#typing = type === "input";
          });
        }
        this.#listening = true;
      }
      if (!this.#typing && input.value !== text) input.value = text;
      return nothing;
    }
  },
);

export function inputValue(event: Event): string {
  return (event.target as HTMLInputElement).value;
}

/** MathML from the solver, whose names hold only letters and digits. */
export function math(markup: string): TemplateResult {
  return html`${unsafeHTML(`<math>${markup}</math>`)}`;
}

interface NumberField {
  label: string;
  value: number | null | undefined;
  /** With a placeholder, the field may be left empty. */
  placeholder?: string;
  set(value: number | undefined): unknown;
  refuse(error: Error): unknown;
}

export function numberInput({ label, value, placeholder, set, refuse }: NumberField): TemplateResult {
  const commit = (event: Event) => {
    const text = inputValue(event).trim();
    if (text === "" && placeholder !== undefined) set(undefined);
    else if (Number.isFinite(parse(text))) set(parse(text));
    else refuse(notANumber(label, text));
  };
  return html`<input class="number" inputmode="decimal" autocomplete="off" aria-label=${label} placeholder=${placeholder ?? nothing} ${unlessTyping(typed(value ?? Number.NaN))} @change=${commit}>`;
}

export function numberField(field: NumberField): TemplateResult {
  return html`<label class="field"><span>${field.label}</span>${numberInput(field)}</label>`;
}

export function select<T extends string>(
  label: string,
  value: T,
  options: [T, string][],
  set: (value: T) => unknown,
): TemplateResult {
  return html`<select aria-label=${label} @change=${(event: Event) => set(inputValue(event) as T)}>
    ${options.map(([key, text]) => html`<option value=${key} .selected=${key === value}>${text}</option>`)}
  </select>`;
}

export function selectField<T extends string>(
  label: string,
  value: T,
  options: [T, string][],
  set: (value: T) => unknown,
): TemplateResult {
  return html`<label class="field"><span>${label}</span>${select(label, value, options, set)}</label>`;
}

export function checkbox(
  label: string,
  checked: boolean,
  set: (checked: boolean) => unknown,
): TemplateResult {
  return html`<label class="check"><input type="checkbox" .checked=${checked} @change=${(event: Event) => set((event.target as HTMLInputElement).checked)}>${label}</label>`;
}

/** A row of buttons, of which one is pressed. */
export function choice<T>(
  label: string,
  value: T,
  options: [T, string][],
  set: (value: T) => unknown,
): TemplateResult {
  return html`<div class="choice" role="group" aria-label=${label}>
    ${options.map(([key, text]) => html`<button type="button" aria-pressed=${key === value} @click=${() => set(key)}>${text}</button>`)}
  </div>`;
}
