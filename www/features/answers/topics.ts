// How each of the live answers reads.
import { html, nothing, svg } from "lit";
import { timeUnit } from "../../element/time";
import type { StochasticTheorems } from "../../generated/analysis";
import type { Info } from "../../generated/types";
import { number, withUnit } from "../../ui/format";
import { line, path, plot, roundRange } from "../../ui/plot";
import { prose } from "../../ui/prose";
import { figures, frame, level, valueMap } from "./figures";
import type { Findings, Topic } from "./findings";
import type { Room } from "./pane";
import { reasonOnPage } from "./reasons";

const VERDICTS = { persists: "persists", diesOut: "dies out", undecided: "undecided" };
const WORKING = html`<p class="note">Working it out…</p>`;

/** Such as "Theorem 4.3: it dies out". */
export function verdict({ verdict, theorems }: StochasticTheorems): string {
  const deciding = theorems.find((theorem) => theorem.verdict === verdict);
  return verdict === "undecided"
    ? "Undecided: no theorem applies"
    : `It ${VERDICTS[verdict]}, by Theorem ${deciding?.number}`;
}

function r0({ r0, theorems }: Findings, info: Info): unknown {
  if (r0 && !r0.value)
    return html`<p class="reading" role="status"><small><b>No R₀.</b> ${reasonOnPage(info, r0.reason)}</small></p>`;
  const value = r0?.value?.r0;
  const shown = number(value);
  const below = r0?.value?.firstOutbreakGrows ? "takes off, but can't last" : "fades away";
  const fate = shown === "1" ? "is on a knife edge" : (value ?? 0) > 1 ? "can take off" : below;
  const meaning = theorems?.stochastic
    ? `With noise: ${VERDICTS[theorems.stochastic.verdict]}`
    : info.description.noisy
      ? `Without noise, it ${fate}`
      : `An outbreak ${fate}`;
  return html`<p class="reading" role="status"><span title="The basic reproduction number: new cases for each case, while few are infected">R₀ <b data-answer="r0">${shown}</b></span> <small>${r0 ? meaning : nothing}</small></p>`;
}

/** Which disease-free state R0 is taken at, and what it leaves out. */
export function diseaseFreeState({ r0 }: Findings): unknown {
  return r0?.value ? html`<p class="note" data-answer="state">${prose(r0.value.note)}</p>` : nothing;
}

function theorems({ theorems }: Findings, info: Info): unknown {
  const { stochastic, population } = theorems ?? {};
  return [
    stochastic
      ? html`<section><h3>Does it last, with noise?</h3><ul class="theorems">
          ${stochastic.theorems.map(
            (
              each,
            ) => html`<li class=${each.verdict}><span>Theorem ${each.number}</span><b>${VERDICTS[each.verdict]}</b>
              <small>${each.unmet ?? `${each.formula} = ${number(Math.abs(each.value) < 1e-12 ? 0 : each.value)}`}</small></li>`,
          )}</ul></section>`
      : nothing,
    population
      ? html`<section><h3>Population bound</h3><p class="note">From any start, the totals together end below
          <b data-answer="bound">${withUnit(number(population.total), info.document.units?.total)}</b>: a mean density of
          (b + √(b² + 4kF)) / 2k, with b = ${number(population.births)}, k = ${number(population.crowding)} and F = ${number(population.source)}.</p></section>`
      : nothing,
  ];
}

function marks({ r0, marks }: Findings, info: Info): unknown {
  if (!r0?.value) return nothing;
  const found = info.description.sliders.flatMap(({ name, label }) => {
    const value = marks.error ? undefined : marks.value?.get(name);
    return value === undefined
      ? []
      : [html`<li><span>${label || name}</span><b data-mark=${name}>${number(value)}</b></li>`];
  });
  const none = html`<p class="note">${marks.error ?? "No one slider brings R₀ to 1."}</p>`;
  return html`<section><h3>Where R₀ = 1</h3>${found.length ? html`<ul class="theorems">${found}</ul>` : marks.value || marks.error ? none : WORKING}</section>`;
}

function takeoff({ r0, takeoff }: Findings, info: Info, room: Room): unknown {
  if (!r0?.value?.eigenfunction.length) return nothing;
  const flat = takeoff && takeoff.panel.extremes[0] > 0.99;
  const map = takeoff ? valueMap(info, takeoff, "Where it takes off", "share of the peak", room) : WORKING;
  return html`<section><h3>Where it takes off</h3>${flat ? html`<p class="note">Everywhere alike.</p>` : map}</section>`;
}

function effective({ app, r0, effective }: Findings, info: Info, room: Room): unknown {
  const section = (content: unknown) => html`<section><h3>Effective number</h3>${content}</section>`;
  if (effective.error) return section(html`<p class="note">${prose(effective.error)}</p>`);
  if (!effective.value) return r0?.value ? section(WORKING) : nothing;
  const { times, values, reason } = effective.value;
  if (values.every((value) => value === null))
    return reason === r0?.reason ? nothing : section(html`<p class="note">${prose(reason)}</p>`);
  const grid = frame(room, 9, [0, app.player.end], roundRange([values, [1.2]]));
  const now = grid.x(Math.min(app.player.frame?.t ?? 0, app.player.end));
  const { compartments, featured } = info.description;
  const course = `from ${number(values[0])} at the start to ${number(values.at(-1))} at ${withUnit(number(times.at(-1)), timeUnit(info))}`;
  return section(
    html`${plot(grid, `The effective number over time, ${course}`, timeUnit(info), [
      level(grid, 1),
      svg`<path class="event" d="M${now} ${grid.box[1]}V${grid.box[3]}"></path>`,
      line(path(grid, times, values), compartments[featured]?.color ?? "var(--ink)"),
    ])}<p class="note">New cases for each case, wherever that is highest, even in a place that the outbreak never reaches. The dashed line is 1.</p>`,
  );
}

function front({ r0, predictedFront: predicted, front }: Findings, info: Info): unknown {
  // A dying outbreak still wanders a little way, which the measurement would take for a front.
  if (r0?.value && r0.value.r0 < 1 && !r0.value.firstOutbreakGrows)
    return html`<section><h3>Front speed</h3><p class="note">No front forms while R₀ is below 1.</p></section>`;
  const { length, time } = info.document.units ?? {};
  const unit = length && time ? `${length} a ${time}` : "";
  const remarks = new Set([
    predicted?.reason === r0?.reason ? null : predicted?.reason,
    front.error ?? (front.value?.reason === r0?.reason ? null : front.value?.reason),
  ]);
  const measured = front.value || front.error ? number(front.value?.value?.speed) : "…";
  return html`<section><h3>Front speed <small>${unit}</small></h3>
    ${figures(["In theory", predicted ? number(predicted.value?.speed) : "…"], ["Measured", measured])}
    ${[...remarks].map((remark) => (remark ? html`<p class="note">${prose(remark)}</p>` : nothing))}</section>`;
}

export const topics: Record<Topic, (findings: Findings, info: Info, room: Room) => unknown> = {
  r0,
  theorems,
  marks,
  takeoff,
  effective,
  front,
};
