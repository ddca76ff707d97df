// The form's fields for the domain, and for the data that lies on it.
import { html, nothing } from "lit";
import type { Scene } from "../../element/scene";
import { unused } from "../../engine/names";
import type { AxisName, Data, Domain, Shape } from "../../generated/types";
import { checkbox } from "../../ui/fields";
import type { Draft } from "./draft";
import { add, formula, item, menu, mistake, words } from "./inputs";

const FRESH: Partial<Record<Shape, [string, Domain]>> = {
  interval: ["Line", { shape: "interval", x: [0, 1], nodes: [201] }],
  rectangle: ["Rectangle", { shape: "rectangle", x: [0, 1], y: [0, 1], nodes: [65, 65] }],
  box: ["Box", { shape: "box", x: [0, 1], y: [0, 1], z: [0, 1], nodes: [25, 25, 25] }],
  disc: ["Disc", { shape: "disc", centre: [0.5, 0.5], radius: 0.5, nodes: 5000 }],
  annulus: ["Ring", { shape: "annulus", centre: [0.5, 0.5], radius: 0.5, inner: 0.2, nodes: 5000 }],
};
const AXES: AxisName[] = ["x", "y", "z"];

/** The domain in another shape, keeping as much of its extent as that shape allows. */
function reshape(draft: Draft, shape: Shape): void {
  const [old, fresh] = [draft.document.domain, structuredClone(FRESH[shape]?.[1] ?? draft.document.domain)];
  const [x, y = x] = [old.x, old.y ?? undefined];
  for (const axis of AXES.filter((axis) => fresh[axis])) fresh[axis] = old[axis] ?? x ?? fresh[axis];
  if (fresh.radius && x && y) {
    const radius = Math.min(x[1] - x[0], y[1] - y[0]) / 2;
    Object.assign(fresh, {
      centre: [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2],
      radius,
      inner: fresh.inner ? 0.4 * radius : undefined,
    });
  }
  draft.change((document) => {
    document.domain = fresh;
    document.view = { ...document.view, probes: [], section: null, window: null, slice: null };
    // A rounded domain has no left or top.
    const rules = document.compartments.flatMap(({ boundary }) => boundary ?? []);
    for (const rule of Boolean(old.x) === Boolean(fresh.x) ? [] : rules)
      Object.assign(rule, { on: "all", span: undefined, profile: undefined });
  });
}

function axis(draft: Draft, name: AxisName, index: number): unknown {
  const { periodic = [], nodes } = draft.document.domain;
  const wrap = (on: boolean) =>
    draft.set(
      ["domain", "periodic"],
      AXES.filter((axis) => (axis === name ? on : periodic.includes(axis))),
    );
  return html`<div class="cells">
    ${formula(draft, ["domain", name, 0], `${name} from`)} ${formula(draft, ["domain", name, 1], `${name} to`)}
    ${formula(draft, Array.isArray(nodes) ? ["domain", "nodes", index] : ["domain", "nodes"], `Nodes along ${name}`)}
    ${checkbox(`${name} wraps round`, periodic.includes(name), wrap)}
  </div>`;
}

export function domain(scene: Scene, draft: Draft): unknown {
  const written = draft.document.domain;
  const shapes = Object.entries(FRESH).map(([shape, [label]]) => [shape, label] as [Shape, string]);
  const isMap = !(written.shape in FRESH);
  const at = (key: string, label: string) =>
    key in written ? formula(draft, ["domain", key], label) : nothing;
  return html`
    <div class="cells">
      ${menu<Shape>("Shape", "Shape", written.shape, isMap ? [...shapes, [written.shape, written.shape === "country" ? "A country" : "A map"]] : shapes, (shape) => reshape(draft, shape))}
      ${at("radius", "Radius")} ${at("inner", "Inner radius")} ${written.x || written.shape === "mesh" ? nothing : formula(draft, ["domain", "nodes"], "Nodes", { placeholder: "auto" })}
      ${scene.places ? html`<button type="button" @click=${() => scene.places?.choose()}>Use a country, a map file or a drawing…</button>` : nothing}
    </div>
    ${AXES.map((name, index) => (written[name] ? axis(draft, name, index) : nothing))}`;
}

function origin({ places, table, property, raster, image }: Data): string {
  if (Array.isArray(places)) return `people per unit area, from ${places.length} places`;
  if (Array.isArray(table)) return `from a table of ${table.length} districts`;
  if (raster) return "from a raster";
  return image ? "the brightness of an image" : `the map’s property “${property}”`;
}

/** The properties that are numbers in a region's first feature. */
function properties({ geojson }: Domain): string[] {
  const collection = geojson as { features?: { properties?: object }[]; properties?: object } | undefined;
  const entries = Object.entries((collection?.features?.[0] ?? collection)?.properties ?? {});
  return entries.filter(([, value]) => typeof value === "number").map(([key]) => key);
}

export function data(scene: Scene, draft: Draft): unknown {
  const { data: fields = {}, observed = [], compartments } = draft.document;
  const offered = properties(draft.document.domain);
  const useProperty = (property: string) =>
    draft.set(["data", unused(draft.document, /^[a-z]\w+$/i.test(property) ? [property] : [], "field")], {
      property,
    });
  const field = ([name, given = {}]: [string, Data | undefined]) =>
    item(draft, ["data", name], `data ${name}`, [
      html`<span class="cell described"><code>${name}</code> is ${origin(given)}</span>`,
      given.property || given.table
        ? checkbox("A total for each district", given.total ?? false, (total) =>
            draft.set(["data", name, "total"], total),
          )
        : nothing,
    ]);
  const compared = [
    ...compartments.map(({ name }): [string, string] => [name, name]),
    ["exited", "those who left"],
    ["infections", "infections"],
    ["", "nothing"],
  ] as [string, string][];
  return html`
    ${Object.entries(fields).map(field)}
    ${observed.map((series, k) =>
      item(draft, ["observed", k], `observed counts ${k + 1}`, [
        words(draft, ["observed", k, "label"], "Observed counts", { grow: 3 }),
        menu("Compare with", "Compare with", series.of ?? "", compared, (of) =>
          draft.set(["observed", k, "of"], of || undefined),
        ),
      ]),
    )}
    <div class="cells">
      ${scene.places ? add("Table, raster or image", () => scene.places?.addFile()) : nothing}
      ${offered.length ? menu("A property of the map", "Add a property of the map", "", [["", "Add…"], ...offered.map((key): [string, string] => [key, key])], useProperty) : nothing}
    </div>
    ${Object.keys(fields).length ? nothing : mistake(draft, ["data"])}`;
}
