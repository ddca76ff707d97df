// What the dialogs for maps and for data share: a file that is read again at each change, and its filter.
import { html, nothing, type TemplateResult } from "lit";
import { inline } from "../../element/inline";
import { asFault, type Fault, findSaid, type Said } from "../../engine/errors";
import type { Document } from "../../generated/types";
import { inputValue, select, selectField, unlessTyping } from "../../ui/fields";

/** The name under which the importer is given the file. */
export const PATH = "file";

/** The outcome of the latest reading of a file. */
export class Reading {
  document: Document | undefined;
  notes: Said[] = [];
  fault: Fault | undefined;
  busy = false;
  changed: () => unknown = () => {};
  #latest: Promise<void> = Promise.resolve();
  readonly #file: File;
  readonly #companions: File[];

  constructor(file: File, companions: File[]) {
    this.#file = file;
    this.#companions = companions;
  }

  /** Reads the file into the first of `documents`, or into the next while `isOtherKind` says so of the fault. */
  read(documents: Document[], isOtherKind: (fault: Fault) => boolean = () => false): Promise<void> {
    const attempt = async () => {
      for (const document of documents) {
        if (this.#latest !== own) return;
        try {
          const need = {
            path: PATH,
            image: Object.values(document.data ?? {}).some((field) => field?.image),
          };
          const { json, notes } = await inline(JSON.stringify(document), need, this.#file, this.#companions);
          [this.document, this.notes, this.fault, this.asked] = [
            JSON.parse(json),
            notes,
            undefined,
            document,
          ];
          break;
        } catch (thrown) {
          [this.document, this.notes, this.fault, this.asked] = [undefined, [], asFault(thrown), document];
          if (!isOtherKind(asFault(thrown))) break;
        }
      }
      this.busy = this.#latest !== own;
      this.changed();
    };
    const own: Promise<void> = this.#latest.then(attempt);
    [this.#latest, this.busy] = [own, true];
    this.changed();
    return own;
  }

  /** The scenario that was last read into. */
  asked: Document | undefined;

  /** The scenario with the file in it, once it is read, unless the file was refused. */
  async outcome(): Promise<Document | undefined> {
    while (this.busy) await this.#latest;
    return this.document;
  }

  /** The arguments of a note, or of a part of the fault. */
  said(code: string): Said["args"] | undefined {
    return findSaid([this.fault, this.notes], code)?.args;
  }

  /** What was read, or why nothing was. */
  summary(): TemplateResult {
    const reason = (this.fault?.reason ?? this.fault?.message)?.replace(`${PATH}: `, "");
    return html`<div class="summary" role="status" aria-busy=${this.busy}>
      ${this.busy && !this.asked ? html`<p>Reading…</p>` : this.notes.map(({ text }) => html`<p>${marked(text)}</p>`)}
    </div>
    ${reason ? html`<p class="alert" role="alert"><span>${this.#file.name}: ${marked(reason)}</span></p>` : nothing}`;
  }
}

/** Text with its names in backticks set as code. */
function marked(text: string): unknown[] {
  return text.split("`").map((part, k) => (k % 2 ? html`<code>${part}</code>` : part));
}

/** A menu of names from a file. `others` come first, and have words of their own. */
export function nameField(
  label: string,
  value: string | null | undefined,
  names: string[],
  set: (name: string | undefined) => unknown,
  others: [string, string][] = value ? [] : [["", "Choose…"]],
): TemplateResult {
  const options = [...others, ...names.filter(Boolean).map((name): [string, string] => [name, name])];
  return selectField(label, value ?? "", options, (name) => set(name || undefined));
}

/** Conditions on columns or properties, as a reader types them. */
export class Filter {
  #conditions: { name: string; values: string }[] = [];

  /** As the key `where` has it. */
  get where(): Record<string, string[]> {
    const complete = this.#conditions.filter(({ values }) => values.trim());
    return Object.fromEntries(
      complete.map(({ name, values }) => [name, values.split(";").filter((value) => value.trim())]),
    );
  }

  /** A line for each condition, and one to start another. */
  fields(label: string, names: string[], changed: () => unknown): TemplateResult[] {
    const options = names.filter(Boolean).map((name): [string, string] => [name, name]);
    return [...this.#conditions, { name: "", values: "" }].map((condition, k) => {
      const set = (change: object) => {
        this.#conditions[k] = { ...condition, ...change };
        this.#conditions = this.#conditions.filter(({ name }) => name);
        changed();
      };
      const text = k ? "and where" : label;
      const values = html`is <input type="text" aria-label="Values of ${condition.name}" placeholder="one; or another; or Nor*"
        ${unlessTyping(condition.values)} @change=${(event: Event) => set({ values: inputValue(event) })}>`;
      return html`<div class="field condition"><span>${text}</span>
        ${select(text, condition.name, [["", k ? "No other condition" : "No condition"], ...options], (name) => set({ name }))}
        ${condition.name ? values : nothing}
      </div>`;
    });
  }
}

/** The names of the properties in a region's first feature. */
export function propertiesOf({ domain }: Document): string[] {
  type Feature = { id?: unknown; properties?: object };
  const geojson = domain.geojson as (Feature & { features?: Feature[] }) | undefined;
  const first = geojson?.features?.[0] ?? geojson;
  return [...new Set([...Object.keys(first?.properties ?? {}), ...(first?.id === undefined ? [] : ["id"])])];
}
