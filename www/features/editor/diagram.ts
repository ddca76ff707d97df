// The compartments as boxes and the flows as arrows.
import { html, svg, type TemplateResult } from "lit";
import type { Document, Layer } from "../../generated/types";

const [WIDTH, HEIGHT, PITCH] = [54, 36, 104];
/** How far arrows to and from outside reach, and how high each step of an arc's span lifts it. */
const [REACH, LIFT] = [26, 13];

/** In the order that people pass through them, so that most arrows join neighbours. */
function ordered({ compartments, flows = [] }: Document): string[] {
  const [names, order] = [compartments.map(({ name }) => name), new Set<string>()];
  const visit = (name?: string | null) => {
    if (!name || order.has(name) || !names.includes(name)) return;
    order.add(name);
    for (const flow of flows.filter(({ from }) => from === name)) visit(flow.to);
  };
  for (const name of names) visit(name);
  return [...order];
}

export function diagram(document: Document, layers: Layer[]): TemplateResult {
  const names = ordered(document);
  const x = (index: number) => index * PITCH + PITCH / 2;
  const links = (document.flows ?? []).map((flow) => ({
    flow,
    from: names.indexOf(flow.from ?? ""),
    to: names.indexOf(flow.to ?? ""),
  }));
  const lift = (from: number, to: number) => Math.min(12 + LIFT * Math.abs(to - from), 70);
  const margin =
    Math.max(REACH, ...links.map(({ from, to }) => (from < 0 || to < 0 ? 0 : 0.78 * lift(from, to)))) + 4;
  const [top, bottom] = [margin, margin + HEIGHT];
  const arrows = links.map(({ flow, from, to }) => {
    const [edge, side] = to > from ? [top, -1] : [bottom, 1];
    let d = `M${x(from) - 12 * side} ${edge}C${x(from) - 12 * side} ${edge + side * lift(from, to)} ${x(to) + 12 * side} ${edge + side * lift(from, to)} ${x(to) + 12 * side} ${edge + 2 * side}`;
    if (to === from + 1) d = `M${x(from) + WIDTH / 2} ${top + HEIGHT / 2}H${x(to) - WIDTH / 2 - 2}`;
    if (from < 0) d = `M${x(to)} ${top - REACH}V${top - 2}`;
    if (to < 0) d = `M${x(from)} ${bottom}v${REACH}`;
    return from === to
      ? ""
      : svg`<path class="arrow ${flow.infection ? "infection" : ""}" d=${d} marker-end="url(#head)"><title>${flow.rate}</title></path>`;
  });
  const boxes = names.map((name, index) => {
    const tint = layers.find((layer) => layer.name === name)?.color ?? "var(--muted)";
    return svg`<g class="tinted" .style=${`--tint:${tint}`}><rect x=${x(index) - WIDTH / 2} y=${top} width=${WIDTH} height=${HEIGHT} rx="8"></rect>
      <text x=${x(index)} y=${top + HEIGHT / 2} dy="0.35em">${name.length > 6 ? `${name.slice(0, 5)}…` : name}</text></g>`;
  });
  const described = links
    .map(({ flow }) => `${flow.from ?? "outside"} to ${flow.to ?? "outside"}`)
    .join(", ");
  const width = names.length * PITCH;
  return html`<div class="scrolls" tabindex="0" role="group" aria-label="Diagram"><svg class="diagram" role="img" aria-label=${`Flows: ${described || "none"}`}
    viewBox="0 0 ${width} ${bottom + margin}" .style=${`max-width:${width}px;min-width:${0.5 * width}px`}>
    <marker id="head" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="5.5" markerHeight="5.5" orient="auto"><path d="M0 0l8 4-8 4z"></path></marker>
    ${arrows}${boxes}
  </svg></div>`;
}
