// The model as a form.
import { html, nothing, type TemplateResult } from "lit";
import type { Scene } from "../../element/scene";
import { unused } from "../../engine/names";
import type { Compartment, Flow, Rule } from "../../generated/types";
import { checkbox } from "../../ui/fields";
import { addCompartment, addFlow, moveCompartment, removeCompartment, removeParameter } from "./changes";
import { data, domain } from "./domain";
import type { Draft, Path } from "./draft";
import { add, formula, item, menu, mistake, name, words } from "./inputs";
import { STARTERS } from "./starters";

const MOST_COMPARTMENTS = 32;
const CONDITIONS: ["signorini" | "dirichlet" | "flux", string, string][] = [
  ["signorini", "Opens at a threshold", "Threshold"],
  ["dirichlet", "Holds a fixed density", "Density"],
  ["flux", "Lets people in", "Inflow"],
];

function renameField(draft: Draft, old: string): TemplateResult {
  return name(old, (next) => {
    // A name of one's own would hide the country's `population`.
    const builtIn = next === "population" && draft.document.domain.shape === "country";
    if (next && !builtIn && unused(draft.document, [next], "") === next)
      draft.action(() => draft.rename(old, next))();
    else if (next !== old) draft.refuse(next ? `The name ${next} is taken.` : "A name can’t be empty.");
  });
}

function rule(draft: Draft, path: Path, written: Rule, what: string, sides: string[]): TemplateResult {
  const [kind, , label] = CONDITIONS.find(([key]) => key in written) ?? ["flux", "", "Inflow"];
  const on = written.on ?? "all";
  return item(draft, path, what, [
    menu(
      "Edge",
      "Edge",
      on,
      [...new Set([...sides, "all", on])].map((side) => [side, side]),
      (side) => draft.set(path, { ...written, on: side, span: undefined, profile: undefined }),
      1.2,
    ),
    menu(
      "Kind",
      "Kind",
      kind,
      CONDITIONS.map(([key, text]) => [key, text]),
      (next) =>
        draft.set(path, JSON.parse(JSON.stringify({ ...written, [kind]: undefined, [next]: written[kind] }))),
      2.6,
    ),
    formula(draft, [...path, kind], label, { grow: 1.3 }),
    formula(draft, [...path, "where"], "Only where", { placeholder: "always", grow: 1.6 }),
  ]);
}

function noise(draft: Draft, path: Path, { noise }: Compartment): unknown {
  const kinds = {
    none: undefined,
    uniform: { sigma: 0.2 },
    patchy: { modes: 8, variance: "0.02/(1 + kx^2 + ky^2)" },
  };
  const kind = !noise ? "none" : "sigma" in noise ? "uniform" : "patchy";
  return [
    menu<keyof typeof kinds>(
      "Noise",
      "Noise",
      kind,
      [
        ["none", "None"],
        ["uniform", "Uniform"],
        ["patchy", "Patchy"],
      ],
      (next) => draft.set(path, kinds[next]),
    ),
    kind === "uniform" ? formula(draft, [...path, "sigma"], "Strength") : nothing,
    kind === "patchy"
      ? [
          formula(draft, [...path, "modes"], "Modes"),
          formula(draft, [...path, "variance"], "Variance of each", { grow: 3 }),
        ]
      : nothing,
  ];
}

/** Buttons that move a compartment up and down the list. */
function mover(draft: Draft, c: number): TemplateResult {
  const { compartments } = draft.document;
  const button = (by: number, way: string, path: string) => {
    const label = `Move ${compartments[c]?.name} ${way}`;
    const move = ({ currentTarget }: Event) => {
      if (!compartments[c + by]) return;
      // The rows stay where they are and swap contents, so the focus has to follow.
      const list = (currentTarget as Element).closest("section");
      list?.querySelectorAll<HTMLElement>(`.mover .${way}`)[c + by]?.focus();
      draft.change((document) => moveCompartment(document, c, by));
    };
    return html`<button type="button" class="quiet ${way}" aria-label=${label} title=${label} aria-disabled=${!compartments[c + by]} @click=${move}>
      <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${path}></path></svg></button>`;
  };
  return html`<span class="mover">${button(-1, "up", "M6 15l6-6 6 6")}${button(1, "down", "M6 9l6 6 6-6")}</span>`;
}

function compartment(draft: Draft, written: Compartment, c: number, sides: string[]): TemplateResult {
  const at = (...keys: Path): Path => ["compartments", c, ...keys];
  const rules = written.boundary ?? [];
  const extras = [
    rules.length ? "border" : "",
    written.noise ? "noise" : "",
    written.exponent ? "porous medium" : "",
    written.relativeTo ? "relative diffusion" : "",
    written.involution ? "involution" : "",
  ].filter(Boolean);
  const more = html`<details>
    <summary>${extras.length ? `Has ${extras.join(", ")}` : "Border, noise and more"}</summary>
    <div class="cells">
      ${formula(draft, at("exponent"), "Exponent", { placeholder: "1" })}
      ${draft.document.domain.shape === "country" || written.relativeTo ? formula(draft, at("relativeTo"), "Diffuses relative to", { placeholder: "1" }) : nothing}
      ${draft.document.domain.shape === "interval" || written.involution ? formula(draft, at("involution"), "Involution", { placeholder: "0" }) : nothing}
      ${noise(draft, at("noise"), written)}
    </div>
    ${rules.map((each, r) => rule(draft, at("boundary", r), each, `border rule ${r + 1} of ${written.name}`, sides))}
    ${add("Border rule", () => draft.set(at("boundary", rules.length), { on: sides[0] ?? "all", signorini: 0.1 }))}
  </details>`;
  const fields = [
    renameField(draft, written.name),
    words(draft, at("label"), "Label", { grow: 1.8 }),
    formula(draft, at("initial"), "Density at the start", { placeholder: "0", grow: 3.4 }),
    formula(draft, at("diffusion"), "Spread", { placeholder: "0", grow: 1.3 }),
    mover(draft, c),
  ];
  return item(
    draft,
    at(),
    `compartment ${written.name}`,
    fields,
    () => draft.change((document) => removeCompartment(document, c)),
    more,
  );
}

