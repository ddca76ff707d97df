// A lesson's last page: what each step found, beside the student's prediction, and what to take away.
import { html, nothing } from "lit";
import type { Lesson, Step } from "./lesson";

/** How the student's prediction, if they made one, compares with the answer. */
export function verdict({ options, answer }: Step, prediction: number | undefined): unknown {
  if (prediction === undefined) return nothing;
  return html`<small>${prediction === answer ? "As you predicted." : `You predicted: ${options[prediction]}.`}</small>`;
}

export function recap(lesson: Lesson, predictions: (number | undefined)[]): unknown {
  const finding = (step: Step, k: number) =>
    html`<li><span><b>${step.title}:</b> ${step.options[step.answer]}.</span> ${verdict(step, predictions[k])}</li>`;
  return html`${lesson.recap?.length ? html`<ul class="recap">${lesson.recap.map((point) => html`<li>${point}</li>`)}</ul>` : nothing}
    <ol class="findings" aria-label="The answers">${lesson.steps.map(finding)}</ol>`;
}
