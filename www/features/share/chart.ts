// The chart as an SVG file. It has attributes in place of styles, which drawing programs read best.
import { html, nothing, render, svg } from "lit";
import { type MeasureMark, measureColor, spansOf } from "../../element/parts/bands";
import { showsNewCases } from "../../element/parts/totals";
import { perTime, timeWord } from "../../element/time";
import type { Info } from "../../generated/types";
import { tick } from "../../ui/format";
import { axes, path, roundRange } from "../../ui/plot";
import type { Totals } from "./comparison";
import { EDGE, EXIT, FONT, INK, MUTED, PAPER, RULE } from "./print";

const [WIDTH, PLOT_HEIGHT, EM] = [720, 330, 16];
/** About the width of a letter of the legend. */
const LETTER = 7.4;

/** The infections a unit of time, between the samples on either side of each. */
function newCases({ times, infections }: Totals): number[] {
  return times.map((_, k) => {
    const across = (values: number[]) =>
      (values[k + 1] ?? values[k] ?? 0) - (values[Math.max(k - 1, 0)] ?? 0);
    return across(infections) / (across(times) || 1);
  });
}

/** Draws `series` over its measures, and a `pinned` run behind it. */
export function chartFile(info: Info, measures: MeasureMark[], series: Totals, pinned?: Totals): Blob {
  const { compartments, featured, open } = info.description;
  const cases = showsNewCases(info);
  const lines = cases
    ? [{ label: `New cases ${perTime(info)}`, color: compartments[featured]?.color ?? INK }]
    : [...compartments, ...(open ? [{ label: "Left", color: EXIT }] : [])];
  const columns = (run?: Totals) =>
    run ? (cases ? [newCases(run)] : [...run.totals, run.exited].slice(0, lines.length)) : [];
  const range = roundRange([...columns(series), ...columns(pinned)]);
  const grid = axes(WIDTH - 12, PLOT_HEIGHT, [0, series.times.at(-1) || 1], range, "", EM);
  const { x, y, box } = grid;

  let [left, top] = [16, 56];
  const bands = measures.map((mark) => ({
    label: mark.label,
    color: measureColor(mark),
    spans: spansOf(mark),
  }));
  const legend = [
    ...lines,
    ...(pinned ? [{ label: "Pale: the pinned run", color: EDGE }] : []),
    ...bands,
  ].map(({ label, color, ...rest }) => {
    const [thickness, opacity] = "spans" in rest ? [12, 0.3] : [3, 1];
    const width = 40 + LETTER * label.length;
    if (left > 16 && left + width > WIDTH) [left, top] = [16, top + 20];
    left += width;
    return svg`<path d="M${left - width} ${top - 4}h16" stroke=${color} stroke-width=${thickness} opacity=${opacity}></path><text x=${left - width + 22} y=${top}>${label}</text>`;
  });
  const curves = (run: Totals | undefined, width: number, opacity: number) =>
    columns(run).map(
      (column, c) =>
        svg`<path d=${path(grid, run?.times ?? [], column)} stroke=${lines[c]?.color} stroke-width=${width} opacity=${opacity}></path>`,
    );
  const at = (t: number) => Math.min(x(t), box[2]);
  const shades = bands.map(
    ({ color, spans }) =>
      svg`<path d=${spans.map(([from, to]) => `M${at(from)} ${box[1]}H${at(to)}V${box[3]}H${at(from)}Z`).join("")} fill=${color} opacity="0.15"></path>`,
  );
  const { title, units } = info.document;
  const height = top + PLOT_HEIGHT + 40;
  const drawing = html`<svg width=${WIDTH} height=${height} viewBox="0 0 ${WIDTH} ${height}" font-family=${FONT} font-size="13" fill=${MUTED}>
    ${svg`<title>${title || "Totals over time"}</title>`}
    <rect width=${WIDTH} height=${height} fill=${PAPER}></rect>
    <text x="16" y="30"><tspan font-size="18" font-weight="600" fill=${INK}>${title || "Totals"}</tspan>${units?.total ? svg`<tspan dx="10">${units.total}</tspan>` : nothing}</text>
    ${legend}
    <g transform="translate(6 ${top + 14})">
      ${shades}
      ${y.ticks(6).map((value) => svg`<path d="M${box[0]} ${y(value)}H${box[2]}" stroke=${value ? RULE : EDGE}></path><text x=${box[0] - 8} y=${y(value) + 4} text-anchor="end">${tick(value)}</text>`)}
      ${x.ticks(8).map((value) => svg`<path d="M${x(value)} ${box[3]}v5" stroke=${EDGE}></path><text x=${x(value)} y=${box[3] + 20} text-anchor="middle">${tick(value)}</text>`)}
      <text x=${(box[0] + box[2]) / 2} y=${box[3] + 42} text-anchor="middle">${timeWord(info)}</text>
      <g fill="none" stroke-linejoin="round">${curves(pinned, 5, 0.28)}${curves(series, 2.2, 1)}</g>
    </g>
  </svg>`;
  const holder = document.createElement("div");
  render(drawing, holder);
  const text = new XMLSerializer().serializeToString(holder.firstElementChild as Element);
  // Lit leaves comments, and XML allows no control characters.
  return new Blob([text.replace(/<!--.*?-->|(?!\n)[\p{Cc}\p{NChar}]/gu, "")], { type: "image/svg+xml" });
}
