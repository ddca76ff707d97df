// The ledger, and the totals as a table.
import { ticks } from "d3-array";
import { html, nothing, type TemplateResult } from "lit";
import type { Frame, Info } from "../../generated/types";
import { number } from "../../ui/format";
import { summary } from "../parts/titles";
import type { Scene } from "../scene";
import { timeWord } from "../time";

const ROWS = 12;

export function data({ player }: Scene, info: Info, frame: Frame): TemplateResult {
  player.setDisplay({ districts: info.districts.length > 1 });
  const { compartments, flows, open, noisy } = info.description;
  const { series, account } = frame;
  const sum = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
  const entries: [string, number, boolean][] = [
    ["At the start", account.initial, true],
    ...flows.map((label, f): [string, number, boolean] => [label, account.flows[f] ?? 0, true]),
    ["Added by noise", account.noise, noisy],
    ["Added by the brush", account.brushed, account.brushed !== 0],
    ["Left across the border", account.exited, open],
    ["Present now", sum(frame.totals), true],
  ];
  // Whole people, so that the column can be added up by eye.
  const largest = Math.max(...entries.map(([, value]) => Math.abs(value)));
  const entry = (value: number) =>
    largest >= 1e5 && largest < 1e15
      ? (Math.round(value) + 0).toLocaleString("en").replace("-", "−")
      : number(value, 6);
  const times = ticks(0, info.document.time.end, ROWS).filter((t) => t < frame.t);
  // Between the chart's samples, which are far closer than the rows.
  const at = (t: number) => (column: number[]) => {
    const k = series.times.findLastIndex((time) => time <= t);
    const [before = 0, after = before] = series.times.slice(k, k + 2);
    const [from = 0, to = from] = column.slice(k, k + 2);
    return after > before ? from + ((to - from) * (t - before)) / (after - before) : from;
  };
  const row = (t: number, totals: number[], exited: number) =>
    html`<tr><th scope="row">${number(t, 4)}</th>${[...totals, ...(open ? [exited] : [])].map((value) => html`<td>${number(value)}</td>`)}</tr>`;
  return html`
    <table><caption>Ledger</caption>${entries.filter(([, , shown]) => shown).map(([label, value]) => html`<tr><th scope="row">${label}</th><td>${entry(value)}</td></tr>`)}</table>
    <div class="scrolls" tabindex="0" role="group" aria-label="Table of totals"><table>
      <caption>Totals</caption>
      <tr>${[timeWord(info), ...compartments.map(({ name }) => name), ...(open ? ["Left"] : [])].map((name) => html`<th scope="col">${name}</th>`)}</tr>
      ${times.map((t) => row(t, series.totals.map(at(t)), at(t)(series.exited)))}
      ${row(frame.t, frame.totals, account.exited)}
    </table></div>
    ${
      frame.districts.length > 1
        ? html`<div class="scrolls tall" tabindex="0" role="group" aria-label="Table of districts"><table>
            <caption>Districts</caption>
            <tr>${["District", ...compartments.map(({ name }) => name)].map((name) => html`<th scope="col">${name}</th>`)}</tr>
            ${frame.districts.map((totals, k) => html`<tr><th scope="row">${info.districts[k]?.name}</th>${totals.map((total) => html`<td>${number(total)}</td>`)}</tr>`)}
          </table></div>`
        : nothing
    }
    ${frame.panels.map((panel) => html`<p class="note">${summary(info, frame, panel)}</p>`)}`;
}
