// Resolution, scheme and contact solver, and what the solver reports about its work.
import { html, nothing, type TemplateResult } from "lit";
import type { Contact, ContactName, Frame, Info, Method, SchemeName } from "../../generated/types";
import { numberField, selectField } from "../../ui/fields";
import { number } from "../../ui/format";
import type { Scene } from "../scene";

const SCHEMES: [SchemeName, string][] = [
  ["auto", "Automatic, second order"],
  ["split-euler", "Split Euler"],
  ["implicit-euler", "Implicit Euler"],
  ["crank-nicolson", "Crank–Nicolson"],
];
const CONTACTS: [ContactName, string][] = [
  ["active-set", "Active set (exact)"],
  ["uzawa", "Uzawa"],
];
/** The settings of the Signorini paper. */
const PAPER = { penalty: 0.001, tolerance: 0.0001 };
/** By the number of a grid's axes, nodes along its longest; for a mesh, nodes in all. */
const RESOLUTIONS = [
  [2000, 5000, 10_000, 20_000, 50_000],
  [21, 41, 81, 201, 401, 801, 1601],
  [33, 65, 97, 129, 193, 257, 513],
  [17, 25, 33, 49, 65],
];

function resolutions({ description: { axes }, document }: Info): [number[], [string, string][]] {
  const now = axes.length ? axes.map(({ nodes }) => nodes) : [document.domain.nodes ?? []].flat();
  const longest = Math.max(...now);
  const scaled = (RESOLUTIONS[axes.length] ?? []).map((most) =>
    now.map((nodes) => Math.max(3, Math.round(((nodes - 1) * (most - 1)) / (longest - 1)) + 1)),
  );
  const all = [...scaled.filter((counts) => Math.max(...counts) !== longest), now].sort(
    (a, b) => Math.max(...a) - Math.max(...b),
  );
  return [
    now,
    all.map((counts) => [String(counts), `${counts.map((count) => number(count, 6)).join(" × ")} nodes`]),
  ];
}

export function method({ player }: Scene, info: Info, { work }: Frame): TemplateResult {
  const { time, method: settings = {} } = info.document;
  const scheme = settings.scheme ?? "auto";
  const contact: Contact = settings.contact ?? { solver: "active-set" };
  const set = (changes: Method) => player.changeDocument({ method: { ...settings, ...changes } });
  const field = (
    label: string,
    value: number | null | undefined,
    placeholder: string,
    set: (value?: number) => unknown,
  ) => numberField({ label, value, placeholder, set, refuse: (error) => player.report(error) });
  const setScheme = (scheme: SchemeName) =>
    player.changeDocument({
      method: { ...settings, scheme },
      time: { ...time, step: time.step ?? Number((time.end / 2000).toPrecision(1)) },
    });
  const setNodes = (counts: string) => player.setNodes(counts.split(",").map(Number));
  const [nodes, offered] = resolutions(info);
  const iterates = scheme === "implicit-euler" || scheme === "crank-nicolson";
  const each = (count: number) => number(count / Math.max(work.steps, 1));
  const facts: [string, string, boolean][] = [
    ["Steps", number(work.steps, 6), true],
    ["Last step", number(work.lastStep), true],
    ["Fixed-point passes a step", each(work.passes), iterates],
    ["Contact iterations a step", each(work.contactIterations), info.description.signorini],
    ["Largest overshoot of the threshold", number(work.overshoot), info.description.signorini],
  ];
  return html`
    ${nodes.length ? selectField("Resolution", String(nodes), offered, setNodes) : nothing}
    ${selectField("Scheme", scheme, SCHEMES, setScheme)}
    ${field(scheme === "auto" ? "Longest step" : "Step", time.step, "auto", (step) => player.changeDocument({ time: { ...time, step } }))}
    ${scheme === "auto" ? field("Tolerance", settings.tolerance, "0.001", (tolerance) => set({ tolerance })) : nothing}
    ${iterates ? field("Most passes", settings.iterations, "no cap", (iterations) => set({ iterations })) : nothing}
    ${info.description.signorini ? selectField("Contact", contact.solver, CONTACTS, (solver) => set({ contact: solver === "uzawa" ? { solver, ...PAPER } : null })) : nothing}
    ${
      contact.solver === "uzawa"
        ? [
            field("Penalty", contact.penalty, "1", (penalty) => set({ contact: { ...contact, penalty } })),
            field("Uzawa tolerance", contact.tolerance, "1e-6", (tolerance) =>
              set({ contact: { ...contact, tolerance } }),
            ),
          ]
        : nothing
    }
    <table>${facts.filter(([, , shown]) => shown).map(([label, value]) => html`<tr><th scope="row">${label}</th><td>${value}</td></tr>`)}</table>`;
}
