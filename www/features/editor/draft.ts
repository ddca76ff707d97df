// The scenario being written. It is tried after each change, and replaces the running one only if it is good.
import type { Player } from "../../element/player";
import { asFault, type Fault } from "../../engine/errors";
import type { Document } from "../../generated/types";
import { recall, remember } from "../../ui/storage";
import { formulasOf, rename } from "./names";

const TRY_AFTER_MILLISECONDS = 250;

export type Path = (string | number)[];

/** As the solver's messages write it, such as `flows[0].rate`. */
export function pathText(path: Path): string {
  return path.map((part, k) => (typeof part === "number" ? `[${part}]` : k ? `.${part}` : part)).join("");
}

export function parsePath(text: string): Path {
  return text.split(/\.|(?=\[)/).map((part) => (part.startsWith("[") ? Number(part.slice(1, -1)) : part));
}

/** JSON with short lists and objects on one line. */
export function tidyJson(value: unknown, indent = ""): string {
  const line = JSON.stringify(value, null, 1)
    .replace(/([[{])\n */g, "$1")
    .replace(/\n *([\]}])/g, "$1")
    .replace(/\n */g, " ");
  if (typeof value !== "object" || value === null || (indent && line.length < 72) || indent.length > 6)
    return line;
  const inner = `${indent}  `;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const items = entries.map(
    ([key, item]) => inner + (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + tidyJson(item, inner),
  );
  return `${Array.isArray(value) ? "[" : "{"}\n${items.join(",\n")}\n${indent}${Array.isArray(value) ? "]" : "}"}`;
}

export class Draft {
  document!: Document;
  /** The JSON tab's text, while it is being typed in. */
  text?: string;
  fault?: Fault;
  notice?: string;
  equations: string[][] = [];
  /** The running scenario that the draft was last in step with. */
  #running = "";
  #timer = 0;
  #pending = 0;

  constructor(
    private readonly player: Player,
    private readonly changed: () => void,
  ) {
    this.follow();
    const [running, document, text] = JSON.parse(recall("draft", "tab") ?? "[]");
    if (running === this.#running) this.#changed(document, text ?? undefined);
  }

  /** Takes up changes made elsewhere, such as an undo or another scenario. */
  follow(): void {
    const { info } = this.player;
    const running = JSON.stringify(info?.document);
    if (!info || this.#pending || running === this.#running) return;
    [this.#running, this.document, this.text, this.fault] = [
      running,
      JSON.parse(running),
      undefined,
      undefined,
    ];
    this.equations = info.description.equations;
  }

  get(path: Path): unknown {
    return path.reduce<unknown>(
      (parent, key) => (parent as Record<string, unknown> | undefined)?.[key],
      this.document,
    );
  }

  /** Sets a key, or with `undefined` removes it or the list's item. */
  set(path: Path, value: unknown): void {
    this.change((document) => {
      let parent = document as unknown as Record<string, unknown>;
      for (const [k, key] of path.slice(0, -1).entries()) {
        parent[key] ??= typeof path[k + 1] === "number" ? [] : {};
        parent = parent[key] as Record<string, unknown>;
      }
      const key = path.at(-1) ?? "";
      if (value !== undefined) parent[key] = value;
      else if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete parent[key];
    });
  }

  change(act: (document: Document) => void): void {
    act(this.document);
    this.#changed(this.document);
  }

  /** Renames a compartment, a parameter or a definition, and whatever refers to it. */
  async rename(old: string, next: string): Promise<void> {
    const formulas = formulasOf(this.document);
    const rewritten = await this.player.ask((engine) => engine.substitute(formulas, old, next));
    // The reader may have typed on while the worker answered.
    if (formulasOf(this.document).some((text) => !formulas.includes(text))) return this.rename(old, next);
    this.change((document) =>
      rename(document, old, next, (text) => rewritten[formulas.indexOf(text)] ?? text),
    );
  }

  /** Says why a change was not made, until the next one. */
  refuse(reason: string): void {
    this.notice = reason;
    this.changed();
  }

  type(text: string): void {
    this.#changed(this.document, text);
  }

  #changed(document: Document, text?: string): void {
    [this.document, this.text] = [document, text];
    this.notice = undefined;
    const attempt = ++this.#pending;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#try(attempt), TRY_AFTER_MILLISECONDS);
    this.changed();
  }

  async #try(attempt: number): Promise<void> {
    const json = this.text ?? JSON.stringify(this.document);
    const replace = (keepEvents: boolean) => this.player.edit({ kind: "replace", json, keepEvents });
    const equations = await this.player.ask((engine) => engine.typeset(json)).catch(() => this.equations);
    let fault: Fault | undefined;
    try {
      await replace(true).catch(async (thrown) => {
        if (!asFault(thrown).path?.startsWith("events")) throw thrown;
        await replace(false);
        this.notice =
          "The changes recorded on the chart don’t fit this model, so they were removed. Undo brings them back.";
      });
    } catch (thrown) {
      fault = asFault(thrown);
    }
    if (attempt !== this.#pending) return;
    [this.fault, this.equations, this.#pending, this.#running] = [
      fault,
      equations,
      0,
      JSON.stringify(this.player.info?.document),
    ];
    if (!fault && this.text !== undefined) this.document = JSON.parse(this.#running);
    // A good model is in the page's address; only an unfinished one needs keeping here.
    const kept = remember("draft", fault && JSON.stringify([this.#running, this.document, this.text]), "tab");
    if (fault && !kept)
      this.notice =
        "This browser’s storage is blocked or full, so an unfinished change won’t survive a reload.";
    this.changed();
  }
}
