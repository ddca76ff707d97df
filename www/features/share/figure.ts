// What an author chooses to show in an embedded figure.
import { html, nothing, type TemplateResult } from "lit";
import { mapTitle } from "../../element/parts/titles";
import type { Info } from "../../generated/types";
import { checkbox, selectField } from "../../ui/fields";
import type { Options } from "./snippets";

type Items = [key: string, label: string][];

export class Figure {
  readonly #items: Record<"show" | "controls" | "views", Items>;
  readonly #ticked: Record<"show" | "controls" | "views", Set<string>>;
  #autoplay = true;
  #loop: boolean;
  #theme = "";

  constructor(private readonly info: Info) {
    const { compartments, sliders, noisy, signorini } = info.description;
    const own = info.document.view?.maps ?? [];
    const maps = own.length ? own : compartments.map(({ name }) => name);
    const only = (wanted: boolean, ...items: Items) => (wanted ? items : []);
    this.#items = {
      show: maps.map((key) => [key, mapTitle(info, key)]),
      controls: [
        ...sliders.map(({ name, label }): Items[0] => [name, label ? `${label} (${name})` : name]),
        ...only(noisy, ["@seed", "New seed"]),
      ],
      views: [
        ["transport", "Play and time"],
        ["chart", "Chart of totals"],
        ...only(signorini && info.bounds.length > 1, ["border", "Border profile"]),
        ["tools", "Drawing tools"],
        ["settings", "Settings and data"],
      ],
    };
    this.#ticked = {
      show: new Set(maps),
      controls: new Set(sliders.slice(0, 2).map(({ name }) => name)),
      views: new Set(["transport", "chart"]),
    };
    this.#loop = info.document.view?.loop ?? false;
  }

  get options(): Options {
    const [show = [], controls = [], views = []] = (["show", "controls", "views"] as const).map((group) =>
      this.#items[group].map(([key]) => key).filter((key) => this.#ticked[group].has(key)),
    );
    const { title, description, view } = this.info.document;
    const alt = title || description;
    return {
      ...(show.length > 0 && { show: show.join(",") }),
      controls: controls.join(",") || "none",
      views: [...(show.length ? ["maps"] : []), ...views].join(",") || "none",
      ...(this.#autoplay && { autoplay: "" }),
      ...(this.#loop !== (view?.loop ?? false) && { loop: this.#loop ? "" : "false" }),
      ...(this.#theme && { theme: this.#theme }),
      ...(alt && { alt }),
    };
  }

  /** The tick-boxes. */
  draw(changed: () => void): TemplateResult {
    const group = (legend: string, name: "show" | "controls" | "views") => {
      const ticked = this.#ticked[name];
      const box = ([key, label]: Items[0]) =>
        checkbox(label, ticked.has(key), (on) => [ticked[on ? "add" : "delete"](key), changed()]);
      return this.#items[name].length
        ? html`<fieldset><legend>${legend}</legend><div class="checks">${this.#items[name].map(box)}</div></fieldset>`
        : nothing;
    };
    const then =
      <T>(set: (value: T) => unknown) =>
      (value: T) => [set(value), changed()];
    const themes: Items = [
      ["", "Default"],
      ["light", "Light"],
      ["dark", "Dark"],
      ["auto", "As the reader’s system"],
    ];
    return html`${group("Maps", "show")} ${group("Sliders", "controls")} ${group("Also show", "views")}
      <fieldset><legend>Behaviour</legend>
        <div class="checks">
          ${checkbox(
            "Autoplay",
            this.#autoplay,
            then((on) => (this.#autoplay = on)),
          )}
          ${checkbox(
            "Loop",
            this.#loop,
            then((on) => (this.#loop = on)),
          )}
        </div>
        ${selectField(
          "Theme",
          this.#theme,
          themes,
          then((theme) => (this.#theme = theme)),
        )}
      </fieldset>`;
  }
}