function flow(draft: Draft, written: Flow, f: number): TemplateResult {
  const names = draft.document.compartments.map(({ name }): [string, string] => [name, name]);
  const end = (key: "from" | "to", label: string) =>
    menu(
      label,
      label,
      written[key] ?? "",
      [...names, ["", "outside"]],
      (name) => draft.set(["flows", f, key], name || undefined),
      1.3,
    );
  return item(draft, ["flows", f], `flow ${f + 1}`, [
    end("from", "From"),
    end("to", "To"),
    formula(draft, ["flows", f, "rate"], "Amount per unit time", { spoken: "Rate", grow: 4 }),
    checkbox("Infection", written.infection ?? false, (on) =>
      draft.set(["flows", f, "infection"], on || undefined),
    ),
  ]);
}

function parameter(draft: Draft, key: string): TemplateResult {
  const at = (...keys: Path): Path => ["parameters", key, ...keys];
  return item(
    draft,
    at(),
    `parameter ${key}`,
    [
      renameField(draft, key),
      words(draft, at("label"), "Label", { grow: 2.6 }),
      formula(draft, at("value"), "Value"),
      formula(draft, at("min"), "From", { spoken: "Least", placeholder: "auto" }),
      formula(draft, at("max"), "To", { spoken: "Greatest", placeholder: "auto" }),
    ],
    () => draft.change((document) => removeParameter(document, key)),
  );
}

function section(title: string, hint: string, ...content: unknown[]): TemplateResult {
  return html`<section><h2>${title} <small>${hint}</small></h2>${content}</section>`;
}

export function form(scene: Scene, draft: Draft): TemplateResult {
  const { document } = draft;
  const { compartments, flows = [], parameters = {}, definitions = {} } = document;
  // The form edits a parameter's long form.
  for (const [key, given] of Object.entries(parameters)) {
    if (given !== undefined && typeof given !== "object") parameters[key] = { value: given };
  }
  const sides = (scene.player.info?.curves.map(({ name }) => name) ?? []).concat(
    document.domain.shape === "box" ? ["left", "right", "bottom", "top", "front", "back"] : [],
  );
  const bounds = scene.player.info?.bounds ?? [[0, 1]];
  const unmarked = flows.length > 0 && !flows.some(({ infection, to }) => infection && to);
  return html`
    <div class="actions starters" role="group" aria-label="Start from"><span>Start from</span>
      ${Object.entries(STARTERS).map(([name, model]) => html`<button type="button" title=${model.description ?? nothing} @click=${draft.action(() => draft.startFrom(model))}>${name}</button>`)}
    </div>
    ${section(
      "Compartments",
      "the groups that people are in",
      compartments.map((each, c) => compartment(draft, each, c, sides)),
      add(
        "Compartment",
        () => draft.change((document) => addCompartment(document, bounds)),
        compartments.length >= MOST_COMPARTMENTS,
      ),
    )}
    ${section(
      "Flows",
      "how people move between them",
      flows.map((each, f) => flow(draft, each, f)),
      unmarked
        ? html`<p class="note">Tick “Infection” on each flow that makes new cases, to count them and to get R₀.</p>`
        : nothing,
      add("Flow", () => draft.change(addFlow), compartments.length === 0),
    )}
    ${section(
      "Parameters",
      "each gets a slider",
      Object.keys(parameters).map((key) => parameter(draft, key)),
      add(
        "Parameter",
        draft.action(() => draft.addParameter(unused(document, [], "k"))),
      ),
    )}
    ${section(
      "Definitions",
      "names for formulas",
      Object.keys(definitions).map((key) =>
        item(draft, ["definitions", key], `definition ${key}`, [
          renameField(draft, key),
          formula(draft, ["definitions", key], "Formula", { grow: 6 }),
        ]),
      ),
      add("Definition", () =>
        draft.set(
          ["definitions", unused(document, ["N"], "f")],
          compartments.map(({ name }) => name).join(" + "),
        ),
      ),
    )}
    ${section("Place", "", domain(scene, draft), mistake(draft, ["domain"]))}
    ${scene.places || document.data || document.observed ? section("Data", "to use in formulas, or to draw on the chart", data(scene, draft)) : nothing}
    ${section(
      "About",
      "",
      html`<div class="cells">${words(draft, ["title"], "Title", { grow: 4 })}${formula(draft, ["time", "end"], "Run until")}${words(draft, ["units", "time"], "Unit of time")}</div>
        <div class="cells">${words(draft, ["description"], "Description")}</div>`,
      mistake(draft, ["time"]),
    )}
    <p class="note">Formulas use + − * / ^, comparisons, if(test, a, b), total(I), exp, sqrt, min, max, sin and the like; x, y and t; and your own names. Spread can differ by axis: 1; 0.1.</p>`;
}
